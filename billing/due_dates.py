"""The due dates of many signed reports. `Basis.due` gives the same, but reads each whole bill."""

from datetime import date

from django.db.models import BinaryField, QuerySet
from django.db.models.functions import Coalesce
from pydantic import AliasChoices, AliasPath, BaseModel, Field

from facilities.models.facility import survivor_key
from forms_reports.filing.bills import READ_AT_ONCE, bases_of
from forms_reports.models import Adjustment, Filing
from forms_reports.models.fields import unpacked

_FIRST_DUE = ("bill", "history", "year", "due")


class _StoredDates(BaseModel):
    """Of a record or an assessment. Format 1 has no history."""

    first_due: date | None = Field(
        None,
        validation_alias=AliasChoices(AliasPath("statement", *_FIRST_DUE), AliasPath(*_FIRST_DUE)),
    )


def due_dates_of(filings: QuerySet[Filing]) -> dict[int, date]:
    """By report: the latest of the date at its first signing, the date now and any extension."""
    granted = Adjustment.objects.unreversed().filter(due__isnull=False).order_by("due")
    extended = {row[:2]: row[2] for row in granted.values_list(survivor_key(), "year", "due")}
    stored = Coalesce(
        "assessment__packed", "submission__record__packed", output_field=BinaryField()
    )
    rows = filings.values_list("pk", survivor_key(), "year", "year__due", "earlier_rule", stored)
    dues, of_release_one = {}, []
    for report, farm, year, now, earlier_rule, packed in rows.iterator(READ_AT_ONCE):
        first = _StoredDates.model_validate_json(unpacked(packed)).first_due
        if first and not earlier_rule:
            dues[report] = max(first, now, extended.get((farm, year)) or now)
        else:
            of_release_one.append(report)
    bases = bases_of(Filing.objects.filter(pk__in=of_release_one))
    return dues | {filing.pk: basis.due.due for filing, basis in bases}
