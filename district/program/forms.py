import re
from datetime import date
from typing import Any

from django import forms

from aer.core.documents import Standing
from aer.fields import DateInput
from district.forms import STANDINGS, ShownField, digest
from district.program.changes import YEAR_FIELDS_WITH_HOUR
from district.program.saving import values_of
from emissions.models import ReportingYear
from forms_reports.core.likely_typos import unlikely_due_date
from forms_reports.filing.adjustment_forms import AsksTwice

EARLIEST, LATEST = date(1990, 1, 1), date(2199, 12, 31)
LONGEST_YEAR_DAYS = 550  # Room for the long year in which a district changes its calendar.
EFFECTS = {
    "due": "A later date lifts the surcharge of those who filed by then. "
    "No report is ever due before the date that held when it was first signed.",
    "edition": "Unsigned reports follow a change at once. Signed ones keep theirs, and are marked.",
}


class YearForm(AsksTwice, forms.ModelForm[ReportingYear]):
    """Opens a year, or changes one. Its period is fixed once a farm has started a report."""

    shown = ShownField(required=False)

    class Meta:
        model = ReportingYear
        fields = (
            "key",
            "starts",
            "ends",
            "due",
            "closing_hour",
            "due_source",
            "due_standing",
            "edition",
        )
        widgets = {
            "starts": DateInput,
            "ends": DateInput,
            "due": DateInput,
            "closing_hour": forms.TimeInput(attrs={"type": "time"}, format="%H:%M"),
            "due_standing": forms.RadioSelect,
        }
        help_texts = {
            "key": "Such as 2027, or 2027-28 for a year that does not start in January.",
            "due_source": "The rule or notice that sets it. Farms can see this.",
        }
        error_messages = {"key": {"unique": "This year is already open."}}

    def __init__(self, data: Any, year: ReportingYear | None = None) -> None:
        initial = (
            {"shown": digest(values_of(year, YEAR_FIELDS_WITH_HOUR))} if year else _next_year()
        )
        super().__init__(data, instance=year, initial=initial)
        self.fields["due_standing"].choices = STANDINGS  # type: ignore[attr-defined]
        self.fields["edition"].empty_label = None  # type: ignore[attr-defined]
        if year:
            del self.fields["key"]
            for name, effect in EFFECTS.items():
                self.fields[name].help_text = effect
            if year.reports.exists():
                self.fields["starts"].disabled = self.fields["ends"].disabled = True

    def clean_key(self) -> str:
        if not re.fullmatch(r"[0-9]{4}(-[0-9]{2})?", self.cleaned_data["key"]):
            raise forms.ValidationError("Write the year like 2027 or 2027-28.")
        return str(self.cleaned_data["key"])

    def clean(self) -> None:
        super().clean()
        dates = {name: self.cleaned_data.get(name) for name in ("starts", "ends", "due")}
        for name, day in dates.items():
            if day and not EARLIEST <= day <= LATEST:
                self.add_error(name, f"Enter a date from {EARLIEST.year} to {LATEST.year}.")
        if "closing_hour" not in self.data:
            self.cleaned_data["closing_hour"] = self.instance.closing_hour
        if self.errors:
            return
        starts, ends, due = (self.cleaned_data[name] for name in dates)
        key = self.cleaned_data.get("key", self.instance.key)
        if starts.year != int(key[:4]):
            self.add_error("starts", f"The year {key} must start in {key[:4]}.")
        if not 0 < (ends - starts).days <= LONGEST_YEAR_DAYS:
            self.add_error("ends", "This must be after the first day, by at most 18 months.")
        if due < ends:
            self.add_error("due", "Reports cannot be due before the year ends.")
        elif "due" in self.changed_data and "due_source" not in self.changed_data:
            self.add_error("due_source", "You moved the date. Say where the new one comes from.")
        if "due" in self.changed_data:
            self.ask_twice(unlikely_due_date(due, ends, "the year's last day"))


def _next_year() -> dict[str, Any]:
    """The calendar year after the last one. Its due date is left for staff to enter."""
    last = ReportingYear.objects.first()
    if last is None:
        return {}
    number = last.ends.year + 1
    return {
        "key": str(number),
        "starts": date(number, 1, 1),
        "ends": date(number, 12, 31),
        "due_standing": Standing.PUBLISHED.value,
        "edition": last.edition_id,
    }
