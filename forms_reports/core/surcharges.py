"""What is added for filing late, or for an amendment that raises the fee."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from aer.core.decimals import ZERO, round_to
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


def late_surcharge(balance: Decimal, due: date, filed: date | None, rules: Surcharges) -> Surcharge:
    days = max((filed - due).days, 0) if filed else 0
    reached = [step for step in rules.late if step.from_day <= days]
    share = max(reached, key=lambda step: step.from_day).share if reached else ZERO
    return Surcharge(days, share, max(balance, ZERO))


def amendment_surcharge(
    earlier_fee: Decimal, fee: Decimal, paid: Decimal, due: date, amended: date, rules: Surcharges
) -> Surcharge:
    """Nothing is overdue until the due date has passed, so an earlier amendment adds nothing."""
    days = max((amended - due).days, 0)
    if fee <= earlier_fee or not days:
        share = ZERO
    elif days > rules.amendment_days:
        share = rules.late_amendment_share
    else:
        share = ZERO if paid >= fee * rules.amendment_paid_share else rules.amendment_share
    return Surcharge(days, share, max(fee - paid, ZERO))
