"""Everything an analyst puts into an inventory. This is also the inventory file's format."""

from collections.abc import Iterator
from typing import Annotated, Any, Generic, Self, TypeVar

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from aer.core.documents import Document, FormatOne, Quantity, Share, Text
from emissions.core.report import Name
from emissions.core.terms import AnimalClass
from inventory.core.method import Head, Livestock, Pollutant

FIRST_YEAR, LAST_YEAR = 1970, 2200
NO_COUNTY = ""
FIPS_PATTERN = "^[0-9]{5}$"

_quantity = TypeAdapter(Quantity)


def _classes_of(livestock: Livestock) -> BeforeValidator:
    def check(head: Any) -> Any:
        classes = livestock.classes
        if not isinstance(head, dict):
            if len(classes) > 1:
                raise ValueError(f"should be an object with a count for {', '.join(classes)}")
            return {classes[0]: _quantity.validate_python(head)}
        if unknown := [key for key in head if key not in classes]:
            raise ValueError(f"unknown key {unknown[0]!r}; use {', '.join(classes)}")
        return head

    return BeforeValidator(check)


DairyHead = Annotated[dict[AnimalClass, Quantity], _classes_of(Livestock.DAIRY)]
LayerHead = Annotated[dict[AnimalClass, Quantity], _classes_of(Livestock.LAYERS)]
SwineHead = Annotated[dict[AnimalClass, Quantity], _classes_of(Livestock.SWINE)]
H = TypeVar("H", bound=Head)


class Identity(Document):
    """Which facility is meant. `record` is its number in this site's own database."""

    name: Text = ""
    place_id: Name = ""
    district_id: Name = ""
    other_id: Name = ""
    record: int | None = None
    county: Text = NO_COUNTY

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name and self.id else self.name or self.id

    @property
    def id(self) -> str:
        return self.place_id or self.district_id or self.other_id

    @property
    def id_keys(self) -> list[str]:
        """Each ID with its kind: a Place ID and a facility ID may well have the same digits."""
        ids = {
            "record": self.record,
            "place": self.place_id,
            "district": self.district_id,
            "other": self.other_id,
        }
        return [f"{kind}:{plain_id(str(value))}" for kind, value in ids.items() if value]

    @property
    def name_key(self) -> str:
        return f"name:{' '.join(self.name.casefold().split())}"

    @property
    def keys(self) -> list[str]:
        """Two entries that share a key are one facility. A name serves only in place of an ID."""
        return self.id_keys or [self.name_key]


class Farm(Identity, Generic[H]):
    """`left_out` is the reason that it is not counted."""

    head: H
    left_out: Text = ""


class CategoryData(Document, Generic[H]):
    """Counts come as one region's `head`, by `counties`, or by `farms`."""

    head: H | None = None
    counties: dict[Text, H] | None = None
    farms: tuple[Farm[H], ...] | None = None
    head_source: Text = ""
    notes: tuple[Text, ...] = ()
    weighted_factors: dict[Pollutant, Quantity] = {}
    control_factors: dict[Pollutant, Share] = {}
    factor_source: Text = ""

    @model_validator(mode="after")
    def _is_counted_one_way(self) -> Self:
        if [self.head, self.counties, self.farms].count(None) != 2:
            raise ValueError("give exactly one of head, counties and farms")
        return self

    def counts(self) -> Iterator[tuple[str, Head]]:
        """Each count that goes into the totals, with its county."""
        if self.head is not None:
            yield NO_COUNTY, self.head
        yield from (self.counties or {}).items()
        yield from ((farm.county, farm.head) for farm in self.farms or () if not farm.left_out)


class Categories(Document):
    dairy: CategoryData[DairyHead] | None = None
    layers: CategoryData[LayerHead] | None = None
    swine: CategoryData[SwineHead] | None = None


class InventoryData(Document):
    """`county_fips` gives the codes of counties that the method does not know."""

    format: FormatOne
    year: Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)]
    name: Text = ""
    county_fips: dict[Text, Annotated[str, Field(pattern=FIPS_PATTERN)]] = {}
    categories: Categories

    @property
    def title(self) -> str:
        return self.name or f"{self.year} livestock inventory"

    @property
    def counted(self) -> dict[Livestock, CategoryData[Head]]:
        return {key: data for key in Livestock if (data := getattr(self.categories, key))}

    @property
    def farms(self) -> list[tuple[Livestock, Farm[Head]]]:
        return [(key, farm) for key, data in self.counted.items() for farm in data.farms or ()]

    def with_category(self, livestock: Livestock, **changes: Any) -> Self:
        """Takes plain values and checks them, as a file's would be."""
        categories = self.categories.model_dump()
        categories[livestock] = (categories[livestock] or {"head": {}}) | changes
        return self.but(categories=Categories.checked(categories))

    def with_counts(self, livestock: Livestock, source: str, **counts: Any) -> Self:
        """Replaces a category's counts and keeps its factors."""
        blank: dict[str, Any] = {"head": None, "counties": None, "farms": None, "notes": ()}
        return self.with_category(livestock, **blank | counts, head_source=source)


def plain_id(text: str) -> str:
    """A spreadsheet drops an ID's leading zeros."""
    return text.strip().casefold().lstrip("0") or text.strip()
