"""Reading, rounding and printing exact decimals. All rounding is half up."""

import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache

from aer.core.messages import Message

ZERO = Decimal(0)
ONE = Decimal(1)
HUNDRED = Decimal(100)
POUNDS_PER_TON = Decimal(2000)
MAX_QUANTITY = Decimal(1_000_000_000)
# How a figure that is not known prints. It is never shown as zero.
NOT_SET = Message("not set")

# Wide enough that no product of permitted quantities and factors loses a digit.
EXACT = Context(prec=80, rounding=ROUND_HALF_UP)

_TYPED_NUMBER = re.compile(r"[-+]?(([1-9][0-9]{0,2}(,[0-9]{3})+|[0-9]+)(\.[0-9]*)?|\.[0-9]+)")
_POINT_OR_THOUSANDS = re.compile(r"\+?[1-9][0-9]{0,2}\.[0-9]{3}")
_DECIMAL_COMMA = re.compile(r"([1-9][0-9]{0,2}([. ][0-9]{3})+|[0-9]+)(,[0-9]+)?")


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
        raise ValueError(Message("{text} is not a number", text=repr(text)))
    return Decimal(text.replace(",", ""))


def reads_two_ways(text: str) -> bool:
    """`1.200` is 1,200 to much of the world. `1.2`, `0.192` and `1.2000` are only decimals."""
    return bool(_POINT_OR_THOUSANDS.fullmatch(text.strip()))


def with_decimal_comma(text: str) -> Decimal | None:
    """`1.200,5` or `1,2` as it reads where the comma is the decimal mark."""
    if not _DECIMAL_COMMA.fullmatch(text := text.strip()):
        return None
    return Decimal(re.sub("[. ]", "", text).replace(",", "."))


def plainly(value: Decimal) -> str:
    """As it must be typed to read only one way: 1.125 is `1.1250`."""
    text = figure(value)
    return f"{text}0" if reads_two_ways(text) else text


def figure(value: Decimal | int, places: int | None = None) -> str:
    """With thousands separators, to so many places or else to as many as it needs."""
    exact = Decimal(value)
    return f"{trimmed(exact) if places is None else round_to(exact, places):,f}"


def dollars(amount: Decimal) -> str:
    return f"{'-' if amount < 0 else ''}${figure(abs(amount), 2)}"


def percent(share: Decimal) -> str:
    return f"{figure(share * HUNDRED)}%"
