"""Why an inventory differs from the sum of what farms reported.

Four totals lead from one to the other, and each step between them is one part of the gap:

    the inventory
      farms that did not file
    the inventory without those farms
      head counts
    the inventory's method on the reported head
      control
    the reported pounds
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext

from aer.core.decimals import EXACT, POUNDS_PER_TON, ZERO, round_to
from inventory.core.estimate import added, estimate_herd
from inventory.core.farms import Herd
from inventory.core.inputs import CategoryData, Identity, InventoryData
from inventory.core.method import CategoryMethod, Head, Livestock, Method, Pollutant


@dataclass(frozen=True)
class Gap:
    """Tons a year. The totals are rounded before the parts are taken, so the printed parts add."""

    inventory: Decimal
    reported: Decimal
    not_filed: Decimal
    head_counts: Decimal
    control: Decimal

    @property
    def whole(self) -> Decimal:
        return EXACT.subtract(self.inventory, self.reported)


@dataclass(frozen=True)
class CategoryGaps:
    """`not_filed` names the farms with no accepted report."""

    reports: int
    reported_head: Decimal
    not_filed: tuple[str, ...]
    gaps: dict[Pollutant, Gap]


def reconcile(
    data: InventoryData, method: Method, reported: Sequence[Herd], board: Sequence[Herd]
) -> dict[Livestock, CategoryGaps]:
    """Counts that are not by farm cannot show who did not file, so the water board's stand in."""
    return {
        livestock: _category(livestock, category, method.categories[livestock], reported, board)
        for livestock, category in data.counted.items()
    }


def _category(
    livestock: Livestock,
    category: CategoryData[Head],
    method: CategoryMethod,
    reported: Sequence[Herd],
    board: Sequence[Herd],
) -> CategoryGaps:
    farms: list[tuple[Identity, Head]]
    if category.farms is None:
        farms = [(herd.facility, herd.head_of(livestock)) for herd in board]
    else:
        farms = [(farm, farm.head) for farm in category.farms if not farm.left_out]
    filers = {key for herd in reported for key in _known_as(herd.facility)}
    absent = [
        (farm, head)
        for farm, head in farms
        if any(head.values()) and filers.isdisjoint(_sought_as(farm))
    ]
    # A farm that is left out of the inventory is left out of the reported side too.
    left_out = {key for farm in category.farms or () if farm.left_out for key in _sought_as(farm)}
    herds = [
        herd
        for herd in reported
        if herd.head_of(livestock) and left_out.isdisjoint(_known_as(herd.facility))
    ]

    def estimate(heads: Iterable[Head]) -> dict[Pollutant, Decimal]:
        return estimate_herd(added(heads), category, method).pounds

    inventory = estimate(head for _, head in category.counts())
    not_filed = estimate(head for _, head in absent)
    on_reported_head = estimate_herd(added(herd.head for herd in herds), category, method)
    pounds = added(herd.pounds for herd in herds)
    with localcontext(EXACT):
        gaps = {
            key: _gap(
                inventory[key],
                inventory[key] - not_filed[key],
                on_reported_head.pounds[key],
                sum((pounds.get((animals, key), ZERO) for animals in livestock.classes), ZERO),
            )
            for key in inventory
        }
    names = tuple(str(farm) for farm, _ in absent)
    return CategoryGaps(len(herds), on_reported_head.head, names, gaps)


def _gap(*pounds: Decimal) -> Gap:
    inventory, filers_only, on_reported_head, reported = (
        round_to(lb / POUNDS_PER_TON, 2) for lb in pounds
    )
    return Gap(
        inventory=inventory,
        reported=reported,
        not_filed=inventory - filers_only,
        head_counts=filers_only - on_reported_head,
        control=on_reported_head - reported,
    )


def _known_as(filer: Identity) -> list[str]:
    return [*filer.id_keys, filer.name_key]


def _sought_as(farm: Identity) -> list[str]:
    """By name only where it has no ID that this site could know."""
    return farm.id_keys if farm.record or farm.place_id or farm.district_id else [farm.name_key]
