"""Where each item's money is now.

This is read from the ledger and never stored, since staff also move and reverse payments there.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from django.db.models import F, Q, QuerySet, Sum

from aer.core.decimals import ZERO, total
from billing.models import Item, Match, Placement, PlacementKind
from forms_reports.models import Payment

TAKEN_BACK = (PlacementKind.RETURNED, PlacementKind.REVERSED)
READ_AT_ONCE = 500


@dataclass(frozen=True)
class Part:
    """A placement, with its `payment` where that is now, after any moves."""

    placement: Placement
    payment: Payment | None
    came_back: bool

    @property
    def is_reversed(self) -> bool:
        return hasattr(self.payment, "reversal")

    @property
    def counts(self) -> bool:
        """A payment that staff reversed leaves its money held, until the bank takes it back."""
        return self.came_back or not self.is_reversed


@dataclass
class Allocation:
    """`cancelled` is what the bank took back while it was held."""

    item: Item
    parts: list[Part] = field(default_factory=list)
    cancelled: Decimal = ZERO

    @property
    def held(self) -> Decimal:
        if self.item.match == Match.REPEAT:
            return ZERO
        return self.item.amount - self.cancelled - self.placed(*PlacementKind)

    @property
    def in_ledger(self) -> Decimal:
        return self.placed(PlacementKind.PAID, PlacementKind.KEYED, *TAKEN_BACK)

    @property
    def set_aside(self) -> Decimal:
        return self.cancelled + self.placed(PlacementKind.SET_ASIDE, PlacementKind.CANCELS)

    def placed(self, *kinds: PlacementKind) -> Decimal:
        return total(
            p.placement.amount for p in self.parts if p.counts and p.placement.kind in kinds
        )


def allocations_of(items: QuerySet[Item]) -> Iterator[Allocation]:
    keys = list(items.values_list("pk", flat=True))
    for start in range(0, len(keys), READ_AT_ONCE):
        batch = keys[start : start + READ_AT_ONCE]
        rows = Item.objects.select_related("deposit").in_bulk(batch)
        found = {key: Allocation(rows[key]) for key in batch if key in rows}
        either = Placement.objects.filter(Q(item__in=batch) | Q(cancels__in=batch))
        placements = list(either.select_related("cancels"))
        payments = latest_payments([each.payment_id for each in placements if each.payment_id])
        returns = Placement.objects.filter(kind__in=TAKEN_BACK, payment__in=payments.values())
        returned = set(returns.values_list("payment", flat=True))
        for placement in placements:
            payment = payments.get(placement.payment_id or 0)
            if own := found.get(placement.item_id):
                own.parts.append(Part(placement, payment, bool(payment and payment.pk in returned)))
            if cancelled := found.get(placement.cancels_id or 0):
                cancelled.cancelled -= placement.amount
        yield from found.values()


def allocation_of(item: Item) -> Allocation:
    return next(allocations_of(Item.objects.filter(pk=item.pk)))


def held_items(items: QuerySet[Item]) -> list[Allocation]:
    banked = items & Item.objects.banked()
    sums = banked.annotate(placed=Sum("placements__amount", default=0))
    unplaced = sums.exclude(placed=F("amount")).values("pk")
    touched = Placement.objects.filter(payment__reversal__isnull=False).values("item")
    likely = banked.filter(Q(pk__in=unplaced) | Q(pk__in=touched))
    return [found for found in allocations_of(likely) if found.held]


def latest_payments(keys: Collection[int]) -> dict[int, Payment]:
    """For each of these payments, itself or what it became when it was last moved."""
    payments = Payment.objects.select_related("reversal", "report__facility")
    latest = payments.in_bulk(keys)
    while True:
        ends = defaultdict(list)
        for key, payment in latest.items():
            if hasattr(payment, "reversal"):
                ends[payment.pk].append(key)
        if not (moved := list(payments.filter(moved_from__in=list(ends)))):
            return latest
        for payment in moved:
            latest |= dict.fromkeys(ends[payment.moved_from_id or 0], payment)


def in_no_deposit() -> QuerySet[Payment]:
    """The payments that a clerk keyed in, and that no bank file has claimed."""
    moved = Placement.objects.filter(payment__moved_to__isnull=False)
    ends = latest_payments(list(moved.values_list("payment", flat=True))).values()
    unclaimed = Payment.objects.filter(amount__gt=0, placements=None, moved_to=None)
    return unclaimed.exclude(pk__in=[payment.pk for payment in ends])
