"""Files that back a claim, and where one kind of animal's manure went."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from aer.core.messages import Message
from emissions import attachments
from emissions.core.report import MAX_DESTINATION, AttachmentData, ManureEvidence
from emissions.core.terms import AnimalKind
from emissions.entry_rules import attachments_problem
from emissions.forms.base import ReportForm
from emissions.writing import save_manure_evidence


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class AttachmentsField(forms.FileField):
    widget = FilesInput(attrs={"accept": ",".join(f".{kind}" for kind in attachments.EXTENSIONS)})

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        problems = [attachments.problem_with(file.name, file.size) for file in data or []]
        if any(problems):
            raise forms.ValidationError([problem for problem in problems if problem])
        return list(data or [])


def destination_field(label: str, saved: str) -> forms.CharField:
    return forms.CharField(
        label=label,
        help_text=Message(
            "The digester, composter or farm, with its address. If it is your own, say so."
        ),
        initial=saved,
        max_length=MAX_DESTINATION,
        required=False,
    )


class AttachmentQuestions(ReportForm):
    def ask_for_files(self, saved: Sequence[AttachmentData]) -> None:
        self.saved_files = saved
        if saved:
            self.fields["remove"] = forms.MultipleChoiceField(
                label=Message("Attachments to remove"),
                choices=[(file.sha256, file.name) for file in saved],
                widget=forms.CheckboxSelectMultiple,
                required=False,
            )
        self.fields["attach"] = AttachmentsField(
            label=Message("Attachments"),
            help_text=Message(
                "PDF, image, spreadsheet or document, up to {most} MB.",
                most=attachments.MAX_MEGABYTES,
            ),
            required=False,
        )

    @property
    def file_count(self) -> int:
        return len(self._kept_files()) + len(self.cleaned_data["attach"])

    def check_files(self) -> None:
        if problem := attachments_problem(self.file_count):
            self.add_error("attach", problem)

    def stored_files(self) -> tuple[AttachmentData, ...]:
        """Stores the new files, and gives them after those that stay."""
        added = attachments.keep_all([(f.name, f.read()) for f in self.cleaned_data["attach"]])
        return tuple({file.sha256: file for file in (*self._kept_files(), *added)}.values())

    def _kept_files(self) -> list[AttachmentData]:
        removed = self.cleaned_data.get("remove", ())
        return [file for file in self.saved_files if file.sha256 not in removed]


class ManureEvidenceForm(AttachmentQuestions, forms.Form):
    def __init__(self, *args: Any, kind: AnimalKind, **kwargs: Any) -> None:
        self.kind = kind
        super().__init__(*args, **kwargs)

    def set_up(self) -> None:
        saved = self.workspace.data.evidence_for(self.kind)
        self.fields["destination"] = destination_field(Message("Who took it?"), saved.destination)
        self.ask_for_files(saved.attachments)

    def cross_check(self) -> None:
        self.check_files()

    def save(self) -> None:
        evidence = ManureEvidence(
            destination=self.cleaned_data["destination"], attachments=self.stored_files()
        )
        data = self.workspace.data.with_evidence(self.kind, evidence)
        save_manure_evidence(self.workspace.report, data)
