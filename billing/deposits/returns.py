"""Finding the check that a negative item takes back."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Q

from aer.core.decimals import total
from billing.deposits.allocations import Allocation, allocations_of, in_no_deposit
from billing.deposits.duplicates import LIFE_OF_A_CHECK, could_be_one_payer
from billing.models import Item, Match
from forms_reports.core.wording import day_text, joined
from forms_reports.filing.payment_warnings import bare_number
from forms_reports.filing.references import report_numbers_in
from forms_reports.models import Payment


@dataclass(frozen=True)
class EarlierCheck:
    """Its ledger entries, and those of its items that are still held, with how much."""

    key: str
    number: str
    received_on: date
    payments: list[Payment]
    held: list[tuple[Item, Decimal]]
    is_likely: bool

    @property
    def amount(self) -> Decimal:
        return total(each.amount for each in self.payments) + total(part for _, part in self.held)

    def __str__(self) -> str:
        places = [f"the {each.report}" for each in self.payments]
        places += [str(item) for item, _ in self.held]
        name = f"check {self.number}" if self.number else "the payment"
        return f"{name} of {day_text(self.received_on)} ({joined(places, '; ')})"


def returned_check(item: Item) -> EarlierCheck | None:
    likely = [check for check in earlier_checks(item) if check.is_likely]
    return likely[0] if len(likely) == 1 else None


def earlier_checks(item: Item) -> list[EarlierCheck]:
    """All of the right amount that have not come back yet."""
    return [each for each in (*_deposited(item), *_keyed(item)) if each.amount == -item.amount]


def _deposited(item: Item) -> Iterator[EarlierCheck]:
    alike = Q(amount=-item.amount) | (Q(bare_number=item.bare_number) & ~Q(bare_number=""))
    rows = Item.objects.banked() | Item.objects.filter(deposit=item.deposit_id)
    rows = rows.filter(alike, amount__gt=0, received_on__range=_window(item))
    # A lockbox gives a check one row for each bill that it pays.
    checks = defaultdict(list)
    for found in allocations_of(rows.exclude(match=Match.REPEAT)):
        row = found.item
        is_whole = row.amount == -item.amount
        checks[row.pk if is_whole else (row.deposit_id, row.received_on)].append(found)
    return (_of_items(found, item) for found in checks.values())


def _of_items(found: list[Allocation], returned: Item) -> EarlierCheck:
    parts = [part for each in found for part in each.parts if not part.came_back]
    payments = [part.payment for part in parts if part.payment and part.counts]
    held = [(each.item, each.held) for each in found if each.held]
    first = found[0].item
    is_named = returned.bare_number or report_numbers_in(returned.reference) or returned.district_id
    is_likely = (
        bool(is_named)
        and returned.bare_number in ("", first.bare_number)
        and any(could_be_one_payer(each.item, returned) for each in found)
    )
    key = f"item-{first.pk}"
    return EarlierCheck(key, first.check_number, first.received_on, payments, held, is_likely)


def _keyed(item: Item) -> Iterator[EarlierCheck]:
    alike = Q(amount=-item.amount)
    if item.bare_number:
        alike |= Q(check_number__icontains=item.bare_number)
    keyed = in_no_deposit().filter(alike, received_on__range=_window(item))
    checks = defaultdict(list)
    for payment in keyed.select_related("reversal", "report__facility"):
        is_whole, number = payment.amount == -item.amount, bare_number(payment.check_number)
        checks[payment.pk if is_whole else (number, payment.received_on)].append(payment)
    named = report_numbers_in(item.reference)
    for payments in checks.values():
        first = payments[0]
        is_likely = (
            bool(item.bare_number or named)
            and item.bare_number in ("", bare_number(first.check_number))
            and any(_could_be_for(each, item, named) for each in payments)
        )
        key = f"payment-{first.pk}"
        yield EarlierCheck(key, first.check_number, first.received_on, payments, [], is_likely)


def _could_be_for(payment: Payment, item: Item, named: list[int]) -> bool:
    if named:
        return payment.report_id in named
    return bare_number(item.district_id) in ("", bare_number(payment.report.facility.district_id))


def _window(item: Item) -> tuple[date, date]:
    return item.received_on - LIFE_OF_A_CHECK, item.received_on
