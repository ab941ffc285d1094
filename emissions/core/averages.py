"""The year's average head count, from monthly counts or from flocks.

The guidelines ask for the average and give no method, so both methods are our readings.
"""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from aer.core.decimals import EXACT, ZERO, figure, round_to, total, trimmed
from aer.core.messages import Message, counted, joined
from emissions.core.dates import MONTHS
from emissions.core.editions import Year, shipped_years
from emissions.core.report import FlockData, ProcessData

DAY = timedelta(days=1)


def monthly_average(counts: Sequence[Decimal | None]) -> Decimal | None:
    """A month with no animals is 0. A blank month is not, and is left out."""
    given = [count for count in counts if count is not None]
    return _mean(total(given), len(given)) if given else None


def flock_average(flocks: Sequence[FlockData], year: Year) -> Decimal:
    """Head × days on the farm ÷ the days in the year, as in 40 CFR 98.363(a)(2)."""
    return _mean(head_days(flocks, year), days_in(year))


def average_of(process: ProcessData, year: Year) -> Decimal | None:
    """None where the process has only a typed figure."""
    if process.flocks:
        return flock_average(process.flocks, year)
    return monthly_average(process.monthly_counts)


def period_of(key: str) -> tuple[date, date]:
    """A year's first day and the next year's, for code that has only its key.

    A year that staff opened is taken as the calendar year that its key names, or for a key such as
    2027-28 as July to June, like the district's own fiscal years.
    """
    if shipped := shipped_years().get(key):
        return shipped.starts, shipped.ends + DAY
    number, month = int(key[:4]), 7 if "-" in key else 1
    return date(number, month, 1), date(number + 1, month, 1)


def days_in(year: Year) -> int:
    return (year.ends + DAY - year.starts).days


def days_on_farm(flock: FlockData, year: Year) -> int:
    """Within the year, from placement to removal: January 5 to February 19 is 45."""
    left = min(flock.removed or date.max, year.ends + DAY)
    return max((left - max(flock.placed, year.starts)).days, 0)


def head_days(flocks: Sequence[FlockData], year: Year) -> Decimal:
    return total(flock.head * days_on_farm(flock, year) for flock in flocks)


def months_of(year: Year) -> list[tuple[int, str]]:
    """Each month's place in `monthly_counts` and its name, in the order of the reporting year."""
    months: list[tuple[int, str]] = list(enumerate(MONTHS))
    return months[year.starts.month - 1 :] + months[: year.starts.month - 1]


def basis_of(process: ProcessData) -> str:
    """What the average comes from, in a few words. Nothing for a typed figure."""
    if flocks := len(process.flocks):
        return counted("{count} flock", "{count} flocks", flocks)
    months = sum(count is not None for count in process.monthly_counts)
    return counted("{count} monthly count", "{count} monthly counts", months) if months else ""


def arithmetic_of(process: ProcessData, year: Year) -> list[str]:
    """How the average is worked out, a line for each step. Nothing for a typed figure."""
    average = figure(average_of(process, year) or ZERO)
    if process.flocks:
        lines = [
            Message(
                "{flock}: {head} × {days} days in the year = {product}",
                flock=str(flock),
                head=figure(flock.head),
                days=days_on_farm(flock, year),
                product=figure(head_days([flock], year)),
            )
            for flock in process.flocks
        ]
        in_all = figure(head_days(process.flocks, year))
        return [
            *lines,
            Message(
                "{total} ÷ {days} days = {average}",
                total=in_all,
                days=days_in(year),
                average=average,
            ),
        ]
    counts = process.monthly_counts
    given = [count for count in counts if count is not None]
    if not given:
        return []
    months = (
        joined(
            " ",
            (
                name.capitalize(),
                Message("blank") if (count := counts[place]) is None else figure(count),
            ),
        )
        for place, name in months_of(year)
    )
    division = joined(" ", (figure(total(given)), "÷", basis_of(process), "=", average))
    return [joined("; ", months), division]


def _mean(added: Decimal, parts: int) -> Decimal:
    return trimmed(round_to(EXACT.divide(added, parts), 2))
