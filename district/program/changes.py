"""Opening, changing and removing years."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.db.models.deletion import ProtectedError

from aer.core.errors import Refused
from aer.locks import lock
from district.models import PdfArchive
from district.program.saving import save_changes
from emissions.core.editions import shipped_years
from emissions.models import FactorEdition, ReportingYear
from emissions.years import locked_year
from facilities.models import LogEntry, User
from forms_reports.filing.assessment import assess_year
from herds.core.water_board import is_over_threshold
from herds.models import Upload

YEAR_FIELDS = ("starts", "ends", "due", "due_source", "due_standing", "edition")
YEAR_FIELDS_WITH_HOUR = (*YEAR_FIELDS, "closing_hour")


@transaction.atomic
def open_year(year: ReportingYear, user: User | None) -> None:
    _lock_calendar()
    if ReportingYear.objects.filter(pk=year.pk).exists():
        raise Refused(f"{year} is already open.")
    _require_no_overlap(year)
    year.save(force_insert=True)
    text = f"Opened the year {year}, due {year.due}, with the factors of the {year.edition}"
    LogEntry.objects.create(user=user, text=text)


@transaction.atomic
def change_year(
    year: ReportingYear, values: Mapping[str, Any], shown: str, user: User | None
) -> None:
    """The bills of those who have filed follow the due date, and their marks the factors.

    `shown` is the digest of the fields in `values`, which need not have the closing hour.
    """
    _lock_calendar()
    year = locked_year(year.pk)
    period, due, edition = (year.starts, year.ends), year.data.deadline, year.edition_id
    fields = YEAR_FIELDS_WITH_HOUR if "closing_hour" in values else YEAR_FIELDS
    if not (changes := save_changes(year, fields, values, shown)):
        return
    if (year.starts, year.ends) != period and year.reports.exists():
        raise Refused(f"A farm has started its {year} report, so the period cannot change.")
    _require_no_overlap(year)
    LogEntry.objects.create(user=user, text=f"Changed the year {year}: {changes}")
    if year.edition_id != edition:
        rescreen_board_counts(year)
    if year.data.deadline != due or year.edition_id != edition:
        assess_year(year, user)


def rescreen_board_counts(year: ReportingYear) -> None:
    """Which herds reach the reporting threshold depends on the year's factors."""
    counts, edition = year.board_counts.all(), year.edition.data
    turned = [c for c in counts if c.over_threshold != is_over_threshold(c.head, edition)]
    for count in turned:
        count.over_threshold = not count.over_threshold
    counts.bulk_update(turned, ["over_threshold"], batch_size=500)


def is_removable(year: ReportingYear) -> bool:
    return not (
        year.key in shipped_years()
        or year.reports.exists()
        or year.schedules.exists()
        or year.adjustments.exists()
    )


@transaction.atomic
def remove_year(year: ReportingYear, user: User) -> None:
    """For a year opened by mistake. One that ships with the product would only come back."""
    in_use = Refused(f"{year} has reports, rates or herd counts, so it cannot be removed.")
    lock(ReportingYear.objects.filter(pk=year.pk), to_delete=True)
    if not is_removable(year):
        raise in_use
    # Django would reach these in no set order.
    lock(PdfArchive.objects.filter(year=year), to_delete=True)
    lock(Upload.objects.filter(year=year))
    try:
        removed, _ = ReportingYear.objects.filter(pk=year.pk).delete()
    except ProtectedError:
        raise in_use from None
    if removed:
        LogEntry.objects.create(user=user, text=f"Removed the year {year}")


def _lock_calendar() -> None:
    """A year that is not there yet cannot be locked, so the oldest edition stands for them all."""
    lock(FactorEdition.objects.filter(pk__in=FactorEdition.objects.all()[:1]))


def _require_no_overlap(year: ReportingYear) -> None:
    others = ReportingYear.objects.exclude(pk=year.pk)
    if other := others.filter(starts__lte=year.ends, ends__gte=year.starts).first():
        raise Refused(f"These dates overlap {other}, which runs from {other.data.period}.")
