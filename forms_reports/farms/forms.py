import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from emissions.models import ReportingYear
from facilities.forms import SearchForm
from forms_reports.farms.listing import Farm, Stage
from forms_reports.farms.signing import Checked
from forms_reports.farms.tables import FarmRow
from forms_reports.filing.forms import DeclarationForm

NEEDS = {
    "work": (_("Waiting for me"), lambda row: row.farm.awaits_work),
    "findings": (
        _("Errors or warnings"),
        lambda row: row.figures.errors or row.figures.unexplained,
    ),
    "payment": (_("Something to pay"), lambda row: row.figures.owed),
}


class FarmSearchForm(SearchForm):
    year = forms.ChoiceField(label=_("Year"), required=False)
    status = forms.ChoiceField(
        label=_("Status"), required=False, choices=[("", _("Any")), *Stage.choices()]
    )
    county = forms.ChoiceField(label=_("County"), required=False)
    only = forms.ChoiceField(
        label=_("Show"),
        required=False,
        choices=[("", _("All")), *((key, label) for key, (label, _) in NEEDS.items())],
    )

    def __init__(self, query: QueryDict, year: ReportingYear, farms: Sequence[Farm]) -> None:
        super().__init__({**query.dict(), "year": year.key}, label=_("Name, owner, city or ID"))
        counties = sorted({farm.facility.county for farm in farms} - {""})
        fields: Any = self.fields
        fields["county"].choices = [("", _("Any")), *((county, county) for county in counties)]
        fields["year"].choices = list(ReportingYear.objects.begun().values_list("key", "key"))

    def narrow(self, rows: list[FarmRow], matching: set[int]) -> list[FarmRow]:
        """`matching` are the facilities that fit the typed words."""
        status, county, only = map(self.chosen, ("status", "county", "only"))
        return [
            row
            for row in rows
            if row.farm.facility.pk in matching
            and status in ("", row.farm.stage)
            and county in ("", row.farm.facility.county)
            and (not only or NEEDS[only][1](row))
        ]


class TickedReportsField(forms.Field):
    """Each ticked report's key, with the fingerprint under which the page listed it."""

    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> dict[int, str]:
        ticks = (re.fullmatch("([0-9]{1,18}):([0-9a-f]+)", token) for token in value or ())
        return {int(tick[1]): tick[2] for tick in ticks if tick}


class SignSeveralForm(DeclarationForm):
    reports = TickedReportsField(
        error_messages={"required": _("Tick at least one report to sign.")}
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["declared"].label = _("I make this declaration for each ticked report")

    def is_ticked(self, checked: Checked) -> bool:
        return not self.is_bound or checked.token in self["reports"].data

    def signature(self) -> dict[str, str]:
        return {part: self.cleaned_data[part] for part in ("name", "title", "phone", "declared_in")}
