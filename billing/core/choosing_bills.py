"""Which bills a check pays, judged by its amount."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import combinations

from aer.core.decimals import total

# Past this many bills only one, or all, are tried: some of the others add up by chance.
MOST_COMBINED = 8


def paid_exactly(amount: Decimal, owed: Mapping[int, Decimal]) -> dict[int, Decimal]:
    """The one set of these bills that adds up to the amount. Empty if none does, or several."""
    bills = [key for key, balance in owed.items() if balance > 0]
    sizes = range(1, len(bills) + 1) if len(bills) <= MOST_COMBINED else (1, len(bills))
    fits = [
        some
        for size in sizes
        for some in combinations(bills, size)
        if total(owed[key] for key in some) == amount
    ]
    return {key: owed[key] for key in fits[0]} if len(fits) == 1 else {}


def oldest_first(amount: Decimal, owed: Mapping[int, Decimal]) -> dict[int, Decimal]:
    """Each bill in turn, as far as the amount goes. Whatever is over is left out."""
    shares = {}
    for key, balance in owed.items():
        if (share := min(amount, balance)) > 0:
            shares[key] = share
            amount -= share
    return shares
