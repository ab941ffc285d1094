from decimal import Decimal
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django.utils import timezone

from aer.core.decimals import MAX_QUANTITY, ZERO, dollars
from aer.fields import DateInput, MoneyField
from billing.core.bank_file import EARLIEST
from billing.core.choosing_bills import oldest_first, paid_exactly
from emissions.models import Report, ReportingYear
from forms_reports.filing.references import reference_of
from forms_reports.filing.transitions import LONGEST_REASON
from herds.core.grids import MAX_FILE_MB


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Bank or lockbox file",
        help_text=f"CSV, Excel (xlsx or xls) or OpenDocument (ods), up to {MAX_FILE_MB} MB.",
        error_messages={"required": "Choose a file.", "empty": "The file is empty."},
    )
    batch_total = MoneyField(
        label="Batch total",
        required=False,
        least=-MAX_QUANTITY,
        help_text="From the bank's deposit slip. The file is refused unless it comes to this.",
    )
    received_on = forms.DateField(
        label="Day received",
        required=False,
        widget=DateInput,
        help_text="Only for a file that has no dates.",
    )

    def clean_file(self) -> UploadedFile:
        file = self.cleaned_data["file"]
        if file.size > MAX_FILE_MB * 2**20:
            raise forms.ValidationError(f"The file is larger than {MAX_FILE_MB} MB, the limit.")
        return file

    def clean_received_on(self) -> object:
        day = self.cleaned_data["received_on"]
        if day and not EARLIEST <= day <= timezone.localdate():
            raise forms.ValidationError("This is in the future, or too long ago.")
        return day


class DaysForm(forms.Form):
    since = forms.DateField(label="From", required=False, widget=DateInput)
    until = forms.DateField(label="To", required=False, widget=DateInput)

    def clean(self) -> None:
        since, until = map(self.cleaned_data.get, ("since", "until"))
        if since and until and until < since:
            self.add_error("until", "This is before the first day.")


class SearchForm(forms.Form):
    q = forms.CharField(label="Check number, reference or name", required=False, max_length=120)

    @property
    def text(self) -> str:
        return self.cleaned_data["q"] if self.is_valid() else ""


class FindReportsForm(SearchForm):
    q = forms.CharField(
        label="Facilities or references",
        required=False,
        max_length=400,
        help_text="Names, IDs or references. Put commas between several.",
    )


class YearForm(forms.Form):
    year = forms.ModelChoiceField(
        ReportingYear.objects.all(), required=False, empty_label="Every year"
    )


class HeldForm(forms.Form):
    """It carries the amount that was shown as held, so that a second click places nothing."""

    held = forms.DecimalField(widget=forms.HiddenInput, max_digits=14, decimal_places=2)


class SharesForm(HeldForm):
    """An amount for each of some reports, filled in where the held amount points to them."""

    def __init__(self, data: Any, reports: QuerySet[Report], held: Decimal) -> None:
        self.reports, owed = list(reports), {}
        super().__init__(data, initial={"held": held})
        for report in self.reports:
            filing = getattr(report, "filing", None)
            owed[report.pk] = max(filing.balance, ZERO) if filing else ZERO
            state = f"{dollars(owed[report.pk])} to pay" if filing else "Not signed yet"
            self.fields[f"report_{report.pk}"] = MoneyField(
                label=f"{report.facility.survivor}, {report.year_id}",
                required=False,
                help_text=f"{reference_of(report)}. {state}.{_ownership(report)}",
            )
        is_one_farm = len({report.facility.survivor_id for report in self.reports}) == 1
        likely = paid_exactly(held, owed) or (oldest_first(held, owed) if is_one_farm else {})
        self.initial.update({f"report_{key}": f"{share:,.2f}" for key, share in likely.items()})

    @property
    def shares(self) -> dict[int, Decimal]:
        typed = {report.pk: self.cleaned_data[f"report_{report.pk}"] for report in self.reports}
        return {key: amount for key, amount in typed.items() if amount}


def _ownership(report: Report) -> str:
    return " This owner has sold the farm." if report.facility.sold_on else ""


class ChoiceForm(HeldForm):
    choice = forms.ChoiceField(widget=forms.RadioSelect, error_messages={"required": "Choose one."})

    def __init__(self, data: Any, label: str, choices: dict[str, str], held: Decimal) -> None:
        super().__init__(data, initial={"held": held}, auto_id="choice_%s")
        field = self.fields["choice"]
        assert isinstance(field, forms.ChoiceField)
        field.label, field.choices = label, list(choices.items())
        self.has_choices = bool(choices)


class SetAsideForm(HeldForm):
    reason = forms.CharField(
        label="What is it?",
        max_length=LONGEST_REASON,
        help_text="Such as interest, a bank's charge, or a check for another program.",
    )


class UndoForm(forms.Form):
    reason = forms.CharField(
        max_length=LONGEST_REASON, help_text="A farm reads this beside each entry that is reversed."
    )
