"""A claim that takes much off the fee always reaches a reviewer, with its evidence or without."""

from collections.abc import Iterator

from aer.core.messages import Message, joined
from emissions.core.checks.findings import CheckedReport, Finding, Place, Step
from emissions.core.claims import Claim, manure_claim, own_figure_claim, recycling_claim
from emissions.core.herd import manure_field

SAY_WHERE = Message("Say where it went, and attach a receipt or contract.")


def manure_claimed(report: CheckedReport) -> Iterator[Finding]:
    for kind in report.kinds:
        claim = manure_claim(report.data, kind, report.edition)
        if claim and claim.is_large:
            place = Place(Step.HERD, manure_field(kind, "practice"))
            yield _finding("large_manure_claim", place, claim, SAY_WHERE, claim.reference)


def recycling_claimed(report: CheckedReport) -> Iterator[Finding]:
    for result, emission in report.emissions():
        claim = recycling_claim(result, emission)
        # More than was emitted is an error, which says enough.
        if claim and claim.is_large and emission.recycled_lb <= (emission.pounds or 0):
            place = Place.in_process(result, Step.POLLUTANT, "recycled_to", emission.key)
            yield _finding("large_recycling_claim", place, claim, SAY_WHERE)


def own_control_claimed(report: CheckedReport) -> Iterator[Finding]:
    for result, emission in report.emissions():
        if (claim := own_figure_claim(result, emission, report.edition)) and claim.is_large:
            place = Place.in_process(result, Step.POLLUTANT, "control", emission.key)
            yield _finding("large_own_control", place, claim, Message("Say what backs it."))


CHECKS = (manure_claimed, recycling_claimed, own_control_claimed)


def _finding(check: str, place: Place, claim: Claim, request: str, subject: str = "") -> Finding:
    files = ", ".join(file.name for file in claim.attachments)
    if claim.backing:
        request = (
            Message("A reviewer will look at it.") if files else Message("Attach any evidence.")
        )
    message = Message(
        "{claim}. This is a large claim. {request}",
        claim=joined(": ", (subject, claim.words)),
        request=request,
    )
    attached = files and Message("(attached: {files})", files=files)
    return Finding(
        check, False, place, message, claim.backing and joined(" ", (claim.backing, attached))
    )
