"""The bill of a report that may have been amended. No dollar of its fee is surcharged twice."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from itertools import pairwise

from aer.core.decimals import ZERO, total
from emissions.core.calculation import ProcessResult
from emissions.core.editions import Edition, Year
from emissions.core.report import ReportData
from forms_reports.core.schedules import Schedule
from forms_reports.core.statement import Bill, Statement, build_statement
from forms_reports.core.surcharges import Surcharge, amendment_surcharge


@dataclass(frozen=True)
class Version:
    """The original or an amendment. A correction replaces `report`, and keeps the date and rates
    with which the version was first signed. `signed_at` is in the district's time zone.
    """

    report: ReportData
    signed_at: datetime
    schedule: Schedule

    @property
    def signed_on(self) -> date:
        return self.signed_at.date()


@dataclass(frozen=True)
class Paid:
    amount: Decimal
    received_on: date
    recorded_at: datetime

    def came_before(self, version: Version) -> bool:
        """On the day of signing itself, only the order in which they were recorded can tell."""
        return (self.received_on, self.recorded_at) <= (version.signed_on, version.signed_at)


def statement_after(
    versions: Sequence[Version],
    payments: Sequence[Paid],
    year: Year,
    edition: Edition,
    schedule: Schedule,
    known: Sequence[ProcessResult] = (),
) -> Statement:
    """The last version's statement. It is late or on time as the first one was."""

    def bill(version: Version, rates: Schedule) -> Bill:
        return build_statement(as_filed(version), year, edition, rates, known=known).bill

    def as_filed(version: Version) -> ReportData:
        installments = versions[-1].report.installments
        return version.report.but(submitted_on=versions[0].signed_on, installments=installments)

    latest = as_filed(versions[-1])
    if len(versions) == 1:
        return build_statement(latest, year, edition, schedule, known=known)
    first, last = bill(versions[0], schedule), bill(versions[-1], schedule)
    surcharges = _amendment_surcharges(versions, payments, year.due, first, last.total, bill)
    return build_statement(
        latest, year, edition, schedule, list(surcharges), first.total, known=known
    )


def _amendment_surcharges(
    versions: Sequence[Version],
    payments: Sequence[Paid],
    due: date,
    first: Bill,
    final_fee: Decimal,
    bill: Callable[[Version, Schedule], Bill],
) -> Iterator[Surcharge]:
    """Each amendment is weighed under the rates known when it was signed, so a rate set later
    never brings a surcharge on.
    """
    surcharged_up_to = first.total if first.late.amount else ZERO
    charged = first.late.amount
    for earlier, amendment in pairwise(versions):
        rates = amendment.schedule
        earlier_fee, fee = bill(earlier, rates).total, bill(amendment, rates).total
        awaited_rates = max(earlier_fee - bill(earlier, versions[0].schedule).total, ZERO)
        received = total(p.amount for p in payments if p.came_before(amendment))
        # Money goes to the fee, then to surcharges; only what is left over is paid in advance.
        paid = max(min(received + awaited_rates, earlier_fee), received - charged)
        whole = amendment_surcharge(
            earlier_fee, fee, paid, due, amendment.signed_on, rates.surcharges
        )
        shortfall = min(fee, final_fee) - max(paid, surcharged_up_to)
        surcharge = replace(whole, base=max(shortfall, ZERO))
        if surcharge.amount:
            surcharged_up_to, charged = fee, charged + surcharge.amount
            yield surcharge
