"""What a report that is open for changes would come to if it were signed now."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from django.utils.timezone import localtime

from aer.core.decimals import MAX_QUANTITY, dollars
from aer.core.errors import Refused
from aer.core.messages import Message
from emissions.core.editions import Edition
from emissions.core.report import ReportData
from emissions.models import Report, Status
from emissions.workspace import Workspace
from forms_reports.core.fees import price
from forms_reports.core.history import History, ReportedFee
from forms_reports.core.ledger import Ledger
from forms_reports.core.paper_entry import Purpose
from forms_reports.core.pounds import Pounds, work_out_pounds
from forms_reports.core.schedules import Schedule
from forms_reports.core.statement import Statement
from forms_reports.filing.bills import Basis, ledger_of
from forms_reports.filing.transitions import filing_of
from forms_reports.models import FeeSchedule, Filing, PaperCopy, Payment, Submission, VersionKind
from forms_reports.models.submissions import effective_versions


def working_statement(workspace: Workspace, at: datetime, payments: Sequence[Payment]) -> Statement:
    report = workspace.report
    return working_basis(workspace, at, ledger_of(report, payments), filing_of(report)).statement


def working_basis(
    workspace: Workspace, at: datetime, ledger: Ledger, filing: Filing | None
) -> Basis:
    """A draft, or an original that was returned, follows the year's factors and rates.

    Any other keeps those it had, so only the farm's own changes move a figure. Only a rate that
    it lacks brings in the year's present schedule.
    """
    report, current = workspace.report, workspace.current
    pounds = work_out_pounds(current.data, current.edition)
    present = FeeSchedule.objects.in_force(report.year_id)
    paper = PaperCopy.objects.on(report)
    if not filing:
        return _by_postmark(first_basis(report, pounds, present, at, ledger), paper)
    is_amendment = report.status == Status.AMENDING and not (paper and paper.is_rekeying)

    in_force = Basis.of(filing, ledger)
    if pounds.edition.key != filing.submission.statement.edition.key:
        in_force = _under_factors(in_force, report, pounds.edition)

    def under(schedule: Schedule) -> Basis:
        fees, history = price(pounds.billable, schedule), in_force.at_rates(schedule).history
        version = ReportedFee.of(localtime(at), pounds.billable, fees)
        add = history.followed_by if is_amendment else history.corrected_by
        return _by_postmark(
            replace(in_force, pounds=pounds, fees=fees, history=add(version)), paper
        )

    if report.signed_edition_id is None:
        return under(present)
    kept = under(in_force.fees.schedule)
    if kept.fees.missing and set((newer := under(present)).fees.missing) < set(kept.fees.missing):
        return newer
    return kept


def _by_postmark(basis: Basis, paper: PaperCopy | None) -> Basis:
    """A posted correction keeps the date of what it corrects, as any correction does."""
    if not paper:
        return basis
    kind = paper.purpose
    if paper.is_rekeying:
        kind = effective_versions(Submission.objects.filter(report=paper.report_id))[-1].stands_as
    if kind == Purpose.CORRECTION:
        return basis
    return replace(basis, history=basis.history.postmarked(paper.posted_at))


def first_basis(
    report: Report, pounds: Pounds, schedule: Schedule, at: datetime, ledger: Ledger
) -> Basis:
    year, billable = report.year.data, pounds.billable
    fees = price(billable, schedule)
    history = History(year, (ReportedFee.of(localtime(at), billable, fees),))
    return Basis(pounds, fees, history, ledger, year)


def with_awaited_rates(filing: Filing, basis: Basis, present: Schedule) -> Basis:
    """A version that was signed without all of its rates follows the year's schedule."""
    if filing.submission.complete and filing.complete:
        return basis
    priced = basis.at_rates(present)
    loses_a_rate = not set(priced.fees.missing) <= set(basis.fees.missing)
    return basis if loses_a_rate or implausibility(priced.statement) else priced


def implausibility(statement: Statement) -> str:
    """Why these figures cannot be right, if they are beyond what the ledger holds."""
    if any(pounds > MAX_QUANTITY for pounds in statement.pounds.values()):
        return Message("It comes to more than a billion pounds of one pollutant.")
    if statement.bill.total > MAX_QUANTITY:
        return Message(
            "Its fee comes to more than {max_quantity}.", max_quantity=dollars(MAX_QUANTITY)
        )
    return ""


def require_plausible(statement: Statement) -> None:
    if problem := implausibility(statement):
        raise Refused(
            Message(
                "This report cannot be right. {problem} Check its amounts and factors.",
                problem=problem,
            )
        )


def _under_factors(in_force: Basis, report: Report, edition: Edition) -> Basis:
    """Staff chose other factors. What those add to the earlier versions is no amendment's doing."""
    entries: list[ReportData] = []
    for submission in effective_versions(report.submissions.with_records()):
        if submission.stands_as == VersionKind.CORRECTION:
            entries.pop()
        entries.append(submission.statement.report)
    versions = tuple(
        replace(version, billable=work_out_pounds(data, edition).billable)
        for version, data in zip(in_force.history.versions, entries, strict=True)
    )
    history = replace(in_force.history, versions=versions).repriced(in_force.fees.schedule)
    return replace(in_force, history=history)
