"""How many bills a change would move, by how much, and which. Nothing here changes anything."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal

from django.db.models import QuerySet

from aer.core.decimals import total
from emissions.core.calculation import calculate
from emissions.core.editions import Edition, Year
from emissions.models import Process, ReportingYear
from forms_reports.core.fees import price
from forms_reports.core.pounds import work_out_pounds
from forms_reports.core.schedules import NO_RATES, Schedule
from forms_reports.core.statement import Bill
from forms_reports.core.superseded import has_superseded_factors
from forms_reports.core.wording import fee_text
from forms_reports.filing.assessment import touched_by_due_date
from forms_reports.filing.bills import Basis, bases_of
from forms_reports.filing.pricing import implausibility, with_awaited_rates
from forms_reports.models import Filing, RateCorrection


@dataclass(frozen=True)
class Charged:
    """Of one bill: its fee and surcharges together."""

    amount: Decimal
    complete: bool
    late: bool

    @classmethod
    def of(cls, bill: Bill) -> "Charged":
        return cls(bill.total + bill.surcharge, bill.complete, bill.late.days_late > 0)

    def __str__(self) -> str:
        return fee_text(self.amount, self.complete) + (", late" if self.late else "")


@dataclass(frozen=True)
class MovedBill:
    report: int
    facility: str
    year: str
    before: Charged
    after: Charged

    @property
    def change(self) -> Decimal:
        return self.after.amount - self.before.amount


@dataclass(frozen=True)
class Impact:
    """The largest change comes first."""

    bills: list[MovedBill]

    @classmethod
    def of(cls, bills: Iterable[MovedBill]) -> "Impact":
        return cls(sorted(bills, key=lambda bill: (-abs(bill.change), bill.facility)))

    @property
    def rises(self) -> Decimal:
        return total(bill.change for bill in self.bills if bill.change > 0)

    @property
    def falls(self) -> Decimal:
        return total(-bill.change for bill in self.bills if bill.change < 0)


@dataclass(frozen=True)
class FactorsImpact(Impact):
    """Also the reports that use an activity or a default which the edition lacks.

    `unpriced` are signed, and have no bill under it. `blocked` could not be signed as they are.
    """

    unpriced: list[Filing]
    blocked: int


def impact_of_publishing(year: ReportingYear, schedule: Schedule) -> tuple[Impact, Impact]:
    """The bills that publishing moves by itself, and those that only a correction would."""
    at_once, if_corrected = [], []
    for filing, basis in bases_of(year.filings.all()):
        if (followed := with_awaited_rates(filing, basis, schedule)) is not basis:
            at_once += _moved(filing, followed)
        else:
            if_corrected += _moved(filing, basis.at_rates(schedule))
    return Impact.of(at_once), Impact.of(if_corrected)


def impact_of_correcting(year: ReportingYear, schedule: Schedule) -> Impact:
    return _impact(year.filings.all(), lambda _, basis: basis.at_rates(schedule))


def impact_of_reversing(correction: RateCorrection) -> Impact:
    made = correction.adjustments.unreversed().select_related("rates_before")
    rates = {each.facility_id: each.rates_before for each in made}

    def reversed_basis(filing: Filing, basis: Basis) -> Basis:
        before = rates[filing.facility_id]
        return basis.at_rates(before.data if before else NO_RATES)

    filings = correction.schedule.year.filings.filter(facility__in=made.values("facility"))
    return _impact(filings, reversed_basis)


def impact_of_due_date(proposed: Year) -> Impact:
    filings = Filing.objects.filter(touched_by_due_date(proposed.due), year=proposed.key)
    return _impact(filings, lambda _, basis: replace(basis, year=proposed))


def impact_of_factors(year: ReportingYear, edition: Edition) -> FactorsImpact:
    """What the bills would be if their reports were signed again under these factors."""
    unpriced = []

    def signed_again(filing: Filing, basis: Basis) -> Basis:
        if not has_superseded_factors(filing.statement, edition):
            return basis
        if not all(result.is_worked_out for result in calculate(basis.pounds.report, edition)):
            unpriced.append(filing)
            return basis
        pounds = work_out_pounds(basis.pounds.report, edition)
        fees = price(pounds.billable, basis.fees.schedule)
        history = basis.history
        if len(history.versions) == 1:
            history = history.corrected_by(replace(history.versions[0], lines=fees.lines))
        return replace(basis, pounds=pounds, fees=fees, history=history)

    bills = _impact(year.filings.all(), signed_again).bills
    unsigned = Process.objects.filter(
        source__report__year=year, source__report__signed_edition=None
    )
    lacking = unsigned.exclude(activity__in=["", *(each.code for each in edition.activities)])
    return FactorsImpact(bills, unpriced, lacking.values("source__report").distinct().count())


def impact_of_present_rule() -> Impact:
    filings = Filing.objects.filter(earlier_rule=True)
    return _impact(filings, lambda _, basis: replace(basis, earlier_rule=False))


def _impact(filings: QuerySet[Filing], change: Callable[[Filing, Basis], Basis]) -> Impact:
    return Impact.of(
        bill
        for filing, basis in bases_of(filings)
        for bill in _moved(filing, change(filing, basis))
    )


def _moved(filing: Filing, basis: Basis) -> list[MovedBill]:
    statement = basis.statement
    before = Charged(filing.fee + filing.surcharge, filing.complete, filing.late)
    if (after := Charged.of(statement.bill)) == before or implausibility(statement):
        return []
    return [MovedBill(filing.pk, str(filing.facility), filing.year_id, before, after)]
