"""What a herd file holds, once it has been read."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from aer.core.decimals import ZERO, total
from aer.core.terms import Term
from emissions.core.terms import AnimalClass
from emissions.core.units import Unit


class HerdClass(Term):
    MILKING_COWS = "milking_cows", "Milking cows"
    DRY_COWS = "dry_cows", "Dry cows"
    HEIFERS = "heifers", "Heifers"
    CALVES = "calves", "Calves"
    BIRDS = "birds", "Birds"
    SWINE = "swine", "Swine"


DAIRY_CLASSES = (HerdClass.MILKING_COWS, HerdClass.DRY_COWS, HerdClass.HEIFERS, HerdClass.CALVES)


class IdKind(Term):
    PLACE_ID = "place_id", "Place ID"
    DISTRICT_ID = "district_id", "Facility ID"
    OTHER = "other", "ID"
    NONE = "none", "No ID"


@dataclass(frozen=True, slots=True)
class Equipment:
    """An engine, boiler or tank, with the year's fuel."""

    name: str
    equipment_type: str
    activity: str
    amount: Decimal
    unit: Unit
    permit_number: str = ""


@dataclass(frozen=True, slots=True)
class Farm:
    """`head` lacks a class whose cell is blank. `flocks` splits the birds, where the file does.

    `notes` are what the farm should know about its own row.
    """

    name: str = ""
    place_id: str = ""
    district_id: str = ""
    other_id: str = ""
    owner: str = ""
    address: str = ""
    city: str = ""
    zip_code: str = ""
    county: str = ""
    latitude: Decimal | None = None
    longitude: Decimal | None = None
    head: dict[HerdClass, Decimal] = field(default_factory=dict)
    flocks: dict[AnimalClass, Decimal] = field(default_factory=dict)
    equipment: tuple[Equipment, ...] = ()
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name and self.id else self.name or self.id

    @property
    def id(self) -> str:
        return self.place_id or self.district_id or self.other_id

    @property
    def id_kind(self) -> IdKind:
        if self.place_id:
            return IdKind.PLACE_ID
        if self.district_id:
            return IdKind.DISTRICT_ID
        return IdKind.OTHER if self.other_id else IdKind.NONE

    def count(self, animals: HerdClass) -> Decimal:
        return self.head.get(animals, ZERO)


@dataclass(frozen=True)
class HerdFile:
    """`classes` are those that the file counts. `warnings` need a look; `notes` only inform."""

    farms: tuple[Farm, ...]
    classes: tuple[HerdClass, ...]
    year: str | None = None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def totals(self) -> dict[HerdClass, Decimal]:
        """Always the four dairy classes; birds and swine where the file has them."""
        return {
            animals: total(farm.count(animals) for farm in self.farms)
            for animals in HerdClass
            if animals in DAIRY_CLASSES or animals in self.classes
        }

    def plain(self) -> dict[str, Any]:
        """As `aer herds --json` prints it."""
        totals = self.totals
        return {
            "year": self.year,
            "farms": [_plain_farm(farm, list(totals)) for farm in self.farms],
            "totals": _as_strings(totals),
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }


def _plain_farm(farm: Farm, classes: list[HerdClass]) -> dict[str, Any]:
    plain: dict[str, Any] = {
        "id": farm.id,
        "id_kind": farm.id_kind.value,
        "name": farm.name,
        "address": farm.address,
        "city": farm.city,
        "county": farm.county,
        "head": _as_strings({animals: farm.count(animals) for animals in classes}),
    }
    if farm.place_id and farm.district_id:
        plain["district_id"] = farm.district_id
    if farm.flocks:
        plain["flocks"] = _as_strings(farm.flocks)
    if farm.equipment:
        plain["equipment"] = [
            {
                "name": item.name,
                "activity": item.activity,
                "throughput": f"{item.amount:f}",
                "unit": item.unit.value,
            }
            for item in farm.equipment
        ]
    return plain


def _as_strings(counts: dict[Any, Decimal]) -> dict[str, str]:
    return {str(key): f"{count.normalize():f}" for key, count in counts.items()}
