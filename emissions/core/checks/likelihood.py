"""Counts and ratios that are far from what farms have."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from aer.core.decimals import POUNDS_PER_TON, ZERO, figure, places_in, total
from aer.core.messages import Message
from emissions.core.checks.findings import CheckedReport, Finding, Place, Step, warning
from emissions.core.herd import FEED, count_of
from emissions.core.herd_ranges import MOST_FUEL_IN_DOUBT, SMALL_FUEL_UNITS, likely_herds
from emissions.core.report import ProcessData
from emissions.core.terms import AnimalClass, AnimalKind

THOUSAND = 1000
# No class of a herd is this many times another that is itself of a farm's size.
OUT_OF_SCALE = 20


def herd_too_large(report: CheckedReport) -> Iterator[Finding]:
    for group in likely_herds().sizes.groups:
        counts = {animals: report.head.get(animals, ZERO) for animals in group.animals}
        if (head := total(counts.values())) > group.largest:
            message = Message(
                "{head} {group} is more than any permitted California farm has ({largest}). "
                "Is it the average on the farm at one time?",
                head=figure(head),
                group=Message(group.name),
                largest=figure(group.largest),
            )
            yield warning("herd_too_large", _at(max(counts, key=counts.__getitem__)), message)


def herd_too_small(report: CheckedReport) -> Iterator[Finding]:
    """A few hens beside a dairy are likely enough, so it takes every kind to be small."""
    kinds = {kind: head for kind in report.kinds if (head := _head_of(report, kind))}
    fewest = likely_herds().fewest
    if not kinds or any(head >= fewest.of(kind) for kind, head in kinds.items()):
        return
    if not (report.data.status.is_closed or any(count_may_be_thousands(report))):
        most = max(report.head, key=report.head.__getitem__)
        message = Message(
            "{head} head in all is very few. Are digits missing?",
            head=figure(total(kinds.values())),
        )
        yield warning("herd_too_small", _at(most), message)


def count_may_be_thousands(report: CheckedReport) -> Iterator[Finding]:
    """A file's 1.200 is the number 1.2 by the time that it is read."""
    for line, pairs in report.lines.items():
        if line == FEED:
            continue
        animals = AnimalClass(line)
        most = likely_herds().sizes.conceivable(animals)
        others = _head_of(report, animals.kind) - report.head[animals]
        if others and others >= 10 * likely_herds().fewest.of(animals.kind):
            most = min(most, others * OUT_OF_SCALE)
        for count in (count for _, process in pairs for count in _entered_counts(process)):
            if _may_be_thousands(count, most):
                message = Message(
                    "{count} {animals} is not a whole number. Do you mean {thousands}?",
                    count=figure(count),
                    animals=animals.label.lower(),
                    thousands=figure(THOUSAND * count),
                )
                yield warning("count_may_be_thousands", _at(animals), message)
                break


def counted_twice(report: CheckedReport) -> Iterator[Finding]:
    """Equal houses are likely enough, once each has a name of its own."""
    for line, pairs in report.lines.items():
        times = Counter((s.name, p.name, p.throughput) for s, p in pairs if p.throughput)
        if twice := [amount for (_, _, amount), count in times.items() if count > 1]:
            what = Message("of feed") if line == FEED else AnimalClass(line).label.lower()
            message = Message(
                "{amount} {what} is entered more than once. Delete a process, or give each a name.",
                amount=figure(twice[0]),
                what=what,
            )
            yield warning("counted_twice", _at(line), message)


