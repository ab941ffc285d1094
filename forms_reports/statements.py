"""A stored report's statement, as it stands or as it was signed."""

from django.shortcuts import get_object_or_404
from django.utils import timezone

from emissions.models import Status
from emissions.workspace import Workspace
from forms_reports.core.printout import Printout
from forms_reports.core.statement import Statement
from forms_reports.filing.pricing import working_statement
from forms_reports.filing.transitions import signed_filing


def draft_statement(workspace: Workspace) -> Statement:
    """The working copy as if signed today; or once it is signed, that version as last assessed."""
    report = workspace.report
    if report.set_aside and report.status != Status.DRAFT:  # It has no bill, only what was signed.
        return report.submissions.latest("version").statement
    if not report.is_editable:
        return signed_filing(report).statement
    return working_statement(workspace, timezone.now(), list(report.payments.unreversed()))


def printout_of(workspace: Workspace, version: int | None = None) -> Printout:
    """The signed version asked for; else the draft while it can be edited; else the latest one."""
    if version is None and workspace.report.is_editable:
        warnings = {warning.key: warning.message for warning in workspace.warnings}
        return Printout(draft_statement(workspace), workspace.agency.name, warnings=warnings)
    submissions = workspace.report.submissions.with_records()
    if version is not None:
        return get_object_or_404(submissions, version=version).printout
    return submissions.latest("version").printout
