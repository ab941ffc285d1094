"""Which factors, rates, dates and payments a report's statement is worked out from."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from django.utils.timezone import localtime

from aer.core.decimals import MAX_QUANTITY, dollars, total
from aer.core.errors import Refused
from emissions.core.editions import Year
from emissions.core.report import Installments
from emissions.models import Report, Status
from emissions.workspace import Workspace
from forms_reports.core.schedules import Schedule
from forms_reports.core.statement import Statement
from forms_reports.core.versions import Paid, Version, statement_after
from forms_reports.filing.moves import signed_filing
from forms_reports.models import FeeSchedule, Filing, Payment, PaymentKind, VersionKind


def working_statement(workspace: Workspace, at: datetime, payments: Sequence[Payment]) -> Statement:
    """What an editable report would come to if it were signed at this moment.

    Until it is amended, a report follows the year's factors and rates. From then on it keeps those
    it had, so only the farm's own changes move a figure. Only a rate that it lacks brings in the
    year's present schedule.
    """
    report = workspace.report
    edition, results = workspace.current.edition, workspace.current.results
    data = workspace.data.but(installments=_installments(payments))
    paid = _paid(payments)
    year = report.year.data
    present, at = FeeSchedule.objects.in_force(report.year_id), localtime(at)
    if report.status == Status.DRAFT:
        return statement_after([Version(data, at, present)], paid, year, edition, present, results)

    standing, signed = signed_filing(report).statement, _signed_versions(report)
    year = _with_later_due_date(standing.year, year).but(edition=edition.key)
    is_amending = report.status == Status.AMENDING

    def under(schedule: Schedule) -> Statement:
        if is_amending:
            versions = [*signed, Version(data, at, schedule)]
        else:
            versions = [*signed[:-1], replace(signed[-1], report=data)]
        return statement_after(versions, paid, year, edition, schedule, results)

    if not is_amending and len(signed) == 1:
        return under(present)
    kept = under(standing.schedule)
    return kept if kept.bill.complete else _more_complete(kept, under(present))


def reworked_statement(filing: Filing) -> Statement:
    """The version in force, given today's ledger, any extension, and rates that it waited for."""
    report, standing = filing.report, filing.statement
    payments = list(report.payments.standing())
    *earlier, last = _signed_versions(report)
    last = replace(last, report=last.report.but(installments=_installments(payments)))
    year = _with_later_due_date(standing.year, report.year.data)

    def under(schedule: Schedule) -> Statement:
        return statement_after([*earlier, last], _paid(payments), year, standing.edition, schedule)

    kept = under(standing.schedule)
    if filing.submission.complete:
        return kept
    present = under(FeeSchedule.objects.in_force(report.year_id))
    loses_a_rate = not set(present.bill.missing) <= set(kept.bill.missing)
    return kept if loses_a_rate or implausibility(present) else present


def implausibility(statement: Statement) -> str:
    """Why these figures cannot be right, if they are beyond what the ledger holds."""
    if any(pounds > MAX_QUANTITY for pounds in statement.pounds.values()):
        return "It comes to more than a billion pounds of one pollutant."
    if statement.bill.total > MAX_QUANTITY:
        return f"Its fee comes to more than {dollars(MAX_QUANTITY)}."
    return ""


def require_plausible(statement: Statement) -> None:
    if problem := implausibility(statement):
        raise Refused(f"This report cannot be right. {problem} Check its amounts and factors.")


def _signed_versions(report: Report) -> list[Version]:
    versions: list[Version] = []
    for submission in report.submissions.with_records():
        statement = submission.statement
        if submission.kind == VersionKind.CORRECTION:
            versions[-1] = replace(versions[-1], report=statement.report)
        else:
            signed_at = localtime(submission.signed_at)
            versions.append(Version(statement.report, signed_at, statement.schedule))
    return versions


def _with_later_due_date(signed: Year, present: Year) -> Year:
    """An extension helps those who have filed; an earlier date never makes them late."""
    return present if present.due > signed.due else signed


def _more_complete(kept: Statement, present: Statement) -> Statement:
    return present if set(present.bill.missing) < set(kept.bill.missing) else kept


def _installments(payments: Sequence[Payment]) -> Installments:
    return Installments(
        criteria=total(p.amount for p in payments if p.kind == PaymentKind.CRITERIA),
        toxics=total(p.amount for p in payments if p.kind == PaymentKind.TOXICS),
    )


def _paid(payments: Sequence[Payment]) -> list[Paid]:
    return [Paid(p.amount, p.received_on, p.recorded_at) for p in payments]
