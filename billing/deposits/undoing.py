"""Undoing one placement, or a whole deposit. The ledger keeps both the entry and its reversal."""

from collections.abc import Sequence

from django.db import transaction

from aer.core.decimals import dollars, total
from aer.core.errors import Refused
from billing.deposits.allocations import (
    TAKEN_BACK,
    Part,
    allocation_of,
    allocations_of,
    latest_payments,
)
from billing.deposits.placing import hold_reports, locked_deposit, log
from billing.models import Deposit, Item, Match, Placement, PlacementKind, Stage
from facilities.models import User
from forms_reports.filing.ledger import restore_payment, reverse_payments
from forms_reports.filing.transitions import require_reason
from forms_reports.models import Payment


@transaction.atomic
def undo_placement(item: Item, placement_pk: int, user: User, reason: str) -> None:
    """Its money is held again. A returned check is undone whole, as it was placed."""
    locked_deposit(item.deposit_id, user)
    reason = require_reason(reason, "it is being undone")
    parts = allocation_of(item).parts
    if not (chosen := [part for part in parts if part.placement.pk == placement_pk]):
        raise Refused("This has already been undone.")
    _undo(parts := parts if item.amount < 0 else chosen, user, reason)
    Item.objects.filter(pk=item.pk).update(match=Match.HELD, note=f"Undone: {reason}")
    amount = dollars(total(part.placement.amount for part in parts))
    log(user, f"Undid the placing of {amount} of {item}: {reason}")


@transaction.atomic
def undo_deposit(deposit: Deposit, user: User, reason: str) -> None:
    """What clerks keyed in stays. The file, or a corrected one, can then be imported again."""
    deposit = locked_deposit(deposit.pk, user)
    if deposit.stage != Stage.RECORDED:
        was_undone = deposit.stage == Stage.UNDONE
        raise Refused(f"This deposit {'is already undone' if was_undone else 'is not recorded'}.")
    reason = require_reason(reason, "the deposit is being undone")
    later = Placement.objects.filter(cancels__deposit=deposit).exclude(item__deposit=deposit)
    if cancellation := later.first():
        raise _came_back(cancellation)
    found = allocations_of(deposit.items.all())
    _undo([part for each in found for part in each.parts], user, reason)
    _hold_repeats_of(deposit)
    Deposit.objects.filter(pk=deposit.pk).update(stage=Stage.UNDONE, undone_because=reason)
    log(user, f"Undid {deposit} from {deposit.name}: {reason}")


def _undo(parts: Sequence[Part], user: User, reason: str) -> None:
    entries = [(part.placement.kind, part.payment) for part in parts if part.payment]
    hold_reports({payment.report_id for _, payment in entries})
    made = {payment.pk: payment for kind, payment in entries if kind == PlacementKind.PAID}
    Placement.objects.filter(pk__in=[part.placement.pk for part in parts]).delete()
    if returned := Placement.objects.filter(kind__in=TAKEN_BACK, payment__in=list(made)).first():
        raise _came_back(returned)
    for kind, payment in entries:
        if kind == PlacementKind.RETURNED and payment.pk not in made:
            _restore(payment, user)
    unreversed = [payment for payment in made.values() if not hasattr(payment, "reversal")]
    reverse_payments(unreversed, user, reason)


def _restore(payment: Payment, user: User) -> None:
    """The check had not come back after all. The deposit that brought it keeps it."""
    alike = Placement.objects.filter(amount=payment.amount).exclude(payment=None)
    latest = latest_payments(list(alike.values_list("payment", flat=True)))
    origins = [key for key, end in latest.items() if end == payment]
    alike.filter(payment__in=origins).update(payment=restore_payment(payment, user))


def _hold_repeats_of(deposit: Deposit) -> None:
    """A later file passed these checks over, and now it alone has them."""
    repeats = Item.objects.filter(repeat_of__deposit=deposit, deposit__stage=Stage.RECORDED)
    heirs: dict[int | None, Item] = {}
    for item in repeats:
        if (heir := heirs.setdefault(item.repeat_of_id, item)) is item:
            item.match, item.repeat_of = Match.HELD, None
            item.note = f"It was first imported in {deposit}, which was undone."
        else:
            item.repeat_of, item.note = heir, f"Already imported as {heir}."
        item.save(update_fields=["match", "note", "repeat_of"])


def _came_back(placement: Placement) -> Refused:
    return Refused(f"The bank has since returned the check, in {placement.item}. Undo that first.")
