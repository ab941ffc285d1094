"""The bill of an amended report from its entries alone, for programs that store nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from aer.core.decimals import ZERO
from emissions.core.calculation import ProcessResult
from emissions.core.editions import Edition, Year
from emissions.core.report import ReportData
from forms_reports.core.fees import price
from forms_reports.core.history import History, ReportedFee
from forms_reports.core.ledger import Ledger, Paid
from forms_reports.core.pounds import work_out_pounds
from forms_reports.core.schedules import Schedule
from forms_reports.core.statement import Statement, settled_statement


@dataclass(frozen=True)
class Version:
    """The original or an amendment, with the rates known when it was signed.

    `signed_at` is in the district's time zone.
    """

    report: ReportData
    signed_at: datetime
    schedule: Schedule
    posted: bool = False

    @property
    def signed_on(self) -> date:
        return self.signed_at.date()


def statement_after(
    versions: Sequence[Version],
    payments: Sequence[Paid],
    year: Year,
    edition: Edition,
    schedule: Schedule,
    known: Sequence[ProcessResult] = (),
) -> Statement:
    """The last version's statement. Of the money, only its installments come off the balance."""
    history = History(year)
    for version in versions:
        pounds = work_out_pounds(version.report, edition)
        fees = price(pounds.billable, version.schedule)
        history = history.followed_by(ReportedFee.of(version.signed_at, pounds.billable, fees))
    installments = pounds.report.installments
    prepaid = installments.criteria + installments.toxics
    # Installments may be among the payments too. Any that are not came before everything else.
    unlisted = max(prepaid - Ledger(tuple(payments)).paid, ZERO)
    ledger = Ledger((Paid(unlisted, date.min, versions[0].signed_at), *payments))
    fees = price(pounds.billable, schedule)
    statement = settled_statement(pounds, fees, history.repriced(schedule), ledger, year)
    return statement.with_money(installments, prepaid, ZERO)
