"""The short path's plain questions, and what a report says to each."""

from enum import StrEnum

from aer.core.decimals import figure
from aer.core.messages import Message, joined
from aer.core.terms import Term
from emissions.core.calculation import ProcessResult
from emissions.core.checks import CheckedReport
from emissions.core.terms import FacilityStatus
from emissions.core.units import Unit
from emissions.models import Report, Status
from emissions.workspace import Workspace

WEEKS_IN_A_YEAR = 52


class Question(StrEnum):
    """The keys of `Report.answers`. The last four are pages, answered by being saved."""

    OPERATED = "operated"
    PERMIT = "permit"
    EQUIPMENT = "equipment"
    EQUIPMENT_LIST = "equipment_list"
    FUELS = "fuels"
    DETAILS = "details"
    VALIDATION = "validation"


FIRST_QUESTIONS = (Question.OPERATED, Question.PERMIT, Question.EQUIPMENT)


class Operated(Term):
    ALL_YEAR = "all_year", "Yes"
    PART_YEAR = "part_year", "No, it opened partway through or stood empty for a time"
    SHUT_DOWN = FacilityStatus.SHUT_DOWN.value, "No, it shut down"
    SOLD = FacilityStatus.SOLD.value, "No, it was sold"


def is_answered(report: Report, *questions: Question) -> bool:
    """Whoever signed a report answered for all of it, so a correction asks nothing again."""
    return report.status != Status.DRAFT or all(each in report.answers for each in questions)


def closed_by_years_end(workspace: Workspace) -> bool:
    status = workspace.data.status
    return status.is_closed and not (status.since and status.since > workspace.report.year.ends)


def operated(workspace: Workspace) -> Operated:
    if closed_by_years_end(workspace):
        return Operated(workspace.data.status.state.value)
    weeks = workspace.data.facility.weeks_per_year
    return Operated.ALL_YEAR if weeks is None or weeks >= WEEKS_IN_A_YEAR else Operated.PART_YEAR


def herd_permits(report: CheckedReport) -> dict[int, bool]:
    """Whether each source that holds animals has a permit, by the source's number."""
    herds = {result.source_number for result in report.results if is_livestock(result)}
    return {s.number: s.permitted for s in report.data.sources if s.number and s.number in herds}


def has_permit(workspace: Workspace) -> bool | None:
    """None where the herds differ, or where there is neither a herd nor an answer."""
    permits = set(herd_permits(workspace.current).values())
    if not permits:
        return workspace.report.answers.get(Question.PERMIT)
    return permits.pop() if len(permits) == 1 else None


def equipment_of(report: CheckedReport) -> list[ProcessResult]:
    return [result for result in report.results if not is_livestock(result)]


def has_equipment(workspace: Workspace) -> bool:
    said_so = workspace.report.answers.get(Question.EQUIPMENT)
    return bool(said_so or equipment_of(workspace.current))


def is_livestock(result: ProcessResult) -> bool:
    return bool(result.activity and result.activity.is_livestock)


def equipment_name(report: CheckedReport, result: ProcessResult) -> str:
    """Such as "North well pump (engine, diesel)"."""
    source = next(s for s in report.data.sources if s.number == result.source_number)
    name, kind = result.process.name or source.name, str(result.activity or "")
    if name and kind and name != kind:
        return Message("{name} ({kind})", name=name, kind=joined("", [kind]).lower_first())
    return kind if name and name == kind else name or result.title


def a_year_earlier(result: ProcessResult, previous: CheckedReport | None) -> ProcessResult | None:
    """The same row of the earlier report, unless its number has gone to something else."""
    same = (result.reference, result.process.activity)
    earlier = previous.results if previous else ()
    return next((was for was in earlier if (was.reference, was.process.activity) == same), None)


def amount_of(result: ProcessResult) -> str:
    """Such as "1,200 gallons"."""
    amount, unit = result.process.throughput, result.unit
    if amount is None:
        return Message("Not entered")
    if unit is Unit.KGAL:
        return Message("{amount} thousand gallons", amount=figure(amount))
    return joined(" ", (figure(amount), unit and unit.label))
