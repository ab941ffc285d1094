from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from aer.core.decimals import EXACT
from aer.core.messages import Message
from aer.core.terms import Term


class Unit(Term):
    HEAD = "head", "head"
    TON = "ton", "tons"
    LB = "lb", "pounds"
    GAL = "gal", "gallons"
    KGAL = "kgal", "1,000 gallons"
    THERM = "therm", "therms"
    MMBTU = "mmbtu", "million Btu"
    MMSCF = "mmscf", "million cubic feet"
    HOUR = "hour", "hours"

    @property
    def form_code(self) -> str:
        """Head is the only unit whose code on the district's forms is known."""
        return "22" if self is Unit.HEAD else self.value


Heat = tuple[Decimal, Unit]  # A fuel holds so many mmbtu in one of this unit.

_MULTIPLES = {
    Unit.TON: (Fraction(2000), Unit.LB),
    Unit.KGAL: (Fraction(1000), Unit.GAL),
    Unit.THERM: (Fraction(1, 10), Unit.MMBTU),
}


def pounds_per(unit: Unit | None) -> str:
    """A factor's unit, such as lb/head. The keys that are symbols are the same in any language."""
    words: dict[Unit | None, str] = {
        None: Message("lb/unit"),
        Unit.HEAD: Message("lb/head"),
        Unit.HOUR: Message("lb/hour"),
    }
    return words.get(unit, f"lb/{unit}")


@lru_cache(maxsize=1024)
def conversion(unit: Unit, to: Unit, heat: Heat | None) -> Fraction | None:
    """How many of `to` make one `unit`, or None where they measure different things.

    A fraction, because 1/1,020 has no exact decimal and a hair's error can tip a rounding.
    """
    (size, base), (other_size, other_base) = _in_base(unit, heat), _in_base(to, heat)
    return size / other_size if base is other_base else None


def times(amount: Decimal, ratio: Fraction) -> Decimal:
    if ratio == 1:
        return amount
    return EXACT.divide(EXACT.multiply(amount, ratio.numerator), ratio.denominator)


def _in_base(unit: Unit, heat: Heat | None) -> tuple[Fraction, Unit]:
    size, base = _MULTIPLES.get(unit, (Fraction(1), unit))
    if heat:
        mmbtu, fuel_unit = heat
        fuel_size, fuel_base = _in_base(fuel_unit, None)
        if fuel_base is base:
            return size / fuel_size * Fraction(mmbtu), Unit.MMBTU
    return size, base
