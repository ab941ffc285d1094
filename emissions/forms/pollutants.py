"""A process's last two steps: one criteria pollutant's or one toxic's row."""

from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import Http404

from aer.core.decimals import figure
from aer.fields import NumberField, PercentField
from emissions import attachments
from emissions.core.calculation import calculate_process
from emissions.core.pollutants import CRITERIA, POLLUTANTS, TOXICS
from emissions.core.process_edits import with_entry
from emissions.core.report import AttachmentData, PollutantData, ProcessData
from emissions.core.terms import DataSource
from emissions.forms.base import comment_field, with_blank
from emissions.forms.processes import ProcessForm


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class AttachmentsField(forms.FileField):
    widget = FilesInput(attrs={"accept": ",".join(f".{kind}" for kind in attachments.EXTENSIONS)})

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        problems = [attachments.problem_with(file.name, file.size) for file in data or []]
        if any(problems):
            raise forms.ValidationError([problem for problem in problems if problem])
        return list(data or [])


class PollutantChoiceForm(forms.Form):
    pollutant = forms.ChoiceField(
        choices=with_blank(
            (group, [(key, str(pollutant)) for key, pollutant in pollutants.items()])
            for group, pollutants in (("Criteria pollutants", CRITERIA), ("Toxics", TOXICS))
        ),
        error_messages={"required": "Choose a pollutant."},
    )


class PollutantForm(ProcessForm, forms.Form):
    use_default = forms.BooleanField(
        required=False,
        help_text="Uncheck to enter your own figures. Check it again and save to discard them.",
    )
    factor = NumberField(places=12, required=False)
    controlled = forms.BooleanField(
        label="This is a controlled factor",
        help_text="It already includes control, so no control is applied to it.",
        required=False,
    )
    control = PercentField(label="Control efficiency, % (optional)", required=False)
    source = forms.TypedChoiceField(
        label="Data source",
        choices=with_blank(DataSource.choices()),
        coerce=DataSource,
        empty_value=None,
        required=False,
    )
    comment = comment_field("Comment", "Say where the figure comes from, or attach the evidence.")
    remove = forms.MultipleChoiceField(
        label="Attachments to remove", widget=forms.CheckboxSelectMultiple, required=False
    )
    attach = AttachmentsField(
        label="Attachments",
        help_text=f"PDF, image, spreadsheet or document, up to {attachments.MAX_MEGABYTES} MB.",
        required=False,
    )
    recycled_lb = NumberField(
        label="Waste credit: pounds recycled (optional)",
        help_text="Taken off this substance's total on Form TACS.",
        required=False,
    )

    def __init__(self, *args: Any, key: str, **kwargs: Any) -> None:
        if key not in POLLUTANTS:
            raise Http404("There is no such pollutant.")
        self.pollutant = POLLUTANTS[key]
        super().__init__(*args, **kwargs)

    def set_up(self) -> None:
        self.emission = self.result.emission(self.pollutant.key)
        self.default = self.emission.default if self.emission else None
        saved = self.emission.entry if self.emission else None
        self.entry = saved or PollutantData(pollutant=self.pollutant.key)
        self.initial = {**dict(self.entry), "use_default": not self.entry.departs_from_default}

        unit = self.result.unit or "unit"
        self.fields["factor"].label = f"Emission factor, lb/{unit}"
        if self.default and self.default.value is not None:
            self.fields[
                "factor"
            ].help_text = "Leave blank to keep the default and change only the control."
        else:
            del self.fields["use_default"]
        if self.result.activity and self.result.activity.is_livestock:
            self.fields["control"].help_text = "It replaces the control from your practices."
        files = [(file.sha256, file.name) for file in self.entry.attachments]
        self.fields["remove"].choices = files  # type: ignore[attr-defined]
        if not files:
            del self.fields["remove"]
        if not self.pollutant.is_toxic:
            del self.fields["recycled_lb"]

    @property
    def own_fields(self) -> list[forms.BoundField]:
        return [f for f in self.visible_fields() if f.name not in ("use_default", "recycled_lb")]

    def cross_check(self) -> None:
        typed = self.cleaned_data
        if not typed.get("use_default"):
            self._check_own_figures(typed)
        if not self.errors and typed.get("recycled_lb"):
            process = with_entry(self.process, self.pollutant.key, self._entry(()))
            row = calculate_process(self.parent, process, self.edition).emission(self.pollutant.key)
            if row and row.pounds is not None and row.recycled_lb > row.pounds:
                self.add_error(
                    "recycled_lb", f"This is more than the {figure(row.pounds)} lb emitted."
                )

    def changed(self) -> ProcessData:
        added = attachments.keep_all([(f.name, f.read()) for f in self.cleaned_data["attach"]])
        files = {file.sha256: file for file in (*self._kept_files(), *added)}
        return with_entry(self.process, self.pollutant.key, self._entry(tuple(files.values())))

    def _check_own_figures(self, typed: dict[str, Any]) -> None:
        keeps_default = "use_default" in typed and typed["control"] is not None
        if typed["factor"] is None and (typed["controlled"] or not keeps_default):
            self.add_error("factor", "Enter your factor.")
        if not typed["source"]:
            self.add_error("source", "Choose where your figure comes from.")
        files = len(self._kept_files()) + len(typed["attach"])
        if not (typed["comment"] or files):
            self.add_error("comment", "Add a comment or an attachment that backs up your figure.")
        if files > attachments.MAX_PER_ROW:
            self.add_error(
                "attach", f"A row can have at most {attachments.MAX_PER_ROW} attachments."
            )

    def _kept_files(self) -> list[AttachmentData]:
        removed = self.cleaned_data.get("remove", ())
        return [file for file in self.entry.attachments if file.sha256 not in removed]

    def _entry(self, files: tuple[AttachmentData, ...]) -> PollutantData | None:
        typed = self.cleaned_data
        entry = PollutantData(pollutant=self.pollutant.key, recycled_lb=typed.get("recycled_lb"))
        if typed.get("use_default"):
            return entry if entry.recycled_lb else None
        own = ("factor", "controlled", "control", "source", "comment")
        return entry.but(attachments=files, **{name: typed[name] for name in own})
