"""Every figure on every form of one report. Pages, PDFs and exports only format this.

    report data -> pounds -> fees -> [signed, and stored] -> settlement

What happens after signing starts from the stored figures, and runs no step to their left.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Self

from aer.core.decimals import POUNDS_PER_TON, ZERO, round_to
from emissions.core.calculation import Emission, ProcessResult
from emissions.core.editions import Edition, Year
from emissions.core.report import Installments, ReportData
from forms_reports.core.fees import NOTHING, CriteriaFee, Fees, FlatToxicFees, ToxicFee, price
from forms_reports.core.history import History
from forms_reports.core.ledger import Ledger
from forms_reports.core.pounds import (
    BForm,
    FormRow,
    Pounds,
    work_out_pounds,
)
from forms_reports.core.schedules import Schedule
from forms_reports.core.settlement import Rule, Settlement, settle
from forms_reports.core.surcharges import Surcharge, late_surcharge, surcharges_on


@dataclass(frozen=True)
class Bill:
    """Lines 1 to 8 of Form S. While rates are `missing`, amounts add the lines with one.

    `surcharge` is what is left after any part `waived`. A report file's bill has no `history`.
    """

    criteria: Decimal
    toxics: Decimal
    total: Decimal
    balance: Decimal
    late: Surcharge
    amendments: tuple[Surcharge, ...]
    surcharge: Decimal
    amount_due: Decimal
    missing: tuple[str, ...]
    other_payments: Decimal = ZERO
    waived: Decimal = ZERO
    written_off: Decimal = ZERO
    history: History | None = field(default=None, compare=False, repr=False)

    @property
    def complete(self) -> bool:
        return not self.missing


@dataclass(frozen=True)
class Statement:
    """Holds its own inputs, so a stored statement needs nothing else to be printed or explained."""

    report: ReportData
    year: Year
    edition: Edition
    schedule: Schedule
    b_forms: dict[str, BForm]
    pounds: dict[str, Decimal]
    permitted_tons: dict[str, Decimal]
    non_permitted_tons: dict[str, Decimal]
    criteria_fees: tuple[CriteriaFee, ...]
    toxic_fees: tuple[ToxicFee, ...]
    flat_toxic_fees: FlatToxicFees | None
    bill: Bill

    @property
    def rows(self) -> list[FormRow]:
        return [row for form in self.b_forms.values() for row in form.rows]

    @property
    def results(self) -> list[ProcessResult]:
        return [row.result for row in self.rows]

    @property
    def toxic_rows(self) -> list[tuple[FormRow, Emission]]:
        """Form TAC."""
        return [(row, emission) for row in self.rows for emission in row.result.toxics]

    def tons(self, key: str) -> Decimal:
        """Form C's line 7 and Form CU's together. Ammonia, which is on neither, from pounds."""
        if key == "NH3":
            return round_to(self.pounds.get(key, ZERO) / POUNDS_PER_TON, 2)
        return self.permitted_tons.get(key, NOTHING) + self.non_permitted_tons.get(key, NOTHING)

    @property
    def stored_pounds(self) -> Pounds:
        tons = self.permitted_tons, self.non_permitted_tons
        return Pounds(self.report, self.edition, self.b_forms, self.pounds, *tons)

    @property
    def stored_fees(self) -> Fees:
        return Fees(self.schedule, self.criteria_fees, self.toxic_fees, self.flat_toxic_fees)

    def with_money(self, installments: Installments, paid: Decimal, written_off: Decimal) -> Self:
        """Lines 4 to 8 once so much has been paid in all, installments included."""
        balance = self.bill.total - paid
        bill = replace(
            self.bill,
            balance=balance,
            amount_due=balance + self.bill.surcharge - written_off,
            other_payments=paid - installments.criteria - installments.toxics,
            written_off=written_off,
        )
        return replace(self, report=self.report.but(installments=installments), bill=bill)


def build_statement(
    report: ReportData,
    year: Year,
    edition: Edition,
    schedule: Schedule,
    amendments: Sequence[Surcharge] = (),
    late_on_at_most: Decimal | None = None,
    *,
    known: Sequence[ProcessResult] = (),
) -> Statement:
    """All three steps for a report file, whose installments count as received by the due date.

    For an amended report, `amendments` are the surcharges that its amendments brought on, and
    `late_on_at_most` is the fee first filed. `known` is ignored, as in `calculate`.
    """
    pounds = work_out_pounds(report, edition)
    fees = price(pounds.billable, schedule)
    paid = report.installments.criteria + report.installments.toxics
    late_fee = fees.total if late_on_at_most is None else min(fees.total, late_on_at_most)
    late = late_surcharge(late_fee - paid, year.due, report.submitted_on, schedule.surcharges)
    unpaid = _statement(pounds, fees, year, Settlement(late, tuple(amendments)), None)
    return unpaid.with_money(report.installments, paid, ZERO)


def settled_statement(
    pounds: Pounds,
    fees: Fees,
    history: History,
    ledger: Ledger,
    year: Year,
    rule: Rule = surcharges_on,
) -> Statement:
    """The last step alone. `year` has the due date that holds for this farm."""
    ledger = ledger.priced(pounds.billable, fees)
    settlement = settle(fees.total, history.versions, ledger, year, fees.schedule.surcharges, rule)
    filed = pounds.report.but(submitted_on=history.versions[0].signed_at.date())
    year = year.but(edition=pounds.edition.key)
    unpaid = _statement(replace(pounds, report=filed), fees, year, settlement, history)
    return unpaid.with_money(ledger.installments, ledger.paid, settlement.written_off)


def _statement(
    pounds: Pounds, fees: Fees, year: Year, settlement: Settlement, history: History | None
) -> Statement:
    fee, criteria, surcharge = fees.total, fees.criteria, settlement.surcharge
    return Statement(
        report=pounds.report,
        year=year,
        edition=pounds.edition,
        schedule=fees.schedule,
        b_forms=pounds.b_forms,
        pounds=pounds.by_pollutant,
        permitted_tons=pounds.permitted_tons,
        non_permitted_tons=pounds.non_permitted_tons,
        criteria_fees=fees.criteria_fees,
        toxic_fees=fees.toxic_fees,
        flat_toxic_fees=fees.flat_toxic_fees,
        bill=Bill(
            criteria=criteria,
            toxics=fee - criteria,
            total=fee,
            balance=fee,
            late=settlement.late,
            amendments=settlement.amendments,
            surcharge=surcharge,
            amount_due=fee + surcharge,
            missing=fees.missing,
            waived=settlement.waived,
            history=history,
        ),
    )
