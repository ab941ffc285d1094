"""What is added for filing late, or for an amendment that raises the fee."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from aer.core.decimals import ZERO, round_to, total
from emissions.core.editions import Year
from forms_reports.core.history import ReportedFee
from forms_reports.core.ledger import Ledger, Relief
from forms_reports.core.schedules import Surcharges


@dataclass(frozen=True)
class Surcharge:
    """`share` of `base`, on account of something done `days_late` days after the due date."""

    days_late: int
    share: Decimal
    base: Decimal

    @property
    def amount(self) -> Decimal:
        return round_to(self.base * self.share, 2)


def surcharges_on(
    fee: Decimal, versions: Sequence[ReportedFee], ledger: Ledger, year: Year, rules: Surcharges
) -> list[Surcharge]:
    """One for each version, which answers for the dollars of `fee` that it was first to report."""
    original = versions[0]
    days = year.days_late(original.signed_at)
    unpaid = min(original.total(), fee) - _paid_on_time(ledger, original, year.due)
    parts = [Surcharge(days, late_share(days, rules), max(unpaid, ZERO))]
    awaited = list(_first_reported_without_a_rate(versions))
    for position, amendment in enumerate(versions[1:], start=1):
        its_fee = min(amendment.total(), fee)
        highest = max(earlier.total() for earlier in versions[:position])
        waivers = [waiver for waiver in ledger.waivers if waiver.versions <= position]
        charged = total(part.amount for part in parts) - waived(parts, waivers)
        received = ledger.received_before(amendment)
        # Money goes to the highest fee so far, then to surcharges; only the rest is paid ahead.
        # Nobody could have paid a fee that waited for its rate, so that counts as paid.
        paid = max(min(received + total(awaited[:position]), highest), received - charged)
        days = year.days_late(amendment.signed_at)
        share = amendment_share(days, its_fee, paid + awaited[position], rules)
        unpaid = its_fee - max(paid, highest) - awaited[position]
        parts.append(Surcharge(days, share, max(unpaid, ZERO)))
    return parts


def waived(parts: Sequence[Surcharge], waivers: Sequence[Relief]) -> Decimal:
    """Never more than the surcharges that each waiver reaches. Waivers come oldest first."""
    so_far = ZERO
    for waiver in waivers:
        reached = total(part.amount for part in parts[: waiver.versions])
        so_far = reached if waiver.amount is None else min(so_far + waiver.amount, reached)
    return so_far


def late_share(days: int, rules: Surcharges) -> Decimal:
    reached = [step for step in rules.late if step.from_day <= days]
    return max(reached, key=lambda step: step.from_day).share if reached else ZERO


def amendment_share(days: int, fee: Decimal, paid: Decimal, rules: Surcharges) -> Decimal:
    """Nothing is overdue until the due date has passed, so an earlier amendment adds nothing."""
    if not days:
        return ZERO
    if days > rules.amendment_days:
        return rules.late_amendment_share
    return ZERO if paid >= fee * rules.amendment_paid_share else rules.amendment_share


def late_surcharge(balance: Decimal, due: date, filed: date | None, rules: Surcharges) -> Surcharge:
    """On a report file, which has a filing date and no ledger."""
    days = max((filed - due).days, 0) if filed else 0
    return Surcharge(days, late_share(days, rules), max(balance, ZERO))


def _paid_on_time(ledger: Ledger, original: ReportedFee, due: date) -> Decimal:
    """What came by the due date, less what was refunded before the signing."""
    counted = (
        entry.amount
        for entry in ledger.payments
        if (entry.received_on <= due if entry.amount > 0 else entry.came_before(original))
    )
    return max(total(counted), ZERO)


def _first_reported_without_a_rate(versions: Sequence[ReportedFee]) -> Iterator[Decimal]:
    highest: dict[str, Decimal] = {}
    for version in versions:
        rises = {key: max(fee - highest.get(key, ZERO), ZERO) for key, fee in version.lines.items()}
        yield total(rises.get(key, ZERO) for key in version.awaited)
        highest |= {key: highest.get(key, ZERO) + rise for key, rise in rises.items()}
