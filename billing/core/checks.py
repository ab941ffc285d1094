"""From a file's rows to its checks. A lockbox gives a check one row for each bill that it pays."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from aer.core.decimals import total

LONGEST_TEXT = 300


@dataclass(frozen=True)
class Check:
    """One row. One that the bank returned is negative. `received_on` is None without dates."""

    row: int
    sheet: str
    amount: Decimal
    received_on: date | None
    check_number: str
    reference: str
    district_id: str
    payer: str


class Stub(NamedTuple):
    """`paid` is the money that the row says came, which an invoice's amount need not be."""

    check: Check
    paid: Decimal | None


def checks_of(stubs: Iterable[Stub], *, repeats_whole: bool) -> Iterator[Check]:
    """Counts each check's money once. With `repeats_whole`, `paid` is always the whole check."""
    for _, group in groupby(stubs, _which_check):
        rows = list(group)
        checks = [row.check for row in rows]
        paid = [row.paid for row in rows if row.paid is not None]
        is_repeated = repeats_whole and len(set(paid)) == 1 and _are_for_several_bills(checks)
        if not paid or total(check.amount for check in checks) == paid[0]:
            yield from checks
        elif len(paid) == 1 or is_repeated:
            yield from [_as_one(checks, paid[0])] if paid[0] else []
        else:
            yield from (replace(row.check, amount=row.paid) for row in rows if row.paid)


def _which_check(stub: Stub) -> object:
    check = stub.check
    return (check.check_number or [check.row], check.payer, check.received_on, check.amount > 0)


def _are_for_several_bills(checks: list[Check]) -> bool:
    """Without a payer, they may be two farms' checks that share a number."""
    bills = {(check.reference, check.district_id) for check in checks}
    return bool(checks[0].payer) and len(bills) == len(checks)


def _as_one(checks: list[Check], amount: Decimal) -> Check:
    words = [check.reference for check in checks]
    ids = list(dict.fromkeys(check.district_id for check in checks if check.district_id))
    if len(ids) > 1:
        words, ids = [*words, *(f"ID {each}" for each in ids)], []
    reference = " ".join(dict.fromkeys(filter(None, words)))[:LONGEST_TEXT]
    return replace(checks[0], amount=amount, reference=reference, district_id="".join(ids))
