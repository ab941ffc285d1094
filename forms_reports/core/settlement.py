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
    parts = rule(fee, versions, ledger, year, shares)
    return Settlement(
        late=parts[0],
        amendments=tuple(part for part in parts[1:] if part.amount),
        waived=waived(parts, ledger.waivers),
        written_off=_written_off(fee, versions, parts, ledger),
    )


def _written_off(
    fee: Decimal, versions: Sequence[ReportedFee], parts: Sequence[Surcharge], ledger: Ledger
) -> Decimal:
    """A write-off shrinks with the debt: it never makes a credit, or pays for a later amendment."""

    def owed(billed: Decimal, parts: Sequence[Surcharge], paid: Decimal) -> Decimal:
        surcharges = known_total(part.amount for part in parts) - waived(parts, ledger.waivers)
        return max(billed + surcharges - paid, ZERO)

    so_far = ZERO
    for write_off in ledger.write_offs:
        reached = write_off.versions
        debt = owed(fee, parts, ledger.paid)
        if reached < len(versions):
            # Only what a later version added is beyond it. An audit's rise was nobody's.
            added = max(versions[-1].total() - versions[reached - 1].total(), ZERO)
            received = min(ledger.received_before(versions[reached]), ledger.paid)
            debt = min(debt, owed(fee - added, parts[:reached], received))
        so_far = max(so_far, min(so_far + (write_off.amount or ZERO), debt))
    return so_far
