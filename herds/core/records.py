"""What a herd file holds, once it has been read."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from aer.core.decimals import ZERO, figure, total
from aer.core.messages import Message, joined
from aer.core.stored_messages import StoredMessage
from aer.core.terms import OpenTerm, Term
from emissions.core.report import FlockData
from emissions.core.terms import AnimalClass
from emissions.core.units import Unit
from herds.core.details import PRACTICE_NAMES
from herds.core.headings import CONTACT, Meaning


class HerdClass(OpenTerm):
    """As `AnimalClass`, but a file need not tell layers from broilers."""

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

    `notes` are what the farm should know about its own row. `monthly_counts` (January first) and
    `batches` are what a count is the average of, and `workings` is its arithmetic; each is by
    class, with layers and broilers apart. A count taken from one cell has none of them.
    `unknown` are the classes, likewise, whose counts the file says that it does not know.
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
    notes: tuple[StoredMessage, ...] = ()
    contact_name: str = ""
    contact_phone: str = ""
    contact_email: str = ""
    mailing_address: str = ""
    mailing_city: str = ""
    mailing_state: str = ""
    mailing_zip_code: str = ""
    feed: Decimal | None = None
    flushed: bool | None = None
    manure: dict[str, Decimal] | None = None
    bmp: bool | None = None
    monthly_counts: dict[str, tuple[Decimal | None, ...]] = field(default_factory=dict)
    batches: dict[str, tuple[FlockData, ...]] = field(default_factory=dict)
    workings: dict[str, StoredMessage] = field(default_factory=dict)
    unknown: tuple[str, ...] = ()

    def __str__(self) -> str:
        both = f"{self.name} ({self.id})" if self.name and self.id else ""
        return both or self.name or self.id or Message("the file's farm")

    @property
    def is_named(self) -> bool:
        return bool(self.name or self.id)

    @property
    def has_figures(self) -> bool:
        return bool(self.head or self.equipment)

    @property
    def labeled_workings(self) -> list[tuple[str, str]]:
        return [(Meaning(key).label, working) for key, working in self.workings.items()]

    @property
    def practices(self) -> list[str]:
        """What the file says of feed, lanes and manure, in words."""
        said: list[str] = []
        if self.feed is not None:
            said.append(Message("{feed} tons of feed", feed=figure(self.feed)))
        if self.flushed is not None:
            said.append(Message("Lanes flushed") if self.flushed else Message("Lanes not flushed"))
        said += [
            joined(": ", [Message(PRACTICE_NAMES[key]), f"{figure(n)}%"])
            for key, n in (self.manure or {}).items()
        ]
        if self.bmp is not None:
            said.append(
                Message("Best management practices: yes")
                if self.bmp
                else Message("Best management practices: no")
            )
        return said

    @property
    def contact(self) -> dict[str, str]:
        """What the file gives, by the names of a facility's fields."""
        return {str(name): value for name in CONTACT if (value := getattr(self, name))}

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
    """`classes` are those that the file counts. `warnings` need a look; `notes` only inform.

    `caveats` are the warnings that bear on every farm, and name none.
    """

    farms: tuple[Farm, ...]
    classes: tuple[HerdClass, ...]
    year: str | None = None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()

    @property
    def totals(self) -> dict[HerdClass, Decimal]:
        """Always the four dairy classes; the others where the file has them."""
        return {
            animals: total(farm.count(animals) for farm in self.farms)
            for animals in HerdClass.in_order((*DAIRY_CLASSES, *self.classes))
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
            "workings": [
                f"{farm}: {label}: {working}"
                for farm in self.farms
                for label, working in farm.labeled_workings
            ],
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
    extras = {
        "contact": farm.contact,
        "monthly_counts": {
            key: [None if count is None else _as_string(count) for count in counts]
            for key, counts in farm.monthly_counts.items()
        },
        "batches": {
            key: [flock.model_dump(mode="json") for flock in flocks]
            for key, flocks in farm.batches.items()
        },
        "feed_tons": None if farm.feed is None else _as_string(farm.feed),
        "flushed": farm.flushed,
        "manure": _as_strings(farm.manure or {}),
        "bmp": farm.bmp,
        "unknown": list(farm.unknown) or None,
    }
    plain |= {key: value for key, value in extras.items() if value not in (None, {})}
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
    return {str(key): _as_string(count) for key, count in counts.items()}


def _as_string(count: Decimal) -> str:
    return f"{count.normalize():f}"
