"""Telling a check that an earlier file had from one that only looks like it."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal

from billing.models import Item
from forms_reports.filing.payment_warnings import bare_number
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
        # Without dates, a check that came back may be the old row or a second deposit of it.
        is_unmistakable = item.bare_number and not self._opposites(item)
        for other in self._by_check[item.bare_number, item.amount]:
            is_same_day = other.received_on == item.received_on
            if (
                other.deposit_id != item.deposit_id
                and other.pk not in self._claimed
                and (is_same_day or (is_unmistakable and not _are_dated(item, other)))
                and could_be_one_payer(item, other)
                and (other.warning or not item.warning)  # A new warning is news.
            ):
                self._claimed.add(other.pk)
                return other
        return None

    def lookalike(self, item: Item) -> Item | None:
        """The same check on another day or row. One that came back may be deposited again."""
        alike = [
            other
            for other in self._by_check[item.bare_number, item.amount]
            if _looks_like(item, other)
        ]
        if not alike or (item.deposit.has_dates and len(alike) <= self._excused(item)):
            return None
        return alike[-1]

    def _excused(self, item: Item) -> int:
        """A check can be deposited once more than it came back, and come back once for each."""
        return len(self._opposites(item)) - (item.amount < 0)

    def _opposites(self, item: Item) -> list[Item]:
        others = self._by_check[item.bare_number, -item.amount]
        return [other for other in others if could_be_one_payer(item, other)]


def _are_dated(one: Item, other: Item) -> bool:
    return one.deposit.has_dates and other.deposit.has_dates


def _looks_like(item: Item, other: Item) -> bool:
    is_earlier_file = other.deposit_id != item.deposit_id
    if not item.bare_number:
        return is_earlier_file and not _are_dated(item, other) and could_be_one_payer(item, other)
    # Someone may have mended the reference or the ID, and uploaded the file again.
    is_same_name = bool(item.payer) and bare_number(item.payer) == bare_number(other.payer)
    return could_be_one_payer(item, other) or (is_earlier_file and is_same_name)
