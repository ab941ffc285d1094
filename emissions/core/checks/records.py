"""Doubts about the records behind a count: its months, its flocks, or the file it came from."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from hashlib import blake2b
from itertools import combinations
from statistics import median, median_low

from aer.core.decimals import ZERO, figure
from aer.core.messages import Message, counted
from emissions.core.averages import MONTHS, period_of
from emissions.core.calculation import ProcessResult
from emissions.core.checks.findings import CheckedReport, Finding, Place, Step, warning
from emissions.core.report import FlockData
from emissions.core.terms import AnimalClass, AnimalKind

# Our own lines: a slipped digit moves a count tenfold, one farm's flocks stay about equally long,
# and a house stands empty only for weeks.
OUT_OF_LINE = 5
LONG_STAY = 3
LONGEST_EMPTY = timedelta(days=90)
LONGEST_BROILER_STAY = timedelta(days=135)


def import_warned(report: CheckedReport) -> Iterator[Finding]:
    for doubt in dict.fromkeys(report.data.import_warnings):
        if not doubt.stands_in(report.data):
            continue
        # Named by its words, so that an explanation stays with it when another import adds more.
        name = blake2b(doubt.message.encode(), digest_size=4).hexdigest()
        place = Place(Step.HERD, str(doubt.animals or ""))
        yield warning(
            f"import_warning_{name}",
            place,
            Message("From the imported file: {message}", message=doubt.message),
        )


def months_blank(report: CheckedReport) -> Iterator[Finding]:
    for result in report.results:
        counts = result.process.monthly_counts
        if blank := [MONTHS[place] for place, count in enumerate(counts) if count is None]:
            if len(blank) == 2:
                months = Message("{one} and {other}", one=blank[0], other=blank[1])
            else:
                months = (
                    blank[0] if len(blank) == 1 else Message("{count} months", count=len(blank))
                )
            message = counted(
                "The average leaves out {months}, which is blank. "
                "Enter 0 for a month with no animals.",
                "The average leaves out {months}, which are blank. "
                "Enter 0 for a month with no animals.",
                len(blank),
                months=months,
            )
            yield warning("months_blank", _at(result), message)


def month_out_of_line(report: CheckedReport) -> Iterator[Finding]:
    for result in report.results:
        counts = zip(MONTHS, result.process.monthly_counts, strict=False)
        stocked = {month: count for month, count in counts if count}
        usual = median(stocked.values()) if stocked else ZERO
        for month, count in stocked.items():
            if _is_out_of_line(count, usual):
                message = Message(
                    "{month} has {count} head, and the other months about {usual}. Check it.",
                    month=month,
                    count=figure(count),
                    usual=figure(usual, 0),
                )
                yield warning("month_out_of_line", _at(result), message)
                break


def months_empty(report: CheckedReport) -> Iterator[Finding]:
    """Houses stand empty between flocks. Cattle come or go, but are not gone for a month."""
    for result in report.results:
        counts = result.process.monthly_counts
        if 0 not in counts or not any(counts):
            continue
        first = period_of(report.data.year)[0].month - 1
        order = [*range(first, 12), *range(first)]
        stocked = [step for step, place in enumerate(order) if counts[place]]
        gaps = [place for place in order[stocked[0] : stocked[-1]] if counts[place] == 0]
        if gaps and _is_cattle(result):
            message = Message(
                "{month} has no animals, between months that have. Check it.", month=MONTHS[gaps[0]]
            )
            yield warning("months_empty", _at(result), message)
        elif len(stocked) == 1 and not report.data.status.is_closed:
            message = Message(
                "Only {month} has animals. Enter 0 only for a month with none, and leave "
                "blank a month that was not counted.",
                month=MONTHS[order[stocked[0]]],
            )
            yield warning("months_empty", _at(result), message)


def flock_out_of_line(report: CheckedReport) -> Iterator[Finding]:
    for result in report.results:
        if len(flocks := result.process.flocks) < 2:
            continue
        end = period_of(report.data.year)[1]
        usual_head = median(flock.head for flock in flocks)
        stays = {flock: ((flock.removed or end) - flock.placed).days for flock in flocks}
        usual_stay = median_low(
            [days for flock, days in stays.items() if flock.removed and days] or [0]
        )
        if odd := [flock for flock in flocks if _is_out_of_line(flock.head, usual_head)]:
            message = Message(
                "The flock of {flock} is far from the others in size. Check its head count.",
                flock=str(odd[0]),
            )
            yield warning("flock_out_of_line", _at(result), message)
        if odd := [flock for flock, days in stays.items() if 0 < usual_stay * LONG_STAY < days]:
            message = Message(
                "The flock of {flock} stays {days} days, and the others about {usual_stay}. "
                "Check its dates.",
                flock=str(odd[0]),
                days=stays[odd[0]],
                usual_stay=usual_stay,
            )
            yield warning("flock_stays_long", _at(result), message)
        # Equal houses repeat every flock, and a slip repeats one.
        times = Counter(flocks)
        if len(set(times.values())) > 1:
            message = Message(
                "The flock of {flock} is listed more than once. Remove one, or name their houses.",
                flock=str(times.most_common(1)[0][0]),
            )
            yield warning("flock_twice", _at(result), message)


def flock_never_leaves(report: CheckedReport) -> Iterator[Finding]:
    """Where no flock has a removal date, `flock_out_of_line` has no usual stay to go by."""
    end = period_of(report.data.year)[1]
    for result in report.results:
        flocks = result.process.flocks
        if not flocks or any(flock.removed for flock in flocks):
            continue
        first = min(flocks, key=lambda flock: flock.placed)
        is_followed = any(not f.name and f.placed > first.placed for f in flocks)
        is_broilers = result.animal_class is AnimalClass.BROILERS
        if is_followed or (is_broilers and end - first.placed > LONGEST_BROILER_STAY):
            message = Message(
                "The flock of {flock} has no removal date, so it counts until the year's end. "
                "Enter the day that each flock left.",
                flock=str(first),
            )
            yield warning("flock_never_leaves", _at(result), message)


def flocks_doubtful(report: CheckedReport) -> Iterator[Finding]:
    for result in report.results:
        if not (flocks := result.process.flocks):
            continue
        start, end = period_of(report.data.year)
        if stray := [f for f in flocks if f.placed >= end or _left(f) <= max(start, f.placed)]:
            message = Message(
                "The flock of {flock} has no day in the year. Check its dates.", flock=str(stray[0])
            )
            yield warning("flock_outside_year", _at(result), message)
        if pair := next((pair for pair in combinations(flocks, 2) if _share_a_house(*pair)), None):
            house = pair[0].name
            message = Message("Two flocks are in {house} at once. Check their dates.", house=house)
            yield warning("flocks_overlap", _at(result), message)
        empty = _longest_empty(flocks, start, end)
        if empty > LONGEST_EMPTY and not report.data.status.is_closed:
            message = Message(
                "No flock is listed for {days} days in a row. Is one missing?", days=empty.days
            )
            yield warning("flocks_missing", _at(result), message)


CHECKS = (
    import_warned,
    months_blank,
    month_out_of_line,
    months_empty,
    flock_out_of_line,
    flock_never_leaves,
    flocks_doubtful,
)


def _at(result: ProcessResult) -> Place:
    return Place.in_process(result, Step.THROUGHPUT, "amount")


def _is_out_of_line(count: Decimal, usual: Decimal) -> bool:
    return count > usual * OUT_OF_LINE or count * OUT_OF_LINE < usual


def _is_cattle(result: ProcessResult) -> bool:
    classes = result.activity.animal_classes if result.activity else ()
    return any(animals.kind is AnimalKind.CATTLE for animals in classes)


def _left(flock: FlockData) -> date:
    return flock.removed or date.max


def _share_a_house(one: FlockData, other: FlockData) -> bool:
    overlap = max(one.placed, other.placed) < min(_left(one), _left(other))
    return overlap and bool(one.name) and one.name.casefold() == other.name.casefold()


def _longest_empty(flocks: Sequence[FlockData], start: date, end: date) -> timedelta:
    longest, stocked_until = timedelta(0), start
    for flock in sorted(flocks, key=lambda flock: flock.placed):
        longest = max(longest, min(flock.placed, end) - stocked_until)
        stocked_until = max(stocked_until, min(_left(flock), end))
    return max(longest, end - stocked_until)
