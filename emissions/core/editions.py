"""An edition of default factors, and the reporting year that uses it."""

from datetime import date, datetime, time
from fractions import Fraction
from functools import cache
from typing import Self

from pydantic import Field, model_validator

from aer.core.assets import read_fixture
from aer.core.documents import Citation, Document, Quantity, Share, Text
from aer.core.messages import Message, joined
from emissions.core.dates import month_in_words
from emissions.core.pollutants import PollutantKey
from emissions.core.terms import AnimalClass, AnimalKind, Category, Fuel
from emissions.core.units import Unit, conversion

NO_PRACTICE = "none"


class Named(Document):
    @property
    def title(self) -> str:
        """Its `name`, in the reader's language where the catalog has it."""
        return Message(self.name)  # type: ignore[attr-defined]


class Factor(Document):
    """Pounds for each `per`, which defaults to the activity's unit. No value means no default."""

    value: Quantity | None
    per: Unit | None = None
    citation: Citation | None = None

    @model_validator(mode="after")
    def _is_cited(self) -> Self:
        if self.value is not None and self.citation is None:
            raise ValueError(Message("a factor needs a citation"))
        return self


class Activity(Named):
    """`path` is its sector, industry, operation and process. One with no unit takes any."""

    code: Text
    name: Text
    path: tuple[Text, Text, Text, Text]
    category: Category = Category.OTHER
    unit: Unit | None = None
    fuel: Fuel | None = None
    rule: Text = ""
    animal_classes: tuple[AnimalClass, ...] = ()
    scc: Text = ""
    scc_by_class: dict[AnimalClass, Text] = {}
    factors: dict[PollutantKey, Factor] = {}
    pm10_share: Share | None = None
    pm25_share: Share | None = None

    def __str__(self) -> str:
        return joined(" ", (self.code, self.title)) if self.code[:1].isdigit() else self.title

    @property
    def headings(self) -> list[str]:
        """Its `path`, in the reader's language."""
        return [Message(step) for step in self.path]

    @property
    def is_livestock(self) -> bool:
        return bool(self.animal_classes)

    @property
    def counts_animals(self) -> bool:
        """Livestock other than feed: only these have manure."""
        return self.is_livestock and self.unit is Unit.HEAD

    def class_of(self, stated: AnimalClass | None) -> AnimalClass | None:
        """The class a process states, or else the only one that the activity allows."""
        return self.animal_classes[0] if len(self.animal_classes) == 1 else stated


class AddedClass(Document):
    """A class of animal that an edition adds. Its factors are those of the activity that covers it.

    `key` spells its name: `dairy_goats` is shown as "Dairy goats". `hint` says which animals to
    count, and `headings` are what else a herd file may call them. `cers_material` is EPA's
    material code. `ces`, `eic` and `nonpoint_scc` are its codes in the regional inventory.
    """

    key: AnimalClass
    hint: Text = ""
    headings: tuple[Text, ...] = ()
    cers_material: Text = ""
    ces: Text = ""
    eic: Text = ""
    nonpoint_scc: Text = ""


class Practice(Named):
    key: Text
    name: Text
    control: Share
    citation: Citation


class HeatContent(Document):
    mmbtu: Quantity
    per: Unit
    citation: Citation


class Edition(Named):
    key: Text
    name: Text
    rounds_controlled_factors: bool = False
    bmp: Practice
    practices: tuple[Practice, ...]
    heat_contents: dict[Fuel, HeatContent] = {}
    activities: tuple[Activity, ...]
    # Left out when empty, so that a record signed without it is written as it was.
    added_classes: tuple[AddedClass, ...] = Field((), exclude_if=lambda added: not added)

    @property
    def animal_classes(self) -> list[AnimalClass]:
        return AnimalClass.in_order([*AnimalClass, *(added.key for added in self.added_classes)])

    @property
    def animal_kinds(self) -> list[AnimalKind]:
        return list(dict.fromkeys(animals.kind for animals in self.animal_classes))

    def added_class(self, key: str | None) -> AddedClass | None:
        return next((added for added in self.added_classes if added.key == key), None)

    def activity_counting(self, animals: str) -> Activity | None:
        """The first of those by the head that cover this class and the fewest others."""
        covering = (a for a in self.activities if a.counts_animals and animals in a.animal_classes)
        return min(covering, key=lambda activity: len(activity.animal_classes), default=None)

    def activity(self, code: str | None) -> Activity | None:
        for activity in self.activities:
            if activity.code == code:
                return activity
        return None

    def practice(self, key: str) -> Practice | None:
        return next((practice for practice in self.practices if practice.key == key), None)

    def conversion(self, unit: Unit, to: Unit, fuel: Fuel | None) -> Fraction | None:
        heat = self.heat_contents.get(fuel) if fuel else None
        return conversion(unit, to, (heat.mmbtu, heat.per) if heat else None)

    def units_for(self, activity: Activity) -> list[Unit]:
        return [unit for unit in Unit if self.can_measure(activity, unit)]

    def can_measure(self, activity: Activity, unit: Unit) -> bool:
        return not activity.unit or bool(self.conversion(unit, activity.unit, activity.fuel))


class Year(Document):
    """`citation` is the due date's. Without a `closing_hour`, that day runs to midnight."""

    key: Text
    starts: date
    ends: date
    due: date
    citation: Citation
    edition: Text
    closing_hour: time | None = None

    @property
    def deadline(self) -> datetime:
        """The last moment that is on time, by the district's clock."""
        return datetime.combine(
            self.due, time.max if self.closing_hour is None else self.closing_hour
        )

    @property
    def due_text(self) -> str:
        if (hour := self.closing_hour) is None:
            return Message("{day}", day=self.due)
        clock = f"{hour.hour % 12 or 12}:{hour:%M} {'p' if hour.hour >= 12 else 'a'}.m."
        return Message("{day}, at {time}", day=self.due, time=clock)

    def days_late(self, moment: datetime) -> int:
        """`moment` is in the district's time zone. After the closing hour is the first day."""
        if moment.replace(tzinfo=None) <= self.deadline:
            return 0
        return max((moment.date() - self.due).days, 1)

    @property
    def period(self) -> str:
        return Message(
            "{first_month} to {last_month}",
            first_month=month_in_words(self.starts),
            last_month=month_in_words(self.ends),
        )


@cache
def shipped_years() -> dict[str, Year]:
    return {entry["key"]: Year.checked(entry) for entry in read_fixture("years.yaml")}


@cache
def shipped_edition(key: str) -> Edition:
    livestock = read_fixture(f"editions/{key}.yaml")
    equipment = read_fixture("editions/equipment.yaml")
    activities = livestock["activities"] + equipment["activities"]
    return Edition.checked(livestock | equipment | {"activities": activities})
