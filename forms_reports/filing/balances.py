from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext

from aer.core.decimals import ZERO, dollars
from aer.core.messages import Message
from forms_reports.core.statement import Statement
from forms_reports.models import Filing


def paid_ahead(amount: Decimal) -> str:
    return gettext("%(amount)s paid ahead") % {"amount": dollars(amount)}


@dataclass(frozen=True)
class Balance:
    """Nothing is billed until a report is signed. Unless `complete`, more waits for a rate."""

    paid: Decimal
    fee: Decimal = ZERO
    surcharge: Decimal = ZERO
    billed: bool = False
    complete: bool = True
    illustrative: bool = False
    written_off: Decimal = ZERO

    @classmethod
    def of(cls, filing: Filing) -> "Balance":
        return cls(
            filing.paid,
            filing.fee,
            filing.surcharge,
            True,
            filing.complete,
            filing.illustrative,
            filing.written_off,
        )

    @classmethod
    def of_statement(cls, statement: Statement) -> "Balance":
        bill, illustrative = statement.bill, statement.schedule.is_illustrative
        paid = bill.total - bill.balance
        return cls(
            paid, bill.total, bill.surcharge, True, bill.complete, illustrative, bill.written_off
        )

    @property
    def amount(self) -> Decimal:
        """Negative for a credit."""
        return self.fee + self.surcharge - self.paid - self.written_off

    @property
    def owed(self) -> Decimal:
        return max(self.amount, ZERO)

    @property
    def credit(self) -> Decimal:
        """Money that waits for a rate is no credit: the fee may yet take all of it."""
        return max(-self.amount, ZERO) if self.complete else ZERO

    @property
    def ahead(self) -> Decimal:
        """What is paid toward a fee that is not known yet."""
        return ZERO if self.billed and self.complete else max(-self.amount, ZERO)

    def __str__(self) -> str:
        if self.owed:
            amount = dollars(self.owed)
            words = (
                Message("{amount} to pay", amount=amount)
                if self.complete
                else Message("At least {amount} to pay", amount=amount)
            )
        elif not self.complete:
            words = Message("Fee not set yet")
        elif self.credit:
            words = Message("{credit} credit", credit=dollars(self.credit))
        elif self.written_off:
            words = Message("Written off")
        else:
            words = Message("Paid in full") if self.paid else Message("Nothing to pay")
        return Message("{words} (illustrative rates)", words=words) if self.illustrative else words
