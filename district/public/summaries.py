"""What takes every public record to work out, and so is kept until one of them may have changed."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

from django.core.cache import cache
from django.db.models import Count, OuterRef, Subquery, Sum

from aer.core.decimals import total
from emissions.models import ReportingYear
from facilities.models import LogEntry
from forms_reports.models import TONS_FIELDS, PublicRecord

# On PostgreSQL a change may commit after a later one, and so go unnoticed for this long.
KEPT_SECONDS = 15 * 60

Summary = TypeVar("Summary")


@dataclass(frozen=True)
class CountyTotal:
    year: str
    county: str
    reports: int
    tons: dict[str, Decimal | None]


def cached(name: str, work_out: Callable[[], Summary]) -> Summary:
    stamp = _last_change()
    kept: tuple[object, Summary] | None = cache.get(f"public:{name}")
    if kept is None or kept[0] != stamp:
        kept = stamp, work_out()
        cache.set(f"public:{name}", kept, KEPT_SECONDS)
    return kept[1]


def published_years() -> list[str]:
    """The latest first."""
    records = PublicRecord.objects.counted().filter(year=OuterRef("pk"))
    # PostgreSQL would answer `Exists` by joining every record.
    first = Subquery(records.order_by("searchable_name").values("pk")[:1])
    years = ReportingYear.objects.alias(first=first).filter(first__isnull=False).order_by("-starts")
    return list(years.values_list("key", flat=True))


def published_counties() -> list[str]:
    counties = PublicRecord.objects.values_list("county", flat=True).distinct().order_by("county")
    return cached("counties", lambda: [county for county in counties if county])


def county_totals(year: str) -> list[CountyTotal]:
    return cached(f"totals:{year}", lambda: _add_up_counties(year))


def added(totals: list[CountyTotal]) -> CountyTotal:
    """Several counties' totals for one year, as one."""
    sums: dict[str, Decimal | None] = {}
    for key in TONS_FIELDS:
        reported = [tons for each in totals if (tons := each.tons[key]) is not None]
        sums[key] = total(reported) if reported else None
    return CountyTotal(totals[0].year, "", sum(each.reports for each in totals), sums)


def _last_change() -> tuple[int | None, ...]:
    """Only staff can merge facilities or change their IDs, and all that they do is logged."""
    by_staff = LogEntry.objects.filter(user__staff_role__gt="")
    return tuple(
        rows.order_by("-pk").values_list("pk", flat=True).first()
        for rows in (PublicRecord.objects.all(), by_staff)
    )


def _add_up_counties(year: str) -> list[CountyTotal]:
    rows = (
        PublicRecord.objects.counted()
        .filter(year=year)
        .values_list("county")
        .annotate(Count("pk"), *map(Sum, TONS_FIELDS.values()))
        .order_by("county")
    )
    return [
        CountyTotal(year, county, reports, dict(zip(TONS_FIELDS, tons, strict=True)))
        for county, reports, *tons in rows
    ]
