"""The arithmetic of a count: months are averaged, flocks weighed by their days, and pens added."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from aer.core.decimals import ZERO, figure, round_to, total, trimmed
from aer.core.messages import Message, joined
from emissions.core.averages import days_in, days_on_farm, flock_average, monthly_average
from emissions.core.editions import Year
from emissions.core.report import FlockData
from herds.core.years import period_of

MOST_TERMS = 24


@dataclass(frozen=True, slots=True)
class Count:
    """`working` is its arithmetic, if it has any. `months` are by number."""

    value: Decimal
    working: str = ""
    months: Mapping[int, Decimal] | None = None
    flocks: tuple[FlockData, ...] = ()

    @property
    def twelve_months(self) -> tuple[Decimal | None, ...]:
        return tuple((self.months or {}).get(month) for month in range(1, 13))


def of_months(months: Mapping[int, Decimal]) -> Count:
    counts = [months[month] for month in sorted(months)]
    mean = monthly_average(counts) or ZERO
    if len(counts) == 1:
        return Count(counts[0], months=months)
    return Count(
        mean,
        Message("({terms}) ÷ {count} months", terms=_terms(map(figure, counts)), count=len(counts)),
        months,
    )


def mean_of(counts: Sequence[Decimal], of_what: str) -> Count:
    terms = _terms(map(figure, counts))
    working = Message("({terms}) ÷ {count} {what}", terms=terms, count=len(counts), what=of_what)
    return Count(monthly_average(counts) or ZERO, working)


def by_days(spans: Sequence[tuple[Decimal, Decimal | int]], days: int) -> Count:
    terms = _terms(
        Message("{head} × {span} days", head=figure(head), span=figure(span))
        for head, span in spans
    )
    head_days = total(head * span for head, span in spans)
    return Count(
        trimmed(round_to(head_days / days, 2)),
        Message("({terms}) ÷ {days} days", terms=terms, days=days),
    )


def of_flocks(flocks: Sequence[FlockData], year: str) -> Count:
    period = year_of(year)
    spans = [(flock.head, days_on_farm(flock, period)) for flock in flocks]
    working = by_days(spans, days_in(period)).working
    return Count(flock_average(flocks, period), working, flocks=tuple(flocks))


def year_of(key: str) -> Year:
    """Only its days: a file is read with no site, and so with no due date or edition."""
    starts, ends = period_of(key)
    return Year.model_construct(key=key, starts=starts, ends=ends)  # type: ignore[call-arg]


def added(parts: Sequence[tuple[str, Count]], year: str | None) -> Count:
    """Pens, or parts of a class, by their names. Months are added first, and rounded once."""
    counts = [count for _, count in parts]
    if len(counts) == 1:
        return counts[0]
    names = _terms(name for name, _ in parts)
    months = [count.months for count in counts if count.months]
    if len(months) == len(counts) and all(each.keys() == months[0].keys() for each in months):
        whole = of_months({month: total(each[month] for each in months) for month in months[0]})
        if whole.working:
            return Count(
                whole.value,
                Message("{names}, month by month: {working}", names=names, working=whole.working),
                whole.months,
            )
    if year and all(count.flocks for count in counts):
        return of_flocks([flock for count in counts for flock in count.flocks], year)
    terms = (
        Message(
            "{head} ({part})", head=figure(count.value), part=joined(": ", [name, count.working])
        )
        for name, count in parts
    )
    is_one_month = len(months) == len(counts) and all(
        each.keys() == months[0].keys() for each in months
    )
    value = total(count.value for count in counts)
    return Count(value, _terms(terms), dict.fromkeys(months[0], value) if is_one_month else None)


def _terms(terms: Iterable[str]) -> str:
    shown = list(terms)
    if len(shown) > MOST_TERMS:
        shown[MOST_TERMS - 1 :] = [
            Message("{count} more", count=f"{len(shown) - MOST_TERMS + 1:,}")
        ]
    return joined(" + ", shown)
