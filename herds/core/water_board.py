"""What the water board's counts say about a farm, and about its report."""

from collections.abc import Mapping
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


def lines_of_class(animals: HerdClass) -> tuple[AnimalClass, ...]:
    if animals == HerdClass.BIRDS:
        return AnimalClass.LAYERS, AnimalClass.BROILERS
    return (AnimalClass(animals),)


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
    added = (animals for animals in reported if AnimalClass(animals).is_added)
    for animals in HerdClass.in_order([*HerdClass, *board, *added]):
        counts = [reported[line] for line in lines_of_class(animals) if line in reported]
        found.append(Difference(animals, board.get(animals), total(counts) if counts else None))
    return [difference for difference in found if difference.change]


def uncontrolled_tons(head: Mapping[HerdClass, Decimal], edition: Edition, key: str) -> Decimal:
    """By the default factors for lanes that are not flushed. A class with none adds nothing."""
    pounds = ZERO
    for animals, count in head.items():
        activity = edition.activity(usual_code(lines_of_class(animals)[0], edition))
        factor = activity.factors.get(key) if activity else None
        if factor and factor.value is not None:
            pounds += count * factor.value
    return pounds / POUNDS_PER_TON


def is_over_threshold(head: Mapping[HerdClass, Decimal], edition: Edition) -> bool:
    """Whether the herd alone reaches the tons of VOC or PM at which a farm must report."""
    return any(
        uncontrolled_tons(head, edition, key) >= tons for key, tons in threshold_tons().items()
    )


@cache
def threshold_tons() -> dict[str, Decimal]:
    tons = read_fixture("fees/rule-301.yaml")["thresholds"]["tons"]
    return {key: Decimal(tons[key]) for key in THRESHOLD_POLLUTANTS}
