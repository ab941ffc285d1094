"""What staff fill in to put one bill right."""

from datetime import date
from typing import Any
from uuid import uuid4

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Q

from aer.fields import DateInput, MoneyField
from emissions.models import Report, ReportingYear
from facilities.models import Facility
from forms_reports.core.likely_typos import unlikely_due_date
from forms_reports.core.record import sha256_of
from forms_reports.filing.forms import TypedField
from forms_reports.filing.references import reference_of, report_number_in
from forms_reports.filing.transitions import LONGEST_REASON

MOST_NAMED = 5
LAST_YEAR = 2199


def reason_field(required: bool = True, label: str = "Reason") -> TypedField:
    return TypedField(
        label=label,
        help_text="The farm sees this on its account, and in a mail.",
        max_length=LONGEST_REASON,
        required=required,
        error_messages={"required": "Give the reason."},
    )


class AsksTwice(forms.Form):
    """Something unlikely needs a tick, which holds for those very doubts and no others."""

    def ask_twice(self, doubts: list[str]) -> None:
        answer = sha256_of(" ".join(doubts).encode())
        if not doubts or self.data.get("sure") == answer:
            return
        self.fields["sure"] = forms.MultipleChoiceField(
            label="This looks unlikely",
            choices=[(answer, "I have checked it, and it is right")],
            widget=forms.CheckboxSelectMultiple,
            required=False,
        )
        self.add_error("sure", f"{' '.join(doubts)} Correct it or, if it is right, check the box.")


class AdjustmentForm(forms.Form):
    token = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4, required=False)
    reason = reason_field()


class ExtensionForm(AsksTwice, AdjustmentForm):
    due = forms.DateField(label="New due date for this farm", widget=DateInput)

    field_order = ["due", "reason"]

    def __init__(self, data: Any, year: ReportingYear) -> None:
        super().__init__(data)
        self.year = year

    def clean_due(self) -> date:
        if self.cleaned_data["due"].year > LAST_YEAR:
            raise ValidationError(f"Enter a date no later than {LAST_YEAR}.")
        return self.cleaned_data["due"]

    def clean(self) -> None:
        if due := self.cleaned_data.get("due"):
            self.ask_twice(unlikely_due_date(due, self.year.due, "the year's due date"))


class WaiverForm(AdjustmentForm):
    part = forms.ChoiceField(
        label="How much?",
        choices={"all": "All of the surcharges so far", "some": "Part of them"},
        widget=forms.RadioSelect,
        error_messages={"required": "Choose all or part."},
    )
    amount = MoneyField(label="If part: the amount to waive, in dollars", required=False)

    field_order = ["part", "amount", "reason"]

    def clean(self) -> None:
        part, amount = self.cleaned_data.pop("part", None), self.cleaned_data.get("amount")
        if part == "some" and amount is None and "amount" not in self.errors:
            self.add_error("amount", "Enter the amount to waive.")
        elif part == "all" and amount is not None:
            self.add_error("amount", "You chose all. Clear the amount, or choose part.")


class WriteOffForm(AdjustmentForm):
    amount = MoneyField(label="Amount to write off, in dollars")

    field_order = ["amount", "reason"]


class ReopeningForm(AdjustmentForm):
    present_factors = forms.BooleanField(required=False)

    def __init__(self, data: Any, report: Report) -> None:
        super().__init__(data)
        field = self.fields["present_factors"]
        field.label = f"Put it under the year's present factors: {report.year.edition}"
        field.help_text = f"Otherwise it keeps those of the {report.edition.name}."
        if report.edition.key == report.year.edition_id:
            del self.fields["present_factors"]


class MoveForm(forms.Form):
    """Cleans to `self.target`. The page names that report before anything moves."""

    to = TypedField(
        label="Which facility is it for?",
        help_text="Its ID or name, or the reference on its slip.",
        max_length=120,
    )
    year = forms.ModelChoiceField(
        ReportingYear.objects.all(), empty_label=None, help_text="Not needed with a reference."
    )
    reason = reason_field()
    target: Report

    def clean(self) -> None:
        if self.errors:
            return
        typed, year = self.cleaned_data["to"], self.cleaned_data["year"]
        reports = Report.objects.counted().select_related("facility")
        if named := reports.filter(pk=report_number_in(typed) or 0).first():
            self.target = named
            return
        farms = Facility.objects.filing_for(year.ends)
        exact = farms.filter(Q(district_id=typed) | Q(name__iexact=typed))
        found = list(exact[: MOST_NAMED + 1] or farms.matching(typed)[: MOST_NAMED + 1])
        if not found:
            self.add_error("to", "No facility has this ID or name, and no report this reference.")
        elif len(found) > 1:
            references = {
                r.facility_id: reference_of(r)
                for r in reports.filter(facility__in=found, year=year)
            }
            names = "; ".join(f"{f} {references.get(f.pk, '')}".strip() for f in found[:MOST_NAMED])
            self.add_error("to", f"Several facilities match. Type one's ID or reference: {names}.")
        elif report := reports.of(found[0]).filter(year=year).first():
            self.target = report
        else:
            self.add_error("year", f"{found[0]} has not started a report for {year}.")
