from dataclasses import dataclass
from decimal import Decimal

from aer.core.decimals import ZERO, dollars
from forms_reports.models import Filing


@dataclass(frozen=True)
class Balance:
    """Nothing is billed until a report is signed. Unless `complete`, more waits for a rate."""

    paid: Decimal
    fee: Decimal = ZERO
    surcharge: Decimal = ZERO
    billed: bool = False
    complete: bool = True
    illustrative: bool = False

    @classmethod
    def of(cls, filing: Filing) -> "Balance":
        return cls(
            filing.paid, filing.fee, filing.surcharge, True, filing.complete, filing.illustrative
        )

    @property
    def amount(self) -> Decimal:
        """Negative for a credit."""
        return self.fee + self.surcharge - self.paid

    @property
    def owed(self) -> Decimal:
        return max(self.amount, ZERO)

    @property
    def credit(self) -> Decimal:
        return max(-self.amount, ZERO)

    def __str__(self) -> str:
        if self.owed:
            words = f"{'' if self.complete else 'At least '}{dollars(self.owed)} to pay"
        elif not self.complete:
            words = "Fee not set yet"
        elif self.credit:
            words = f"{dollars(self.credit)} credit"
        else:
            words = "Paid in full" if self.paid else "Nothing to pay"
        return f"{words} (illustrative rates)" if self.illustrative else words
