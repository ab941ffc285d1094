"""Checks against the facility's previous report."""

from collections import Counter
from collections.abc import Callable, Iterator
from decimal import Decimal

from aer.core.decimals import HUNDRED, ZERO, figure, places_in
from aer.core.messages import Message, counted, joined
from aer.core.weights import PLACES, pounds_text, shown_pounds
from emissions.core.calculation import pounds_by_pollutant
from emissions.core.checks.findings import CheckedReport, Finding, Place, Step, warning
from emissions.core.pollutants import POLLUTANTS

SHARP_CHANGE = Decimal("0.20")


def herd_changed_sharply(report: CheckedReport, previous: CheckedReport) -> Iterator[Finding]:
    now, before = report.head, previous.head
    for animals in before | now:
        if change := _sharp_change(before.get(animals, ZERO), now.get(animals, ZERO), _head_span):
            message = Message(
                "{animals} {change}, since {year}. Check the count, or say why.",
                animals=animals.label,
                change=change,
                year=previous.data.year,
            )
            yield warning("herd_changed", Place(Step.HERD, animals.value), message)


def emissions_changed_sharply(report: CheckedReport, previous: CheckedReport) -> Iterator[Finding]:
    now, before = pounds_by_pollutant(report.results), pounds_by_pollutant(previous.results)
    # One finding for all pollutants, because one cause moves them all and needs one explanation.
    changes = [
        joined(" ", (_short_name(key), change))
        for key in before | now
        if (change := _sharp_change(before.get(key, ZERO), now.get(key, ZERO), _pounds_span))
    ]
    if changes:
        listed = joined("; ", changes)
        message = Message(
            "Emissions changed since {year}: {listed}. Check, or say why.",
            year=previous.data.year,
            listed=listed,
        )
        yield warning("emissions_changed", Place(Step.SOURCES), message)


def identical_to_previous(report: CheckedReport, previous: CheckedReport) -> Iterator[Finding]:
    if _throughputs(report) and _throughputs(report) == _throughputs(previous):
        message = Message(
            "Every figure is the same as in {year}. Update them, or say why.",
            year=previous.data.year,
        )
        yield warning("identical", Place(Step.HERD), message)


def unit_changed(report: CheckedReport, previous: CheckedReport) -> Iterator[Finding]:
    before = {(r.reference, r.process.activity): r.unit for r in previous.results}
    for result in report.results:
        was = before.get((result.reference, result.process.activity))
        if was and result.unit and was is not result.unit:
            message = Message(
                "The unit was {before} in {year} and is now {unit}. Check that the amount is "
                "in the new unit.",
                before=was.label,
                year=previous.data.year,
                unit=result.unit.label,
            )
            yield warning(
                "unit_changed", Place.in_process(result, Step.THROUGHPUT, "unit"), message
            )


CHECKS = (herd_changed_sharply, emissions_changed_sharply, identical_to_previous, unit_changed)


def _short_name(key: str) -> str:
    """A key such as VOC or NH3 is a symbol that the forms print. One in lower case is only ours."""
    return POLLUTANTS[key].name if key.islower() else key


def _head_span(before: Decimal, now: Decimal) -> str:
    return counted(
        "from {before} to {now} head",
        "from {before} to {now} head",
        1 if now == 1 else 2,  # An average such as 1.5 takes the plural.
        before=figure(before),
        now=figure(now),
    )


def _pounds_span(before: Decimal, now: Decimal) -> str:
    """Beside a trace, 0.00 would read as a smaller trace that was rounded away."""
    is_trace = places_in(shown_pounds(max(before, now))) > PLACES
    first, last = ("0" if is_trace and not lb else pounds_text(lb) for lb in (before, now))
    return Message("from {before} to {now} {unit}", before=first, now=last, unit="lb")


def _sharp_change(
    before: Decimal, now: Decimal, span_of: Callable[[Decimal, Decimal], str]
) -> str | None:
    if now == before or abs(now - before) < before * SHARP_CHANGE:
        return None
    span = span_of(before, now)
    if not before:
        return Message("rose {span}", span=span)
    percent = abs(now - before) / before * HUNDRED
    if 0 < now < before:  # Only a fall to nothing is one of 100%.
        percent = min(percent, HUNDRED - 1)
    size = f"{figure(percent, 0)}%"
    return (
        Message("rose {size}, {span}", size=size, span=span)
        if now > before
        else Message("fell {size}, {span}", size=size, span=span)
    )


def _throughputs(report: CheckedReport) -> Counter[tuple[object, ...]]:
    return Counter(
        (result.process.activity, result.unit, result.process.throughput)
        for result in report.results
        if result.process.throughput
    )
