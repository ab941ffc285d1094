"""From a file's rows to its checks. A lockbox gives a check one row for each bill that it pays."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from aer.core.decimals import total

LONGEST_TEXT = 300


@dataclass(frozen=True)
class Check:
    """One row. One that the bank returned is negative. `received_on` is None without dates.

    One with a `warning` is held, with that as the reason.
    """

    row: int
    sheet: str
    amount: Decimal
    received_on: date | None
    check_number: str
    reference: str
    district_id: str
    payer: str
    warning: str = ""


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


def repeated_amounts(checks: Iterable[Check]) -> dict[Check, list[Check]]:
    """Rows that may each give one check's whole amount, by the check that they would be."""
    groups = defaultdict(list)
    for check in checks:
        if check.check_number and check.amount > 0:
            groups[check.sheet, check.check_number, check.payer, check.received_on].append(check)
    return {
        _as_one(rows, rows[0].amount): rows
        for rows in groups.values()
        if len(rows) > 1 and len({row.amount for row in rows}) == 1 and _name_several_bills(rows)
    }


def counted_once(checks: Iterable[Check], wholes: Mapping[Check, list[Check]]) -> list[Check]:
    """Each of `wholes` takes the place of its rows."""
    firsts = {rows[0]: whole for whole, rows in wholes.items()}
    others = {row for rows in wholes.values() for row in rows[1:]}
    return [firsts.get(check, check) for check in checks if check not in others]


def _which_check(stub: Stub) -> object:
    check = stub.check
    return (check.check_number or [check.row], check.payer, check.received_on, check.amount > 0)


def _are_for_several_bills(checks: list[Check]) -> bool:
    """Without a payer, they may be two farms' checks that share a number."""
    return bool(checks[0].payer) and _name_several_bills(checks)


def _name_several_bills(checks: list[Check]) -> bool:
    return len({(check.reference, check.district_id) for check in checks}) == len(checks)


def _as_one(checks: list[Check], amount: Decimal) -> Check:
    words = [check.reference for check in checks]
    ids = list(dict.fromkeys(check.district_id for check in checks if check.district_id))
    if len(ids) > 1:
        words, ids = [*words, *(f"ID {each}" for each in ids)], []
    reference = " ".join(dict.fromkeys(filter(None, words)))[:LONGEST_TEXT]
    warning = max(check.warning for check in checks)
    return replace(
        checks[0], amount=amount, reference=reference, district_id="".join(ids), warning=warning
    )
