"""The last step of a statement: from stored fees, money and dates to what is owed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from aer.core.decimals import ZERO
from emissions.core.editions import Year
from forms_reports.core.fees import known_total
from forms_reports.core.history import ReportedFee
from forms_reports.core.ledger import Ledger
from forms_reports.core.schedules import Surcharges
from forms_reports.core.surcharges import Surcharge, surcharges_on, waived

Rule = Callable[[Decimal, Sequence[ReportedFee], Ledger, Year, Surcharges], list[Surcharge]]


@dataclass(frozen=True)
class Settlement:
    """`amendments` holds the surcharges that come to something."""

    late: Surcharge
    amendments: tuple[Surcharge, ...] = ()
    waived: Decimal = ZERO
    written_off: Decimal = ZERO

    @property
    def surcharge(self) -> Decimal:
        return known_total(part.amount for part in (self.late, *self.amendments)) - self.waived


def settle(
    fee: Decimal,
    versions: Sequence[ReportedFee],
    ledger: Ledger,
    year: Year,
    shares: Surcharges,
    rule: Rule = surcharges_on,
) -> Settlement:
    """`fee` is the one in force: the last version's, or the district's after an audit."""

    def surcharges_at(fee: Decimal) -> list[Surcharge]:
        return rule(fee, versions, ledger, year, shares)

    parts = surcharges_at(fee)
    return Settlement(
        late=parts[0],
        amendments=tuple(part for part in parts[1:] if part.amount),
        waived=waived(parts, ledger.waivers),
        written_off=_written_off(fee, versions, ledger, surcharges_at),
    )


def _written_off(
    fee: Decimal,
    versions: Sequence[ReportedFee],
    ledger: Ledger,
    surcharges_at: Callable[[Decimal], list[Surcharge]],
) -> Decimal:
    """A write-off shrinks with the debt: it never makes a credit, or pays for a later charge.

    Money that comes after such a charge goes to that charge first.
    """

    def owed(billed: Decimal, reached: int, paid: Decimal) -> Decimal:
        parts = surcharges_at(billed)[:reached]
        surcharges = known_total(part.amount for part in parts) - waived(parts, ledger.waivers)
        return max(billed + surcharges - paid, ZERO)

    so_far = ZERO
    for write_off in ledger.write_offs:
        reached = write_off.versions
        its_fee = fee if write_off.fee is None else min(write_off.fee, fee)
        if its_fee < fee:
            charged_at = write_off.replaced_at
        else:  # A later version can still add a surcharge.
            charged_at = versions[reached].signed_at if reached < len(versions) else None
        received = min(ledger.received_by(charged_at), ledger.paid) if charged_at else ledger.paid
        debt = min(owed(fee, len(versions), ledger.paid), owed(its_fee, reached, received))
        so_far = max(so_far, min(so_far + (write_off.amount or ZERO), debt))
    return so_far
