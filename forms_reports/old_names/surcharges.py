from datetime import date
from decimal import Decimal

from aer.core.decimals import ZERO
from forms_reports.core.schedules import Surcharges
from forms_reports.core.surcharges import Surcharge, amendment_share


def amendment_surcharge(
    earlier_fee: Decimal, fee: Decimal, paid: Decimal, due: date, amended: date, rules: Surcharges
) -> Surcharge:
    """On the one amendment of a report that was filed on time."""
    days = max((amended - due).days, 0)
    share = amendment_share(days, fee, paid, rules) if fee > earlier_fee else ZERO
    return Surcharge(days, share, max(fee - max(paid, earlier_fee), ZERO))
