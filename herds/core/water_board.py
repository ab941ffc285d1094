"""What the water board's counts say about a farm, and about its report."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from aer.core.assets import read_fixture
from aer.core.decimals import POUNDS_PER_TON, ZERO, total
from emissions.core.editions import Edition
from emissions.core.herd import usual_code
from emissions.core.terms import AnimalClass
from herds.core.records import HerdClass

THRESHOLD_POLLUTANTS = ("VOC", "PM")
_FLOCKS = (AnimalClass.LAYERS, AnimalClass.BROILERS)


def lines_of_class(animals: HerdClass) -> tuple[AnimalClass, ...]:
    return _FLOCKS if animals == HerdClass.BIRDS else (AnimalClass(animals),)


@dataclass(frozen=True)
class Difference:
    """None is a class that the board, or the report, does not give."""

    animals: HerdClass
    board: Decimal | None
    reported: Decimal | None

    @property
    def change(self) -> Decimal:
        return (self.reported or ZERO) - (self.board or ZERO)


def differences(
    board: Mapping[HerdClass, Decimal], reported: Mapping[AnimalClass, Decimal]
) -> list[Difference]:
    """The classes in which a report's `head_counts` are not the board's."""
    found = []
    for animals in HerdClass.in_order({*HerdClass, *board, *reported} - {*_FLOCKS}):
        counts = [reported[line] for line in lines_of_class(animals) if line in reported]
        found.append(Difference(animals, board.get(animals), total(counts) if counts else None))
    return [difference for difference in found if difference.change]


def uncontrolled_tons(head: Mapping[HerdClass, Decimal], edition: Edition, key: str) -> Decimal:
    """By the default factors for lanes that are not flushed. A class with none adds nothing."""
    defaults = _defaults(head, edition, key)
    return total(count * (factor or ZERO) for count, factor in defaults) / POUNDS_PER_TON


def is_over_threshold(head: Mapping[HerdClass, Decimal], edition: Edition) -> bool:
    """Whether the herd alone reaches the tons of VOC or PM at which a farm must report.

    It may, if some of its animals emit one of them and have no default, so it is not excused.
    """
    return any(
        uncontrolled_tons(head, edition, key) >= tons
        or any(count and factor is None for count, factor in _defaults(head, edition, key))
        for key, tons in threshold_tons().items()
    )


@cache
def threshold_tons() -> dict[str, Decimal]:
    tons = read_fixture("fees/rule-301.yaml")["thresholds"]["tons"]
    return {key: Decimal(tons[key]) for key in THRESHOLD_POLLUTANTS}


def _defaults(
    head: Mapping[HerdClass, Decimal], edition: Edition, key: str
) -> Iterator[tuple[Decimal, Decimal | None]]:
    """The count and default factor of each class that emits this pollutant."""
    for animals, count in head.items():
        activity = edition.activity(usual_code(lines_of_class(animals)[0], edition))
        if activity and key in activity.factors:
            yield count, activity.factors[key].value
