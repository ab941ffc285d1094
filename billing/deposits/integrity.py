"""Each deposit against the ledger, for `aer verify`."""

from collections import Counter
from collections.abc import Iterator

from aer.core.decimals import ZERO, dollars
from billing.deposits.allocations import TAKEN_BACK, Allocation, allocations_of
from billing.models import Deposit, Match, Placement, PlacementKind, Stage


def deposit_faults() -> Iterator[str]:
    claims: Counter[tuple[int, bool]] = Counter()
    for deposit in Deposit.objects.filter(stage=Stage.RECORDED).order_by("pk"):
        accounted, rows = ZERO, 0
        for found in allocations_of(deposit.items.all()):
            yield from _item_faults(found)
            entries = [(p.payment, p.placement.kind in TAKEN_BACK) for p in found.parts if p.counts]
            for payment, is_return in entries:
                if payment:
                    claims[payment.pk, is_return] += 1
                    accounted += -payment.amount if is_return else payment.amount
            is_repeat = found.item.match == Match.REPEAT
            accounted += found.item.amount if is_repeat else found.held + found.set_aside
            rows += 1
        if (accounted, rows) != (deposit.total, deposit.count):
            yield (
                f"Deposit {deposit.pk} is {dollars(deposit.total)} in {deposit.count} rows, but "
                f"its ledger entries and what is held, set aside or repeated come to "
                f"{dollars(accounted)} in {rows}"
            )
    for (key, _), count in claims.items():
        if count > 1:
            yield f"Payment {key} is counted in {count} rows of deposits"
    for stray in Placement.objects.exclude(item__deposit__stage=Stage.RECORDED):
        yield f"Money of {stray.item} is placed, but that deposit is not recorded"


def _item_faults(found: Allocation) -> Iterator[str]:
    item = found.item
    if found.held * item.amount < 0:
        yield f"More than the {dollars(item.amount)} of {item} is placed"
    first = item.repeat_of
    if item.match == Match.REPEAT and not (first and first.amount == item.amount):
        yield f"No earlier row has the {dollars(item.amount)} that {item} repeats"
    for part in found.parts:
        if part.placement.kind in TAKEN_BACK and not part.is_reversed:
            yield f"The check that came back in {item} is still in the ledger"
        is_ours = part.placement.kind == PlacementKind.PAID
        if is_ours and part.payment and part.payment.received_on != item.received_on:
            yield f"Payment {part.payment.pk} does not have the date of {item}"
