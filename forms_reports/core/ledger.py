"""The money and the relief on one report's account. Nothing that was reversed is here."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from typing import Protocol, Self

from aer.core.decimals import ZERO, total
from aer.core.documents import Citation, Standing
from aer.core.messages import Message
from emissions.core.editions import Year
from emissions.core.report import Installments
from forms_reports.core.fees import Fees, price
from forms_reports.core.pounds import Billable

EXTENSION = Citation(
    source=Message("Extension granted to this facility"), standing=Standing.PUBLISHED
)


class HasSigningTime(Protocol):
    @property
    def signed_at(self) -> datetime: ...

    @property
    def posted(self) -> bool: ...


@dataclass(frozen=True)
class Paid:
    """A refund's amount is negative. An installment's `kind` is `criteria` or `toxics`."""

    amount: Decimal
    received_on: date
    recorded_at: datetime
    kind: str = "payment"

    def came_before(self, version: HasSigningTime) -> bool:
        """A check dated by a postmark came in the same envelope, however late it is recorded."""
        if version.posted:
            return self.received_on <= version.signed_at.date()
        return self.came_by(version.signed_at)

    def came_by(self, moment: datetime) -> bool:
        """On the day itself, only the order in which they were recorded can tell."""
        return (self.received_on, self.recorded_at) <= (moment.date(), moment)


@dataclass(frozen=True)
class Relief:
    """A waiver or a write-off. It reaches only the `versions` that had been signed by then.

    A waiver with no `amount` is the whole of what they come to.
    """

    amount: Decimal | None
    versions: int


@dataclass(frozen=True)
class WriteOff(Relief):
    """It reaches only the fee on `billable`, the pounds that were in force when it was made.

    Other pounds have been in force since `replaced_at`. `fee` is set by `priced`.
    """

    billable: Billable | None = None
    replaced_at: datetime | None = None
    fee: Decimal | None = None

    def priced(self, billable: Billable, fees: Fees) -> Self:
        """At the rates of the bill in force, whose pounds and fees these are."""
        if self.billable and self.billable != billable:
            fees = price(self.billable, fees.schedule)
        return replace(self, fee=fees.total)


@dataclass(frozen=True)
class Ledger:
    payments: tuple[Paid, ...] = ()
    waivers: tuple[Relief, ...] = ()
    write_offs: tuple[WriteOff, ...] = ()
    extended_to: date | None = None

    @property
    def paid(self) -> Decimal:
        return total(payment.amount for payment in self.payments)

    @property
    def installments(self) -> Installments:
        """Lines 4 and 5 of Form S. Refunds come off other payments first, and then off these."""
        criteria, toxics = self.paid_as("criteria"), self.paid_as("toxics")
        left = max(self.paid, ZERO)
        criteria = min(criteria, left)
        return Installments.model_construct(criteria=criteria, toxics=min(toxics, left - criteria))

    def paid_as(self, kind: str) -> Decimal:
        return total(payment.amount for payment in self.payments if payment.kind == kind)

    def received_before(self, version: HasSigningTime) -> Decimal:
        return total(payment.amount for payment in self.payments if payment.came_before(version))

    def received_by(self, moment: datetime) -> Decimal:
        return total(payment.amount for payment in self.payments if payment.came_by(moment))

    def priced(self, billable: Billable, fees: Fees) -> Self:
        return replace(self, write_offs=tuple(w.priced(billable, fees) for w in self.write_offs))

    def year_due(self, years: Iterable[Year]) -> Year:
        """Whichever falls due last, or this farm's extension if that is later still."""
        year = max(years, key=lambda year: year.deadline)
        if self.extended_to and self.extended_to > year.due:
            return year.but(due=self.extended_to, citation=EXTENSION)
        return year
