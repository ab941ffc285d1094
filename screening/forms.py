"""The worksheet's fields. A row that is left blank is passed over."""

from decimal import Decimal
from typing import Any, ClassVar

from django import forms

from aer.core.documents import Document
from aer.core.messages import Message
from aer.fields import AmountField, NumberField
from screening.core.factors import EngineKind, HeaterFuel
from screening.core.totals import Line
from screening.core.worksheet import Engine, Heater, Tank

NAME_LENGTH = 120
GALLONS_OR_THERMS = Message("Gallons, or therms of natural gas")


def _name(label: str) -> forms.CharField:
    return forms.CharField(label=label, required=False, max_length=NAME_LENGTH)


def _fuel(label: str, choices: list[tuple[str, str]]) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label,
        choices=[("", Message("Choose")), *choices],
        error_messages={
            "required": Message("Choose the fuel."),
            "invalid_choice": Message("Choose the fuel."),
        },
    )


def _usage(label: str, hint: str) -> AmountField:
    missing = Message("Enter the amount for a year, or remove this row.")
    return AmountField(label=label, help_text=hint, error_messages={"required": missing})


def _own_factor(pollutant: str, unit: str) -> NumberField:
    return NumberField(
        label=Message("{pollutant} factor", pollutant=pollutant),
        help_text=unit,
        required=False,
        most=Decimal(1000),
        places=12,
    )


def _head(label: str, hint: str) -> AmountField:
    return AmountField(label=label, help_text=hint, required=False)


class FarmForm(forms.Form):
    milk_cows = _head(Message("Milk cows"), Message("Not dry cows, heifers or calves"))
    chickens = _head(Message("Chickens"), Message("Layers and broilers"))
    most_milking_cows = _head(Message("Milking cows"), Message("If more than the average"))
    most_chickens = _head(Message("Layers and broilers"), Message("If more than the average"))
    most_other_cattle = _head(Message("Other cattle"), Message("Dry cows, heifers and calves too"))
    most_swine = _head(Message("Swine"), Message("All on the farm"))
    name = _name(Message("Farm name, for the printout (optional)"))

    @property
    def peak_boxes(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("most_")]

    @property
    def counts_at_fault(self) -> list[forms.BoundField]:
        return [field for field in self if field.errors and field.name != "name"]


class RowForm(forms.Form):
    """One engine, tank or heater. `line` is its result, once the worksheet has been added up."""

    document: ClassVar[type[Document]]
    line: Line | None = None

    def entry(self) -> Document:
        return self.document.checked(self.cleaned_data)

    @classmethod
    def typed(cls, entry: Any) -> dict[str, Any]:
        """What one would type to enter this."""
        return {name: getattr(entry, name) for name in cls.base_fields}

    @property
    def boxes(self) -> list[forms.BoundField]:
        return [field for field in self if not field.name.endswith(("_factor", "mobile"))]

    @property
    def factor_boxes(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.endswith("_factor")]

    @property
    def has_own_factors(self) -> bool:
        return any(field.value() for field in self.factor_boxes)


class EngineForm(RowForm):
    kind = _fuel(Message("Fuel and age"), EngineKind.choices())
    horsepower = AmountField(
        label=Message("Horsepower"), help_text=Message("On the nameplate"), required=False
    )
    usage = _usage(Message("Fuel used a year"), GALLONS_OR_THERMS)
    name = _name(Message("Name (optional)"))
    mobile = forms.BooleanField(
        label=Message("It is a tractor, harvester or the like"), required=False
    )
    nox_factor = _own_factor("NOx", Message("Grams per brake horsepower-hour"))
    voc_factor = _own_factor("VOC", Message("Grams per brake horsepower-hour"))

    def entry(self) -> Engine:
        values = dict(self.cleaned_data)
        kind = EngineKind(values.pop("kind"))
        if kind in (EngineKind.OLD_DIESEL, EngineKind.NEW_DIESEL):
            return Engine(fuel="diesel", before_1996=kind is EngineKind.OLD_DIESEL, **values)
        return Engine.checked({"fuel": kind.value, **values})


class TankForm(RowForm):
    document = Tank

    capacity_gallons = AmountField(
        label=Message("Tank size"), help_text=Message("Gallons"), required=False
    )
    throughput_gallons = _usage(Message("Gasoline through it a year"), Message("Gallons"))
    name = _name(Message("Name (optional)"))


class HeaterForm(RowForm):
    document = Heater

    fuel = _fuel(Message("Fuel"), HeaterFuel.choices())
    usage = _usage(Message("Fuel used a year"), GALLONS_OR_THERMS)
    name = _name(Message("Name (optional)"))
    nox_factor = _own_factor("NOx", Message("Pounds per gallon or therm"))
    voc_factor = _own_factor("VOC", Message("Pounds per gallon or therm"))
