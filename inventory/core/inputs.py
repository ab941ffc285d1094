"""Everything an analyst puts into an inventory. This is also the inventory file's format."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Generic, Self, TypeVar

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from aer.core.documents import Document, FormatOne, Quantity, Share, Text
from emissions.core.report import Name
from emissions.core.terms import AnimalClass
from inventory.core.method import POLLUTANTS, CategoryMethod, Head, Livestock, Pollutant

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
AddedHead = dict[AnimalClass, Quantity]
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
    """`added` has a category for each class that an edition adds."""

    dairy: CategoryData[DairyHead] | None = None
    layers: CategoryData[LayerHead] | None = None
    swine: CategoryData[SwineHead] | None = None
    added: dict[Livestock, CategoryData[AddedHead]] = Field({}, exclude_if=lambda added: not added)

    @model_validator(mode="after")
    def _adds_only_its_own_classes(self) -> Self:
        for key, category in self.added.items():
            if not key.is_added:
                raise ValueError(f"{key} goes beside added, not in it")
            heads = [head for _, head in category.counts()] + [f.head for f in category.farms or ()]
            if unknown := [animals for head in heads for animals in head if animals != key]:
                raise ValueError(f"added.{key}: unknown key {unknown[0].value!r}; use {key}")
        return self

    def replacing(self, changed: Mapping[Livestock, Any]) -> Self:
        """Unchecked, as `but` is."""
        added = {key: category for key, category in changed.items() if key.is_added}
        others = {key.value: category for key, category in changed.items() if not key.is_added}
        return self.but(**others, added=self.added | added)


class InventoryData(Document):
    """`county_fips` gives the codes of counties that the method does not know.

    `added_methods` has the factors and codes of the added categories, so that a file stands alone.
    """

    format: FormatOne
    year: Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)]
    name: Text = ""
    county_fips: dict[Text, Annotated[str, Field(pattern=FIPS_PATTERN)]] = {}
    categories: Categories
    added_methods: dict[Livestock, CategoryMethod] = Field({}, exclude_if=lambda added: not added)

    @model_validator(mode="after")
    def _has_a_method_for_each_category(self) -> Self:
        if lacking := [key for key in self.categories.added if key not in self.added_methods]:
            raise ValueError(f"added_methods needs the factors of {lacking[0]}")
        for key, method in self.added_methods.items():
            if not key.is_added or tuple(method.factors) != key.classes:
                raise ValueError(f"added_methods.{key} must be of one added class, named {key}")
            if not all(0 <= method.control_factors.get(p, -1) <= 1 for p in POLLUTANTS):
                raise ValueError(f"added_methods.{key} needs 3 control factors, each from 0 to 1")
        return self

    @property
    def livestock(self) -> list[Livestock]:
        """Every category that it could count."""
        return Livestock.in_order([*Livestock, *self.added_methods])

    @property
    def title(self) -> str:
        return self.name or f"{self.year} livestock inventory"

    @property
    def counted(self) -> dict[Livestock, CategoryData[Head]]:
        every = {key: getattr(self.categories, key) for key in Livestock} | self.categories.added
        return {key: every[key] for key in Livestock.in_order(every) if every[key]}

    @property
    def farms(self) -> list[tuple[Livestock, Farm[Head]]]:
        return [(key, farm) for key, data in self.counted.items() for farm in data.farms or ()]

    def as_file(self) -> str:
        """Without the methods of categories that it does not count."""
        used = {key: self.added_methods[key] for key in self.categories.added}
        return self.but(added_methods=used).model_dump_json(exclude_defaults=True)

    def with_category(self, livestock: Livestock, **changes: Any) -> Self:
        """Takes plain values and checks them, as a file's would be."""
        categories = self.categories.model_dump()
        held = categories.setdefault("added", {}) if livestock.is_added else categories
        held[livestock] = (held.get(livestock) or {"head": {}}) | changes
        return self.but(categories=Categories.checked(categories))

    def with_counts(self, livestock: Livestock, source: str, **counts: Any) -> Self:
        """Replaces a category's counts and keeps its factors."""
        blank: dict[str, Any] = {"head": None, "counties": None, "farms": None, "notes": ()}
        return self.with_category(livestock, **blank | counts, head_source=source)


def plain_id(text: str) -> str:
    """A spreadsheet drops an ID's leading zeros."""
    return text.strip().casefold().lstrip("0") or text.strip()
