"""An inventory worked out in full. Pages, the PDF and every export only format this."""

from dataclasses import dataclass
from datetime import date
from functools import cache

from pydantic import TypeAdapter

from aer.core.documents import Citation, Standing
from inventory.core.estimate import CategoryEstimate, Estimate, combined, estimate_categories
from inventory.core.gap import CategoryGaps
from inventory.core.inputs import NO_COUNTY, InventoryData
from inventory.core.method import Benchmark, Livestock, Method, published_for, shipped_method


@dataclass(frozen=True)
class Study:
    """Holds its own inputs and factors, so a stored study needs nothing else to be printed.

    `published` is the district's own for the same year. `gaps` is None where there is no accepted
    report to compare with, or none was looked for.
    """

    data: InventoryData
    method: Method
    categories: dict[Livestock, CategoryEstimate]
    earlier: Benchmark | None
    published: Benchmark | None
    gaps: dict[Livestock, CategoryGaps] | None = None
    finalized_on: date | None = None

    @property
    def total(self) -> Estimate:
        return combined(category.region for category in self.categories.values())

    @property
    def counties(self) -> dict[str, Estimate]:
        """Every category together."""
        parts = [
            item for category in self.categories.values() for item in category.counties.items()
        ]
        names = sorted({name for name, _ in parts}, key=lambda name: (name == NO_COUNTY, name))
        return {name: combined(part for n, part in parts if n == name) for name in names}

    @property
    def county_fips(self) -> dict[str, str]:
        return self.data.county_fips | self.method.county_fips

    def is_back_solved(self, livestock: Livestock) -> bool:
        """Whether the count is the one that was worked backwards from the published result.

        One equal figure may be chance: it must cite that source, or come with all the others.
        """
        counts = self.published.counts if self.published else {}
        solved = {key: count for key, count in counts.items() if count.is_back_solved}
        heads = {key: category.region.head_by_class for key, category in self.categories.items()}
        equal = {key for key, count in solved.items() if count.head == heads.get(key)}
        if livestock not in equal:
            return False
        if source := self.data.counted[livestock].head_source:
            return solved[livestock].citation.source in source
        return equal == solved.keys()

    def as_benchmark(self) -> Benchmark:
        source = f"{self.data.title}, finalized on this site on {self.finalized_on}"
        return Benchmark(
            name=self.data.title,
            year=self.data.year,
            citation=Citation(source=source, standing=Standing.DERIVED),
            tons_per_day={
                livestock: category.region.tons_per_day
                for livestock, category in self.categories.items()
            },
        )


def work_out(data: InventoryData, earlier: Benchmark | None) -> Study:
    method = shipped_method()
    method = method.but(categories=method.categories | data.added_methods)
    return Study(data, method, estimate_categories(data, method), earlier, published_for(data.year))


@cache
def study_format() -> TypeAdapter[Study]:
    return TypeAdapter(Study)
