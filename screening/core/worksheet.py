"""What a farmer enters. This is also the screening file's format."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ModelWrapValidatorHandler, model_validator

from aer.core.decimals import ZERO, figure, parse_number, reads_two_ways
from aer.core.documents import Document, FormatOne, Quantity, Text, place_of
from screening.core.factors import EngineKind, HeaterFuel, Livestock

MAX_FILE_ROWS = 1000
_NOT_AMOUNTS = ("name", "nox_factor", "voc_factor", "threshold_tons")


class Burner(Document):
    """Burns fuel, and may have its manufacturer's factors in place of the worksheet's."""

    name: Text = ""
    usage: Quantity
    nox_factor: Quantity | None = None
    voc_factor: Quantity | None = None

    @property
    def own_factors(self) -> dict[str, Decimal]:
        entered = {"NOx": self.nox_factor, "VOC": self.voc_factor}
        return {key: factor for key, factor in entered.items() if factor is not None}


class Engine(Burner):
    """`mobile` is a tractor, a harvester or the like."""

    fuel: Literal["diesel", "natural_gas", "gasoline"]
    before_1996: bool | None = None
    horsepower: Quantity | None = None
    mobile: bool = False

    @property
    def kind(self) -> EngineKind:
        """A diesel of unknown age takes the higher factor, so the estimate never falls short."""
        if self.fuel != "diesel":
            return EngineKind(self.fuel)
        return EngineKind.NEW_DIESEL if self.before_1996 is False else EngineKind.OLD_DIESEL


class Tank(Document):
    name: Text = ""
    capacity_gallons: Quantity | None = None
    throughput_gallons: Quantity


class Heater(Burner):
    fuel: HeaterFuel


class Worksheet(Document):
    """`milk_cows` and `chickens` are the year's averages; the `most_` counts are for any one day.

    `threshold_tons`, `ozone_nonattainment` and `permit_counts` are the district's settings.
    """

    format: FormatOne
    name: Text = ""
    threshold_tons: Quantity | None = None
    ozone_nonattainment: bool = True
    permit_counts: dict[Livestock, Annotated[Quantity, Field(ge=1)]] = {}
    engines: Annotated[tuple[Engine, ...], Field(max_length=MAX_FILE_ROWS)] = ()
    gasoline_tanks: Annotated[tuple[Tank, ...], Field(max_length=MAX_FILE_ROWS)] = ()
    milk_cows: Quantity = ZERO
    chickens: Quantity = ZERO
    most_milking_cows: Quantity = ZERO
    most_other_cattle: Quantity = ZERO
    most_chickens: Quantity = ZERO
    most_swine: Quantity = ZERO
    heaters: Annotated[tuple[Heater, ...], Field(max_length=MAX_FILE_ROWS)] = ()

    _warnings: tuple[str, ...] = ()

    @model_validator(mode="wrap")
    @classmethod
    def _note_doubts(cls, raw: Any, read: ModelWrapValidatorHandler[Self]) -> Self:
        """Once it is read, nothing shows that 9 was written as 9.000."""
        worksheet = read(raw)
        worksheet._warnings = tuple(_doubts(raw, ()))
        return worksheet

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._warnings

    @property
    def most_on_one_day(self) -> dict[Livestock, Decimal]:
        """On some day a farm had at least its average."""
        return {
            Livestock.MILKING_COWS: max(self.most_milking_cows, self.milk_cows),
            Livestock.OTHER_CATTLE: self.most_other_cattle,
            Livestock.CHICKENS: max(self.most_chickens, self.chickens),
            Livestock.SWINE: self.most_swine,
        }


def _doubts(raw: Any, path: tuple[str | int, ...]) -> Iterator[str]:
    if isinstance(raw, dict | list):
        for key, value in raw.items() if isinstance(raw, dict) else enumerate(raw):
            if key not in _NOT_AMOUNTS:
                yield from _doubts(value, (*path, key))
    elif reads_two_ways(written := str(raw)):
        number = parse_number(written)
        yield (
            f"{place_of(path)}: {written} is read as {figure(number)}. "
            f"If you mean {figure(number * 1000)}, leave out the point."
        )
