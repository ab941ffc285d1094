"""Telling a check that an earlier file had from one that only looks like it."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal

from billing.models import Item
from forms_reports.filing.doubts import bare_number
from forms_reports.filing.references import report_numbers_in

# Banks stop honoring a check after about six months.
LIFE_OF_A_CHECK = timedelta(days=183)


def could_be_one_payer(one: Item, other: Item) -> bool:
    """By the surest thing that both rows give. Farms' checks share numbers and amounts."""
    for ours, theirs in zip(_marks(one), _marks(other), strict=True):
        if ours and theirs:
            return ours == theirs
    return True


def _marks(item: Item) -> tuple[object, ...]:
    # A bank's own wording differs between its exports, so it settles only what has no number.
    wording = "" if item.bare_number else item.reference
    texts = map(bare_number, (item.district_id, item.payer, wording))
    return (set(report_numbers_in(item.reference)), *texts)


class EarlierItems:
    """Those of recorded deposits, then each of this file's as it is added."""

    def __init__(self, items: Sequence[Item]) -> None:
        days = [item.received_on for item in items]
        window = (min(days) - LIFE_OF_A_CHECK, max(days) + LIFE_OF_A_CHECK)
        self._by_check: dict[tuple[str, Decimal], list[Item]] = defaultdict(list)
        self._claimed: set[int] = set()
        wanted = {(item.bare_number, abs(item.amount)) for item in items}
        near = Item.objects.banked().filter(received_on__range=window)
        for item in near.select_related("deposit").defer("note", "shares").iterator(1000):
            if (item.bare_number, abs(item.amount)) in wanted:
                self.add(item)

    def add(self, item: Item) -> None:
        self._by_check[item.bare_number, item.amount].append(item)

    def claim_repeat(self, item: Item) -> Item | None:
        """Each earlier row excuses one row, so two equal payments on one day stay two."""
        for other in self._by_check[item.bare_number, item.amount]:
            is_dated = item.deposit.has_dates and other.deposit.has_dates
            if (
                other.deposit_id != item.deposit_id
                and other.pk not in self._claimed
                and (other.received_on == item.received_on or (item.bare_number and not is_dated))
                and could_be_one_payer(item, other)
            ):
                self._claimed.add(other.pk)
                return other
        return None

    def lookalike(self, item: Item) -> Item | None:
        """The same check on another day or row. One that came back may be deposited again."""
        if not item.bare_number and item.deposit.has_dates:
            return None
        alike, returns = (
            [
                other
                for other in self._by_check[item.bare_number, amount]
                if (item.bare_number or other.deposit_id != item.deposit_id)
                and could_be_one_payer(item, other)
            ]
            for amount in (item.amount, -item.amount)
        )
        return alike[-1] if len(alike) > len(returns) else None
