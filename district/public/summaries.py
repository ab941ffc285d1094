"""What takes every public record to work out, and so is kept until one of them may have changed."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

from django.core.cache import cache
from django.db.models import Count, Sum

from aer.core.decimals import total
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


def county_totals() -> list[CountyTotal]:
    """For every year, the latest first."""
    return cached("counties", _add_up_counties)


def added(totals: list[CountyTotal], county: str) -> CountyTotal:
    """Several counties' totals for one year, as one."""
    reported = {
        key: [tons for each in totals if (tons := each.tons[key]) is not None]
        for key in TONS_FIELDS
    }
    tons = {key: total(figures) if figures else None for key, figures in reported.items()}
    return CountyTotal(totals[0].year, county, sum(each.reports for each in totals), tons)


def _last_change() -> tuple[int | None, ...]:
    """Only staff can merge facilities or change their IDs, and all that they do is logged."""
    by_staff = LogEntry.objects.filter(user__staff_role__gt="")
    return tuple(
        rows.order_by("-pk").values_list("pk", flat=True).first()
        for rows in (PublicRecord.objects.all(), by_staff)
    )


def _add_up_counties() -> list[CountyTotal]:
    rows = (
        PublicRecord.objects.counted()
        .values_list("year", "county")
        .annotate(Count("pk"), *map(Sum, TONS_FIELDS.values()))
        .order_by("-year_id", "county")
    )
    return [
        CountyTotal(year, county, reports, dict(zip(TONS_FIELDS, tons, strict=True)))
        for year, county, reports, *tons in rows
    ]
