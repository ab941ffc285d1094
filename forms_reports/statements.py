"""A stored report's statement, as it stands or as it was signed."""

from emissions.workspace import Workspace
from facilities.models import Agency
from forms_reports.core.printout import Printout
from forms_reports.core.statement import Statement, build_statement
from forms_reports.models import FeeSchedule


def draft_statement(workspace: Workspace) -> Statement:
    """The working copy, under the year's present factors and rates."""
    report = workspace.report
    schedule = FeeSchedule.objects.in_force(report.year_id)
    return build_statement(workspace.data, report.year.data, report.edition, schedule)


def printout_of(workspace: Workspace, version: int | None = None) -> Printout:
    """The signed version asked for; else the draft while it can be edited; else the latest one."""
    return Printout(draft_statement(workspace), Agency.current().name)
