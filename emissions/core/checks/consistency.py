"""Checks that one part of a report agrees with another."""

from collections.abc import Iterator

from aer.core.messages import Message
from emissions.core.checks.findings import CheckedReport, Finding, Place, Step, warning
from emissions.core.herd import BIRD_ACTIVITY, FEED, FEED_ACTIVITY, flush_states
from emissions.core.terms import Fuel


def flushing_mixed(report: CheckedReport) -> Iterator[Finding]:
    in_use = (result.process for result in report.results if result.process.throughput)
    if len(set(flush_states(in_use))) > 1:
        message = Message(
            "Some cattle are on flushed lanes (58e, 58f) and some are not. Check that this is so."
        )
        yield warning("flushing_mixed", Place(Step.HERD, "flushed"), message)


def birds_without_feed(report: CheckedReport) -> Iterator[Finding]:
    in_use = {result.process.activity for result in report.results if result.process.throughput}
    if BIRD_ACTIVITY in in_use and FEED_ACTIVITY not in in_use:
        message = Message("You report birds but no feed. Enter the tons fed during the year.")
        yield warning("birds_without_feed", Place(Step.HERD, FEED), message)


def fuel_never_used(report: CheckedReport) -> Iterator[Finding]:
    for fuel in report.data.fuels:
        if fuel not in _fuels_burned(report):
            message = Message(
                "{fuel} is listed, but no process burns it. Add the equipment, or untick it.",
                fuel=fuel.label,
            )
            yield warning(f"fuel_never_used_{fuel}", Place(Step.FUELS, "fuels"), message)


def fuel_not_declared(report: CheckedReport) -> Iterator[Finding]:
    for fuel in _fuels_burned(report):
        if fuel not in report.data.fuels:
            message = Message(
                "A process burns {fuel}, which is not among your fuels. Add it.",
                fuel=fuel.label.lower(),
            )
            yield warning(f"fuel_not_declared_{fuel}", Place(Step.FUELS, "fuels"), message)


CHECKS = (flushing_mixed, birds_without_feed, fuel_never_used, fuel_not_declared)


def _fuels_burned(report: CheckedReport) -> list[Fuel]:
    burned = {result.fuel for result in report.results if result.process.throughput}
    return [fuel for fuel in Fuel if fuel in burned]
