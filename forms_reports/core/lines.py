"""The numbered lines of Form S, each with whether every rate that it needs is set."""

from dataclasses import dataclass
from decimal import Decimal

from aer.core.messages import Message
from forms_reports.core.statement import Statement
from forms_reports.core.wording import fee_text, joined


@dataclass(frozen=True)
class FeeLine:
    number: int
    label: str
    amount: Decimal
    is_complete: bool = True
    short_label: str = ""

    @property
    def title(self) -> str:
        return joined([str(self.number), self.label], ". ")

    @property
    def text(self) -> str:
        return fee_text(self.amount, self.is_complete)

    @property
    def working(self) -> str:
        return f"line.{self.number}"


def toxics_are_priced(statement: Statement) -> bool:
    return not any(line.key in statement.bill.missing for line in statement.toxic_fees)


def unnumbered_lines(statement: Statement) -> dict[int, tuple[str, Decimal]]:
    """What the district's form has no line for, by the number of the line that it comes off."""
    bill = statement.bill
    lines = {
        6: (Message("Other payments, less refunds"), bill.other_payments),
        8: (Message("Written off by the district"), bill.written_off),
    }
    return {number: line for number, line in lines.items() if line[1]}


def fee_lines(statement: Statement) -> dict[int, FeeLine]:
    bill, paid = statement.bill, statement.report.installments
    criteria_are_priced = all(line.fee is not None for line in statement.criteria_fees)
    is_surcharged = any(part.share for part in (bill.late, *bill.amendments))
    total, balance, due = Message("Total fees due"), Message("Balance due"), Message("Amount due")
    total_label = Message("Total fees due (line 1 + line 2)")
    balance_label = (
        Message("Balance due (line 3 − line 4 − line 5 − other payments)")
        if bill.other_payments
        else Message("Balance due (line 3 − line 4 − line 5)")
    )
    due_label = (
        Message("Amount due (line 6 + line 7 − written off)")
        if bill.written_off
        else Message("Amount due (line 6 + line 7)")
    )
    lines = (
        FeeLine(1, Message("Fees for all criteria pollutants"), bill.criteria, criteria_are_priced),
        FeeLine(
            2, Message("Fees for toxics, from Form TACS"), bill.toxics, toxics_are_priced(statement)
        ),
        FeeLine(3, total_label, bill.total, bill.complete, total),
        FeeLine(4, Message("Installments paid for criteria pollutants"), paid.criteria),
        FeeLine(5, Message("Installments paid for toxics"), paid.toxics),
        FeeLine(6, balance_label, bill.balance, bill.complete, balance),
        FeeLine(
            7, Message("Late payment surcharge"), bill.surcharge, bill.complete or not is_surcharged
        ),
        FeeLine(8, due_label, bill.amount_due, bill.complete, due),
    )
    return {line.number: line for line in lines}
