from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from aer.core.decimals import EXACT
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


_MULTIPLES = {
    Unit.TON: (Fraction(2000), Unit.LB),
    Unit.KGAL: (Fraction(1000), Unit.GAL),
    Unit.THERM: (Fraction(1, 10), Unit.MMBTU),
}


def conversion(unit: Unit, to: Unit, mmbtu_per: Mapping[Unit, Decimal]) -> Fraction | None:
    """How many of `to` make one `unit`, or None where they measure different things.

    A fraction, because 1/1,020 has no exact decimal and a hair's error can tip a rounding.
    """
    (size, base), (other_size, other_base) = _in_base(unit, mmbtu_per), _in_base(to, mmbtu_per)
    return size / other_size if base is other_base else None


def times(amount: Decimal, ratio: Fraction) -> Decimal:
    return EXACT.divide(EXACT.multiply(amount, ratio.numerator), ratio.denominator)


def _in_base(unit: Unit, mmbtu_per: Mapping[Unit, Decimal]) -> tuple[Fraction, Unit]:
    size, base = _MULTIPLES.get(unit, (Fraction(1), unit))
    for fuel_unit, mmbtu in mmbtu_per.items():
        fuel_size, fuel_base = _in_base(fuel_unit, {})
        if fuel_base is base:
            return size / fuel_size * Fraction(mmbtu), Unit.MMBTU
    return size, base
