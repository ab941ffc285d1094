"""The area-source method's categories, codes and factors, and the inventories already published."""

from decimal import Decimal
from functools import cache
from typing import Literal, get_args

from aer.core.assets import read_fixture
from aer.core.decimals import ONE
from aer.core.documents import Citation, Document, Exact, Standing, Text
from aer.core.terms import OpenTerm
from emissions.core.editions import Activity, Edition, Factor, shipped_edition
from emissions.core.terms import AnimalClass

Pollutant = Literal["PM", "NH3", "VOC"]
POLLUTANTS: tuple[Pollutant, ...] = get_args(Pollutant)
DAYS_PER_YEAR = Decimal(365)

Head = dict[AnimalClass, Decimal]
ByPollutant = dict[Pollutant, Decimal]


class Livestock(OpenTerm):
    """The method's categories. A class that an edition adds is a category by itself."""

    DAIRY = "dairy", "Dairy cattle"
    LAYERS = "layers", "Layers"
    SWINE = "swine", "Swine"

    @property
    def classes(self) -> tuple[AnimalClass, ...]:
        if self.is_added:
            return (AnimalClass(self.value),)
        return tuple(shipped_method().categories[self].factors)


class CategoryMethod(Document):
    """`factors` are uncontrolled pounds a head a year."""

    ces: Text
    eic: Text
    scc: Text
    factors: dict[AnimalClass, dict[Pollutant, Factor]]
    control_factors: dict[Pollutant, Exact]

    def factor(self, animals: AnimalClass, pollutant: Pollutant) -> Decimal | None:
        factor = self.factors[animals].get(pollutant)
        return factor.value if factor else None


class Method(Document):
    citation: Citation
    scc_citation: Citation
    county_fips: dict[Text, Text]
    categories: dict[Livestock, CategoryMethod]


class PublishedCount(Document):
    head: dict[AnimalClass, Exact]
    county: Text = ""
    citation: Citation

    @property
    def is_back_solved(self) -> bool:
        return self.citation.standing is Standing.DERIVED


class Benchmark(Document):
    """Another inventory's figures: a published one's, or a finalized one's from this site."""

    name: Text
    year: int | None = None
    citation: Citation
    tons_per_day: dict[Livestock, dict[Pollutant, Exact]]
    weighted_factors: dict[Livestock, dict[Pollutant, Exact]] = {}
    counts: dict[Livestock, PublishedCount] = {}
    remarks: dict[Livestock, Text] = {}


@cache
def shipped_method() -> Method:
    fixture = read_fixture("inventory.yaml")
    edition = shipped_edition(fixture.pop("edition"))
    for category in fixture["categories"].values():
        activities = category.pop("activities")
        category["factors"] = {key: _factors(code, edition) for key, code in activities.items()}
    return Method.checked({key: value for key, value in fixture.items() if key != "published"})


def added_methods(edition: Edition) -> dict[Livestock, CategoryMethod]:
    """No control is known for an added class, so all of its emissions remain."""
    return {
        Livestock(added.key.value): CategoryMethod(
            ces=added.ces,
            eic=added.eic,
            scc=added.nonpoint_scc,
            factors={
                added.key: {p: activity.factors[p] for p in POLLUTANTS if p in activity.factors}
            },
            control_factors=dict.fromkeys(POLLUTANTS, ONE),
        )
        for added in edition.added_classes
        if (activity := edition.activity_counting(added.key))
    }


@cache
def published_inventories() -> dict[str, Benchmark]:
    """The first is the usual one to compare with."""
    entries = read_fixture("inventory.yaml")["published"]
    return {key: Benchmark.checked(entry) for key, entry in entries.items()}


def usual_earlier_key() -> str:
    return next(iter(published_inventories()))


def published_for(year: int) -> Benchmark | None:
    return next((other for other in published_inventories().values() if other.year == year), None)


def activity_of(animals: AnimalClass, edition: Edition | None = None) -> Activity | None:
    """The one that the method names for this class: in this edition, or else in its own."""
    if animals.is_added:
        return edition.activity_counting(animals) if edition else None
    own, codes = _activity_codes()
    return (edition and edition.activity(codes[animals])) or own.activity(codes[animals])


@cache
def _activity_codes() -> tuple[Edition, dict[str, str]]:
    fixture = read_fixture("inventory.yaml")
    categories = fixture["categories"].values()
    codes = {key: code for each in categories for key, code in each["activities"].items()}
    return shipped_edition(fixture["edition"]), codes


def _factors(code: str, edition: Edition) -> dict[str, Factor]:
    return next(activity.factors for activity in edition.activities if activity.code == code)