def mix_unlikely(report: CheckedReport) -> Iterator[Finding]:
    """A ranch that raises only heifers, calves or dry cows has no ratio."""
    milking = report.head.get(AnimalClass.MILKING_COWS)
    doubted = {finding.place.field for finding in count_may_be_thousands(report)}
    if not milking or AnimalClass.MILKING_COWS in doubted:
        return
    for animals, most in likely_herds().mix.most_per_milking_cow.items():
        if (head := report.head.get(animals, ZERO)) > milking * most:
            message = Message(
                "{head} {animals} is unusually many for {milking} milking cows. Check both counts.",
                head=figure(head),
                animals=animals.label.lower(),
                milking=figure(milking),
            )
            yield warning("mix_unlikely", _at(animals), message)
    if any(herd_too_large(report)):
        return
    # A digit too many in the milking cows. None at all is likely: they may be kept elsewhere.
    for animals, fewest in likely_herds().mix.fewest_per_milking_cow.items():
        if (
            animals not in doubted
            and 0 < (head := report.head.get(animals, ZERO)) < milking * fewest
        ):
            message = Message(
                "{milking} milking cows is unusually many for {head} {animals}. Check both counts.",
                milking=figure(milking),
                head=figure(head),
                animals=animals.label.lower(),
            )
            yield warning("mix_unlikely", _at(AnimalClass.MILKING_COWS), message)


def feed_unlikely(report: CheckedReport) -> Iterator[Finding]:
    fed = report.lines.get(FEED, [])
    tons = total(count_of(process, report.edition) or ZERO for _, process in fed)
    activities = filter(None, (report.edition.activity(process.activity) for _, process in fed))
    added = {each for activity in activities for each in activity.animal_classes if each.is_added}
    birds = _head_of(report, AnimalKind.BIRDS) + total(report.head.get(a, ZERO) for a in added)
    likely = likely_herds().feed
    if tons and not birds:
        message = Message("You report bird feed but no birds. Enter the year's average flock.")
        yield warning("feed_without_birds", _at(FEED), message)
    elif tons and not likely.least_lb <= (each := tons * POUNDS_PER_TON / birds) <= likely.most_lb:
        message = Message(
            "{tons} tons of feed is {each} lb a bird; the district's example has {usual_lb}. "
            "Check the tons and the birds.",
            tons=figure(tons),
            each=figure(each, 0 if each >= 10 else 2),
            usual_lb=figure(likely.usual_lb),
        )
        yield warning("feed_unlikely", _at(FEED), message)


def fuel_unlikely(report: CheckedReport) -> Iterator[Finding]:
    """Gallons entered as thousands of gallons, or 1.200 gallons meant as 1,200."""
    most = likely_herds().equipment.most_tons
    for result in report.results:
        activity, amount = result.activity, result.process.throughput
        if not (activity and activity.unit and result.unit and amount) or activity.is_livestock:
            continue
        place = Place.in_process(result, Step.THROUGHPUT, "amount")
        tons = {row.key: (row.pounds or ZERO) / POUNDS_PER_TON for row in result.criteria}
        if key := next((key for key in most if tons.get(key, ZERO) > most[key]), None):
            message = Message(
                "This gives {tons} tons of {key}, far more than farm equipment does. Check "
                "the amount, and that its unit is {unit}.",
                tons=figure(tons[key], 0),
                key=key,
                unit=result.unit.label,
            )
            yield warning("fuel_unlikely", place, message)
        elif result.unit in SMALL_FUEL_UNITS and _may_be_thousands(amount, MOST_FUEL_IN_DOUBT):
            message = Message(
                "{amount} {unit} is very little for a year. Do you mean {thousands}?",
                amount=figure(amount),
                unit=result.unit.label,
                thousands=figure(THOUSAND * amount),
            )
            yield warning("fuel_unlikely", place, message)


CHECKS = (
    herd_too_large,
    herd_too_small,
    count_may_be_thousands,
    counted_twice,
    mix_unlikely,
    feed_unlikely,
    fuel_unlikely,
)


def _at(line: str) -> Place:
    return Place(Step.HERD, str(line))


def _may_be_thousands(number: Decimal, most: Decimal | int) -> bool:
    return 1 < number < THOUSAND and 0 < places_in(number) <= 3 and number * THOUSAND <= most


def _head_of(report: CheckedReport, kind: AnimalKind) -> Decimal:
    return total(head for animals, head in report.head.items() if animals.kind is kind)


def _entered_counts(process: ProcessData) -> list[Decimal]:
    """The counts that someone wrote down, as against a sum or an average of them."""
    parts = (
        *process.monthly_counts,
        *(flock.head for flock in process.flocks),
        *process.age_bands.values(),
    )
    return [count for count in parts or (process.throughput,) if count]
