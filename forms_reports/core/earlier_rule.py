"""The surcharge rule of release 1.0, which a bill keeps until staff apply the present one."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from aer.core.decimals import ZERO, total
from emissions.core.editions import Year
from forms_reports.core.history import ReportedFee
from forms_reports.core.ledger import Ledger
from forms_reports.core.schedules import Surcharges
from forms_reports.core.surcharges import Surcharge, amendment_share, late_share


def earlier_surcharges_on(
    fee: Decimal, versions: Sequence[ReportedFee], ledger: Ledger, year: Year, rules: Surcharges
) -> list[Surcharge]:
    """Only installments lower a late surcharge, and an amendment pays on all that is unpaid."""
    original = versions[0]
    days = year.days_late(original.signed_at)
    unpaid = min(original.total(), fee) - ledger.paid_as("criteria") - ledger.paid_as("toxics")
    parts = [Surcharge(days, late_share(days, rules), max(unpaid, ZERO))]
    surcharged_up_to = original.total() if parts[0].amount else ZERO
    for earlier, amendment in pairwise(versions):
        earlier_fee, its_fee = earlier.total(amendment.awaited), amendment.total(amendment.awaited)
        awaited = earlier_fee - earlier.total(amendment.awaited + original.awaited)
        received, charged = ledger.received_before(amendment), total(p.amount for p in parts)
        paid = max(min(received + awaited, earlier_fee), received - charged)
        days = year.days_late(amendment.signed_at)
        share = amendment_share(days, its_fee, paid, rules) if its_fee > earlier_fee else ZERO
        unpaid = min(its_fee, fee) - max(paid, surcharged_up_to)
        parts.append(Surcharge(days, share, max(unpaid, ZERO)))
        if parts[-1].amount:
            surcharged_up_to = its_fee
    return parts
