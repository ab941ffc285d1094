"""Reading, rounding and printing exact decimals. All rounding is half up."""

import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache

ZERO = Decimal(0)
ONE = Decimal(1)
HUNDRED = Decimal(100)
POUNDS_PER_TON = Decimal(2000)
MAX_QUANTITY = Decimal(1_000_000_000)
# How a figure that is not known prints. It is never shown as zero.
NOT_SET = "not set"

# Wide enough that no product of permitted quantities and factors loses a digit.
EXACT = Context(prec=80, rounding=ROUND_HALF_UP)

_TYPED_NUMBER = re.compile(r"[-+]?(([1-9][0-9]{0,2}(,[0-9]{3})+|[0-9]+)(\.[0-9]*)?|\.[0-9]+)")


@cache
def _last_place(places: int) -> Decimal:
    return ONE.scaleb(-places)


def round_to(value: Decimal, places: int) -> Decimal:
    return EXACT.quantize(value, _last_place(places))


def total(values: Iterable[Decimal]) -> Decimal:
    return sum(values, ZERO)


def trimmed(value: Decimal) -> Decimal:
    """The same number with no trailing zeros and no exponent: 900.000 is 900, never 9E+2."""
    return EXACT.add(EXACT.normalize(value), ZERO)  # Adding zero writes the exponent out.


def places_in(value: Decimal) -> int:
    return max(
        0, -int(value.normalize(Context(prec=len(value.as_tuple().digits))).as_tuple().exponent)
    )


def parse_number(text: str) -> Decimal:
    """Read `1,200`, ` 1200 ` or `1200.0`. A comma that may be a decimal mark (`1,2`) is refused."""
    text = text.strip()
    if not _TYPED_NUMBER.fullmatch(text):
        raise ValueError(f"{text!r} is not a number")
    return Decimal(text.replace(",", ""))


def figure(value: Decimal | int, places: int | None = None) -> str:
    """With thousands separators, to so many places or else to as many as it needs."""
    exact = Decimal(value)
    return f"{trimmed(exact) if places is None else round_to(exact, places):,f}"


def dollars(amount: Decimal) -> str:
    return f"{'-' if amount < 0 else ''}${figure(abs(amount), 2)}"


def percent(share: Decimal) -> str:
    return f"{figure(share * HUNDRED)}%"
