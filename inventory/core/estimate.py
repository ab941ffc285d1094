"""tons a day = Σ(head × factor) × control factor / 2000 / 365, by category and county."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal, localcontext
from typing import TypeVar

from aer.core.decimals import EXACT, POUNDS_PER_TON, ZERO, total
from facilities.counties import county_name
from inventory.core.inputs import NO_COUNTY, CategoryData, InventoryData
from inventory.core.method import (
    DAYS_PER_YEAR,
    POLLUTANTS,
    ByPollutant,
    CategoryMethod,
    Head,
    Livestock,
    Method,
    Pollutant,
)

K = TypeVar("K")


@dataclass(frozen=True)
class Estimate:
    """Some animals and their pounds a year after control. A pollutant with no factor is absent."""

    head_by_class: Head
    pounds: ByPollutant

    @property
    def head(self) -> Decimal:
        return total(self.head_by_class.values())

    @property
    def tons_per_year(self) -> ByPollutant:
        return {key: EXACT.divide(lb, POUNDS_PER_TON) for key, lb in self.pounds.items()}

    @property
    def tons_per_day(self) -> ByPollutant:
        return {key: EXACT.divide(tons, DAYS_PER_YEAR) for key, tons in self.tons_per_year.items()}


@dataclass(frozen=True)
class CategoryEstimate:
    """`computed_factors` come from the herd's mix; `weighted_factors` are the ones used."""

    computed_factors: ByPollutant
    weighted_factors: ByPollutant
    control_factors: ByPollutant
    region: Estimate
    counties: dict[str, Estimate]


def estimate_categories(data: InventoryData, method: Method) -> dict[Livestock, CategoryEstimate]:
    spellings = {county_name(name): name for name in [*data.county_fips, *method.county_fips]}
    with localcontext(EXACT):
        return {
            livestock: _category(category, method.categories[livestock], spellings)
            for livestock, category in data.counted.items()
        }


def estimate_herd(head: Head, category: CategoryData[Head], method: CategoryMethod) -> Estimate:
    """An entered weighted factor stands for every class alike."""
    counts = {animals: head.get(animals, ZERO) for animals in method.factors}
    controls = method.control_factors | category.control_factors
    with localcontext(EXACT):
        entered = {key: total(counts.values()) * f for key, f in category.weighted_factors.items()}
        pounds = _uncontrolled(counts, method) | entered
        return Estimate(counts, {k: pounds[k] * controls[k] for k in POLLUTANTS if k in pounds})


def combined(estimates: Iterable[Estimate]) -> Estimate:
    parts = list(estimates)
    pounds = added(part.pounds for part in parts)
    return Estimate(
        added(part.head_by_class for part in parts),
        {key: pounds.get(key, ZERO) for key in POLLUTANTS},
    )


def added(amounts: Iterable[Mapping[K, Decimal]]) -> dict[K, Decimal]:
    sums: dict[K, Decimal] = {}
    for key, amount in (item for mapping in amounts for item in mapping.items()):
        sums[key] = EXACT.add(sums.get(key, ZERO), amount)
    return sums


def _category(
    category: CategoryData[Head], method: CategoryMethod, spellings: dict[str, str]
) -> CategoryEstimate:
    by_county = defaultdict(list)
    for county, head in category.counts():
        by_county[spellings.get(name := county_name(county), name)].append(head)
    region = estimate_herd(added(head for _, head in category.counts()), category, method)
    computed = {
        key: pounds / region.head if region.head else ZERO
        for key, pounds in _uncontrolled(region.head_by_class, method).items()
    }
    weighted = computed | category.weighted_factors
    controls = method.control_factors | category.control_factors
    return CategoryEstimate(
        computed_factors=computed,
        weighted_factors={key: weighted[key] for key in region.pounds},
        control_factors={key: controls[key] for key in region.pounds},
        region=region,
        counties={
            county: estimate_herd(added(by_county[county]), category, method)
            for county in sorted(by_county, key=lambda name: (name == NO_COUNTY, name))
        },
    )


def _uncontrolled(head: Head, method: CategoryMethod) -> dict[Pollutant, Decimal]:
    return added(
        {
            key: n * factor
            for key in POLLUTANTS
            if (factor := method.factor(animals, key)) is not None
        }
        for animals, n in head.items()
    )
