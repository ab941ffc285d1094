"""Taking counts farm by farm, from a herd file or from reports, and leaving farms out."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from aer.core.decimals import ZERO, figure, total
from aer.core.errors import BadInput
from emissions.core.calculation import ProcessResult
from emissions.core.terms import AnimalClass
from herds.core import DAIRY_CLASSES, HerdClass, HerdFile
from inventory.core.inputs import Identity, InventoryData, plain_id
from inventory.core.method import POLLUTANTS, Head, Livestock, Pollutant

UNCLASSED = {
    AnimalClass.MILKING_COWS: "mature cows with no class count as milking cows",
    AnimalClass.LAYERS: "birds with no class count as layers",
}


@dataclass(frozen=True)
class Herd:
    """One facility's animals. `unclassed` is the part of `head` whose class had to be assumed.

    `pounds` are what it reported for each class, if these counts come from a report.
    """

    facility: Identity
    head: Head
    unclassed: Head = field(default_factory=dict)
    pounds: dict[tuple[AnimalClass, Pollutant], Decimal] = field(default_factory=dict)

    def head_of(self, livestock: Livestock) -> Head:
        return {animals: n for animals, n in self.head.items() if animals in livestock.classes}


def reported_herd(facility: Identity, results: Iterable[ProcessResult]) -> Herd:
    """Feed and equipment are no part of the inventory, so they are passed over."""
    herd = Herd(facility, defaultdict(Decimal), defaultdict(Decimal), defaultdict(Decimal))
    for result in results:
        if not (result.activity and result.activity.counts_animals):
            continue
        animals = result.animal_class or result.activity.animal_classes[0]
        herd.head[animals] += result.process.throughput or ZERO
        if result.animal_class is None:
            herd.unclassed[animals] += result.process.throughput or ZERO
        for key in POLLUTANTS:
            if emission := result.emission(key):
                herd.pounds[animals, key] += emission.pounds or ZERO
    return herd


def counted_herd(
    facility: Identity, head: Mapping[HerdClass, Decimal], flocks: Mapping[AnimalClass, Decimal]
) -> Herd:
    """From a herd file's classes. Birds that it does not call broilers are taken for layers."""
    counts = {AnimalClass(key): n for key, n in head.items() if key is not HerdClass.BIRDS}
    if HerdClass.BIRDS not in head:
        return Herd(facility, counts)
    counts[AnimalClass.LAYERS] = head[HerdClass.BIRDS] - flocks.get(AnimalClass.BROILERS, ZERO)
    unclassed = head[HerdClass.BIRDS] - total(flocks.values())
    return Herd(facility, counts, {AnimalClass.LAYERS: unclassed})


def with_herd_file(
    data: InventoryData, file: HerdFile, name: str, categories: Iterable[Livestock]
) -> InventoryData:
    columns = {
        Livestock.DAIRY: DAIRY_CLASSES,
        Livestock.LAYERS: (HerdClass.BIRDS,),
        Livestock.SWINE: (HerdClass.SWINE,),
    }
    fields = ("name", "place_id", "district_id", "other_id", "county")
    herds = [
        counted_herd(Identity(**{f: getattr(farm, f) for f in fields}), farm.head, farm.flocks)
        for farm in file.farms
    ]
    for livestock in categories:
        if set(columns.get(livestock, livestock.classes)).isdisjoint(file.classes):
            raise BadInput(f"The file has no counts of {livestock.label.lower()}.")
        data = with_herds(data, livestock, herds, f"Herd file {name}", file.warnings)
    return data


def with_herds(
    data: InventoryData,
    livestock: Livestock,
    herds: Sequence[Herd],
    source: str,
    notes: Sequence[str] = (),
) -> InventoryData:
    """A farm that was left out before stays left out, for the same reason."""
    reasons = {key: farm.left_out for _, farm in data.farms if farm.left_out for key in farm.keys}
    farms = [
        herd.facility.model_dump()
        | {
            "head": head,
            "left_out": next((reasons[key] for key in herd.facility.keys if key in reasons), ""),
        }
        for herd in herds
        if (head := herd.head_of(livestock))
    ]
    assumed = [
        f"{figure(count)} {UNCLASSED[animals]}."
        for animals in UNCLASSED
        if animals in livestock.classes
        and (count := total(herd.unclassed.get(animals, ZERO) for herd in herds))
    ]
    return data.with_counts(livestock, source, farms=farms, notes=[*assumed, *notes])


def with_left_out(data: InventoryData, keys: Collection[str], reason: str) -> InventoryData:
    """Leaves the farms with these keys out of every category. With no reason, puts them back."""
    changed = {
        livestock: category.but(
            farms=tuple(
                farm.but(left_out=reason) if any(key in keys for key in farm.keys) else farm
                for farm in category.farms
            )
        )
        for livestock, category in data.counted.items()
        if category.farms
    }
    return data.but(categories=data.categories.replacing(changed))


def keys_of_ids(data: InventoryData, ids: Iterable[str]) -> set[str]:
    """An ID that no farm has is an error, so that a typo never leaves a farm in."""
    keys = {plain_id(farm.id): farm.keys[0] for _, farm in data.farms if farm.id}
    if unknown := [given for given in ids if plain_id(given) not in keys]:
        raise BadInput(*(f"--exclude: no farm in the file has the ID {given}" for given in unknown))
    return {keys[plain_id(given)] for given in ids}
