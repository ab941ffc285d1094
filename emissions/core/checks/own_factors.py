"""Checks of the rows that a reporter has changed or added."""

from collections import Counter
from collections.abc import Iterator
from decimal import ROUND_DOWN, Decimal

from aer.core.decimals import figure, round_to
from aer.core.messages import Message
from aer.core.weights import pounds_text
from emissions.core.calculation import Emission, ProcessResult, default_per_process_unit
from emissions.core.checks.findings import CheckedReport, Finding, Place, Step, error, warning
from emissions.core.report import PollutantData
from emissions.core.units import pounds_per

# Our own line, not a district rule: a factor under half or over twice the default is worth a look.
FAR_FROM_DEFAULT = 2


def at_most(pounds: Decimal) -> str:
    """Rounded down, so that whoever types the figure shown is within it."""
    return pounds_text(pounds.quantize(Decimal("0.01"), ROUND_DOWN) if pounds >= 1 else pounds)


def own_factor_unsupported(report: CheckedReport) -> Iterator[Finding]:
    for result, emission, entry in _entries(report):
        if entry.departs_from_default and not entry.source:
            message = Message(
                "Say where your own {pollutant} figure comes from.", pollutant=emission.key
            )
            yield error("own_factor_unsupported", _place(result, emission, "source"), message)
        if entry.departs_from_default and not (entry.comment.strip() or entry.attachments):
            message = Message(
                "Add a comment or an attachment that backs up your own {pollutant} figure.",
                pollutant=emission.key,
            )
            yield error("own_factor_unsupported", _place(result, emission, "comment"), message)


def pollutant_twice(report: CheckedReport) -> Iterator[Finding]:
    for result in report.results:
        for key, rows in Counter(entry.pollutant for entry in result.process.pollutants).items():
            if rows > 1:
                place = Place.in_process(result, Step.POLLUTANT, "factor", key)
                yield error(
                    "pollutant_twice",
                    place,
                    Message("{key} is listed {rows} times. Keep one.", key=key, rows=rows),
                )


def credit_above_gross(report: CheckedReport) -> Iterator[Finding]:
    for result, emission in report.emissions():
        if emission.pounds is not None and emission.recycled_lb > emission.pounds:
            message = Message(
                "More {pollutant} is recycled than the {pounds} lb emitted. Lower it.",
                pollutant=emission.key,
                pounds=at_most(emission.pounds),
            )
            yield error("credit_above_gross", _place(result, emission, "recycled_lb"), message)


def factor_blank(report: CheckedReport) -> Iterator[Finding]:
    for result, emission in report.emissions():
        if emission.factor is None:
            message = Message(
                "{pollutant} has no default factor, so it is left out. Enter one if you can.",
                pollutant=emission.key,
            )
            yield warning("factor_blank", _place(result, emission, "factor"), message)


def process_without_pollutants(report: CheckedReport) -> Iterator[Finding]:
    for result in report.results:
        if result.activity and not result.emissions:
            place = Place.in_process(result, Step.POLLUTANT, "")
            message = Message(
                "{process} has no pollutants, so it reports nothing. Add those it emits.",
                process=result.title,
            )
            yield warning("process_without_pollutants", place, message)


def far_from_default(report: CheckedReport) -> Iterator[Finding]:
    for result, emission, entry in _entries(report):
        default = default_per_process_unit(result, emission, report.edition)
        if (
            default
            and entry.factor is not None
            and not (default / FAR_FROM_DEFAULT <= entry.factor <= default * FAR_FROM_DEFAULT)
        ):
            message = Message(
                "Your {pollutant} factor of {factor} {unit} is far from the default of "
                "{default}. Check its value and unit.",
                pollutant=emission.key,
                factor=figure(entry.factor),
                unit=pounds_per(result.unit),
                default=figure(round_to(default, 12)),
            )
            yield warning("far_from_default", _place(result, emission, "factor"), message)


def control_on_controlled_factor(report: CheckedReport) -> Iterator[Finding]:
    for result, emission, entry in _entries(report):
        if emission.has_own_factor and entry.controlled and entry.control:
            message = Message(
                "Your {pollutant} factor already includes control, so the control entered "
                "beside it is recorded but not applied.",
                pollutant=emission.key,
            )
            yield warning("control_on_controlled", _place(result, emission, "control"), message)


def abbreviated_but_ineligible(report: CheckedReport) -> Iterator[Finding]:
    if report.data.abbreviated and report.rows_off_default:
        message = Message(
            "An abbreviated report must use default factors throughout. Switch to the full report."
        )
        yield error("abbreviated_but_ineligible", Place(Step.VALIDATION, "abbreviated"), message)


CHECKS = (
    own_factor_unsupported,
    pollutant_twice,
    credit_above_gross,
    factor_blank,
    process_without_pollutants,
    far_from_default,
    control_on_controlled_factor,
    abbreviated_but_ineligible,
)


def _entries(report: CheckedReport) -> Iterator[tuple[ProcessResult, Emission, PollutantData]]:
    return ((result, row, row.entry) for result, row in report.emissions() if row.entry)


def _place(result: ProcessResult, emission: Emission, field: str) -> Place:
    return Place.in_process(result, Step.POLLUTANT, field, emission.key)
