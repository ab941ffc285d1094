"""The worksheet's own factors and limits."""

from decimal import Decimal
from functools import cache

from aer.core.assets import read_fixture
from aer.core.documents import Citation, Document, Exact, Text
from aer.core.messages import Message
from aer.core.terms import Term

POLLUTANTS = ("NOx", "VOC")


class EngineKind(Term):
    OLD_DIESEL = "old_diesel", "Diesel, built before 1996"
    NEW_DIESEL = "new_diesel", "Diesel, 1996 or later"
    NATURAL_GAS = "natural_gas", "Natural gas"
    GASOLINE = "gasoline", "Gasoline"


class HeaterFuel(Term):
    NATURAL_GAS = "natural_gas", "Natural gas"
    DIESEL = "diesel", "Diesel"


class Livestock(Term):
    """The classes that the rule on large confined animal facilities counts, each by itself."""

    MILKING_COWS = "milking_cows", "Milking cows"
    OTHER_CATTLE = "other_cattle", "Calves, heifers and other cattle"
    CHICKENS = "chickens", "Chickens"
    SWINE = "swine", "Swine"


class LargeFacilities(Document):
    """The counts that call for a permit, in a federal ozone nonattainment area and elsewhere."""

    citation: Citation
    nonattainment: dict[Livestock, Exact]
    elsewhere: dict[Livestock, Exact]


class Rate(Document):
    """Pounds = usage in `unit` × conversion × factor. Only engines have a conversion."""

    unit: Text
    conversion: Exact | None = None
    factors: dict[str, Exact]
    citation: Citation

    def pounds(self, usage: Decimal, factor: Decimal) -> Decimal:
        return usage * factor * (self.conversion or 1)


class Factors(Document):
    threshold_tons: Exact
    citation: Citation
    least_horsepower: Exact
    engines: dict[EngineKind, Rate]
    largest_exempt_tank_gallons: Exact
    tanks: Rate
    milk_cows: Rate
    chickens: Rate
    heaters: dict[HeaterFuel, Rate]

    @property
    def rates(self) -> dict[str, Rate]:
        """Every rate by name, in the worksheet's order."""
        return {
            **{
                Message("Engine: {kind}", kind=kind.label): rate
                for kind, rate in self.engines.items()
            },
            Message("Gasoline tanks"): self.tanks,
            Message("Milk cows"): self.milk_cows,
            Message("Chickens"): self.chickens,
            **{
                Message("Heater: {fuel}", fuel=fuel.label): rate
                for fuel, rate in self.heaters.items()
            },
        }


@cache
def worksheet_factors() -> Factors:
    return Factors.checked(read_fixture("screening.yaml"))


@cache
def large_facilities() -> LargeFacilities:
    return LargeFacilities.checked(read_fixture("large-facilities.yaml"))
