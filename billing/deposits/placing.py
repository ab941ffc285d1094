"""Placing what is held. Each function takes the amount that its page showed as held."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from aer.core.decimals import dollars, total
from aer.core.errors import Refused
from aer.locks import lock
from billing.deposits.allocations import allocation_of, in_no_deposit
from billing.deposits.duplicates import LIFE_OF_A_CHECK
from billing.deposits.returns import EarlierCheck, earlier_checks
from billing.models import Deposit, Item, Placement, PlacementKind, Stage
from emissions.editing import lock_reports
from facilities.models import Duty, LogEntry, User
from forms_reports.filing.ledger import record_payments, reverse_payment
from forms_reports.filing.payment_warnings import bare_number
from forms_reports.filing.tallies import lock_tallies
from forms_reports.filing.transitions import require_reason
from forms_reports.models import Filing, Payment

RETURNED_UNPAID = "The bank returned the check unpaid."


def locked_deposit(pk: int, user: User) -> Deposit:
    """Changes to deposits take turns, or two files could each bring the same check."""
    user.require(Duty.RECORD_MONEY)
    if pk not in lock(Deposit.objects.all()):
        raise Refused("This file has been discarded.")
    return Deposit.objects.get(pk=pk)


def hold_reports(keys: Collection[int]) -> None:
    lock_reports(keys)
    lock_tallies(Filing.objects.filter(pk__in=keys))


@transaction.atomic
def place(item: Item, user: User, shares: Mapping[int, Decimal], held: Decimal) -> None:
    """`shares` has dollars by report. Whatever they leave stays held."""
    _require_held(item, user, held)
    if not shares or min(shares.values()) <= 0:
        raise Refused("Give an amount for at least one report.")
    if (placed := total(shares.values())) > held:
        raise Refused(f"These add up to {dollars(placed)}, but only {dollars(held)} is held.")
    pay([(item, shares)], user, timezone.now())
    log(user, f"Placed {dollars(placed)} of {item}")


@transaction.atomic
def link_keyed_payment(item: Item, user: User, payment_pk: int, held: Decimal) -> None:
    _require_held(item, user, held)
    if not (payment := {each.pk: each for each in keyed_like(item, held)}.get(payment_pk)):
        raise Refused("That entry has been reversed, or belongs to another check.")
    item.placements.create(kind=PlacementKind.KEYED, amount=payment.amount, payment=payment)
    log(user, f"Found {dollars(payment.amount)} of {item} already keyed in")


def keyed_like(item: Item, held: Decimal) -> list[Payment]:
    """The clerks' entries that this check may be, or be part of."""
    window = (item.received_on - LIFE_OF_A_CHECK, item.received_on + LIFE_OF_A_CHECK)
    near = in_no_deposit().filter(reversal=None, received_on__range=window, amount__lte=held)
    alike = near.filter(amount=held)
    if item.bare_number:
        alike |= near.filter(check_number__icontains=item.bare_number)
    return [
        each
        for each in alike.select_related("report__facility")
        if each.amount == held or bare_number(each.check_number) == item.bare_number
    ]


@transaction.atomic
def return_check(item: Item, user: User, key: str, held: Decimal) -> None:
    """`key` is that of one of the item's `earlier_checks`."""
    _require_held(item, user, held)
    check = {each.key: each for each in earlier_checks(item)}.get(key)
    if not check or held != item.amount:
        raise Refused("That check has already come back, or has changed.")
    hold_reports([payment.report_id for payment in check.payments])
    take_back_payment(item, check, user, timezone.now())
    log(user, f"Took back {check} for {item}")


@transaction.atomic
def set_aside(item: Item, user: User, reason: str, held: Decimal) -> None:
    """For money that is no farm's fee, such as interest or a bank's charge."""
    _require_held(item, user, held)
    reason = require_reason(reason, "it is being set aside")
    item.placements.create(kind=PlacementKind.SET_ASIDE, amount=held, reason=reason)
    log(user, f"Set aside {dollars(held)} of {item}: {reason}")


def pay(checks: Sequence[tuple[Item, Mapping[int, Decimal]]], user: User, at: datetime) -> None:
    parts = [(item, report, amount) for item, shares in checks for report, amount in shares.items()]
    unsaved = [
        Payment(
            report_id=report,
            amount=amount,
            check_number=item.check_number,
            received_on=item.received_on,
        )
        for item, report, amount in parts
    ]
    Placement.objects.bulk_create(
        Placement(item=item, kind=PlacementKind.PAID, amount=payment.amount, payment=payment)
        for (item, *_), payment in zip(parts, record_payments(unsaved, user, at=at), strict=True)
    )


def take_back_payment(item: Item, check: EarlierCheck, user: User, at: datetime) -> None:
    """The caller holds the check's reports."""
    for payment in check.payments:
        kind = PlacementKind.REVERSED if hasattr(payment, "reversal") else PlacementKind.RETURNED
        if kind == PlacementKind.RETURNED:
            reverse_payment(payment, user, RETURNED_UNPAID, at=at)
        item.placements.create(kind=kind, amount=-payment.amount, payment=payment)
    for other, amount in check.held:
        item.placements.create(kind=PlacementKind.CANCELS, amount=-amount, cancels=other)


def log(user: User, text: str) -> None:
    LogEntry.objects.create(user=user, text=text, internal=True)


def _require_held(item: Item, user: User, shown: Decimal) -> None:
    if locked_deposit(item.deposit_id, user).stage != Stage.RECORDED:
        raise Refused("This check's deposit is not recorded.")
    if not (held := allocation_of(item).held):
        raise Refused("Nothing of this check is held any more.")
    if held != shown:
        raise Refused(f"This check has changed since the page was opened: {dollars(held)} is held.")
