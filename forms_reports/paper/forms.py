from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.html import escape

from aer.fields import DateInput, MoneyField
from aer.layouts import form_helper, side_by_side
from emissions.attachments import MAX_MEGABYTES
from emissions.models import ReportingYear
from forms_reports.core.paper_entry import Purpose
from forms_reports.filing.forms import TypedField
from forms_reports.filing.transitions import LONGEST_REASON
from forms_reports.models import PaperCopy
from forms_reports.paper.keying import MailedReport
from forms_reports.paper.scans import EXTENSIONS, problem_with_scan

REASONS = {
    Purpose.AMENDMENT: "The farm's reason for the amendment",
    Purpose.REKEYING: "What was keyed wrongly?",
}
TYPED = ("postmark", "signer_name", "reason", "amount_enclosed", "check_number")


class FindForm(forms.Form):
    q = TypedField(label="Facility name, owner, city or ID", max_length=120)
    year = forms.ModelChoiceField(ReportingYear.objects.none(), empty_label=None)

    helper = form_helper(side_by_side("q", "year"))

    def __init__(self, data: QueryDict | None) -> None:
        super().__init__(data, initial={"year": ReportingYear.objects.in_season()})
        self.fields["year"].queryset = ReportingYear.objects.begun()  # type: ignore[attr-defined]


class EnvelopeForm(forms.Form):
    """Starts from `paper`, if one is given, and keeps its scan unless another is chosen."""

    postmark = forms.DateField(
        label="Postmark date",
        help_text="This decides whether it is late. If it came by hand, give that day.",
        widget=DateInput,
    )
    signer_name = TypedField(label="Name of the person who signed it", max_length=120)
    reason = TypedField(help_text="The farm sees this.", max_length=1000, widget=forms.Textarea)
    amount_enclosed = MoneyField(
        label="Amount enclosed, in dollars (optional)",
        help_text="It counts only once it is recorded as a payment.",
        required=False,
    )
    check_number = TypedField(label="Check number (optional)", max_length=30, required=False)
    scan = forms.FileField(
        label="Scan of the paper and its envelope",
        help_text=f"One PDF, PNG, JPEG or TIFF file, up to {MAX_MEGABYTES} MB.",
        widget=forms.FileInput(attrs={"accept": ",".join(EXTENSIONS)}),
    )
    put_aside = forms.BooleanField(
        label="Put the farm's own unsigned work aside",
        help_text="The farm can download it, and gets it back if the keying is canceled.",
        error_messages={"required": "Check that the farm meant to file on paper, then check this."},
    )

    def __init__(
        self, *args: Any, purpose: str, paper: PaperCopy | None = None, has_draft: bool = False
    ) -> None:
        super().__init__(*args)
        if paper:
            self.initial = {name: getattr(paper, name) for name in TYPED}
            self.fields["scan"].required = False
            self.fields["scan"].help_text += f" Leave it empty to keep {escape(paper.scan_name)}."
        if label := REASONS.get(Purpose(purpose)):
            self.fields["reason"].label = label
        else:
            del self.fields["reason"]
        if not has_draft:
            del self.fields["put_aside"]

    def clean_postmark(self) -> date:
        if self.cleaned_data["postmark"].year < 1900:
            raise ValidationError("Write the year with four digits.")
        return self.cleaned_data["postmark"]

    def clean_scan(self) -> tuple[str, bytes] | None:
        if not (file := self.cleaned_data["scan"]):
            return None
        if problem := problem_with_scan(file.name, content := file.read()):
            raise ValidationError(problem)
        return file.name, content

    def envelope(self) -> MailedReport:
        return MailedReport(**{k: v for k, v in self.cleaned_data.items() if k != "put_aside"})


class VoidForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
    reason = TypedField(
        label="Why is it being voided?",
        help_text="This facility is told, so do not name another.",
        max_length=LONGEST_REASON,
    )
