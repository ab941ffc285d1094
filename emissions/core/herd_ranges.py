"""The range of herds that farms have, as cited data."""

from functools import cache

from aer.core.assets import read_fixture
from aer.core.decimals import MAX_QUANTITY, ZERO
from aer.core.documents import Citation, Document, Quantity, Text
from emissions.core.pollutants import PollutantKey
from emissions.core.terms import AnimalClass, AnimalKind
from emissions.core.units import Unit

SMALL_FUEL_UNITS = (Unit.GAL, Unit.THERM)
# Past 50 of those, a figure with decimals is likelier to have come from a receipt.
MOST_FUEL_IN_DOUBT = 50_000


class SizeGroup(Document):
    name: Text
    animals: tuple[AnimalClass, ...]
    largest: Quantity


class Sizes(Document):
    citation: Citation
    groups: tuple[SizeGroup, ...]

    def largest(self, animals: AnimalClass) -> Quantity:
        """No count is known to be too large for a class that an edition adds."""
        return next((g.largest for g in self.groups if animals in g.animals), MAX_QUANTITY)

    def conceivable(self, animals: AnimalClass) -> Quantity:
        """The most that someone who wrote 12.500 could have meant."""
        return 2 * self.largest(animals)


class Fewest(Document):
    citation: Citation
    head: dict[AnimalKind, Quantity]

    def of(self, kind: AnimalKind) -> Quantity:
        return self.head.get(kind, ZERO)


class Mix(Document):
    citation: Citation
    most_per_milking_cow: dict[AnimalClass, Quantity]
    fewest_per_milking_cow: dict[AnimalClass, Quantity]


class Feed(Document):
    """Pounds a year for each bird of the average flock."""

    citation: Citation
    usual_lb: Quantity
    least_lb: Quantity
    most_lb: Quantity


class Equipment(Document):
    citation: Citation
    most_tons: dict[PollutantKey, Quantity]


class LikelyHerds(Document):
    sizes: Sizes
    fewest: Fewest
    mix: Mix
    feed: Feed
    equipment: Equipment


@cache
def likely_herds() -> LikelyHerds:
    return LikelyHerds.checked(read_fixture("likely-herds.yaml"))
