"""Locking facilities with all that a change to the register may touch."""

from collections.abc import Sequence
from typing import Any

from django.apps import apps
from django.db.models import QuerySet

from aer.core.errors import Refused
from aer.locks import ORDER, lock
from emissions.models import DeviceSheet, Report, ReportingYear
from facilities.models import Facility, User
from facilities.related_rows import MOVES
from forms_reports.filing.tallies import lock_tallies
from forms_reports.models import Filing


def lock_for_change(
    *facilities: Facility, returning: Sequence[Filing] = (), rejoining: Sequence[int] = ()
) -> list[Facility]:
    """The same facilities as they stand now.

    `returning` are filings about to be put back, and `rejoining` the keys of such people.
    """
    keys = [facility.pk for facility in facilities]
    lock(ReportingYear.objects.all())  # So does an import, while it matches rows to facilities.
    lock(DeviceSheet.objects.filter(loaded_at=None))  # A preview's lists may be about to go.
    lock(User.objects.filter(pk__in=rejoining))
    entries = lock(Facility.objects.with_duplicates(keys))
    for label in ORDER[ORDER.index("facilities.Facility") + 1 : ORDER.index("forms_reports.Tally")]:
        if label in MOVES or label == Report._meta.label:
            lock(apps.get_model(label)._default_manager.filter(facility__in=entries))
    lock_tallies(Filing.objects.filter(facility__in=entries), *returning)
    found = Facility.objects.in_bulk(keys)
    return [found[key] for key in keys]


def rows_of(label: str, facility: Facility) -> QuerySet[Any]:
    return apps.get_model(label)._default_manager.filter(facility=facility).order_by("pk")


def require_current(facility: Facility) -> None:
    if facility.merged_into:
        raise Refused(f"{facility.name} has already been merged into {facility.merged_into}.")
    if facility.is_void:
        raise Refused(f"This entry of {facility.name} is left from a sale that was undone.")
    if facility.sold_on:
        raise Refused(f"{facility.name} has already been sold. Use its buyer's entry.")
