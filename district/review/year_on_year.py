"""Two years' herds, throughputs and pounds, side by side."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from aer.core.decimals import HUNDRED, ZERO, figure, places_in
from emissions.core.calculation import pounds_by_pollutant
from emissions.core.checks import CheckedReport
from emissions.core.checks.history import SHARP_CHANGE
from emissions.core.herd import head_counts
from emissions.core.pollutants import POLLUTANTS


@dataclass(frozen=True)
class YearOnYear:
    """None is a figure that a year's report does not have."""

    label: str
    unit: str
    before: Decimal | None
    now: Decimal | None

    @property
    def places(self) -> int | None:
        """Pounds line up at two places, unless one under a pound needs more."""
        small = (places_in(lb) for lb in (self.before, self.now) if lb and lb < 1)
        return max([2, *small]) if self.unit == "lb" else None

    @property
    def change(self) -> str:
        if not self._rise:
            return "none"
        if not self.before:
            return "new"
        size = figure(abs(self._rise) / self.before * HUNDRED, 1)
        return f"{'+' if self._rise > 0 else '−'}{size}%"

    @property
    def is_sharp(self) -> bool:
        return bool(self._rise) and abs(self._rise) >= (self.before or ZERO) * SHARP_CHANGE

    @property
    def _rise(self) -> Decimal:
        return (self.now or ZERO) - (self.before or ZERO)


def side_by_side(previous: CheckedReport, current: CheckedReport) -> list[YearOnYear]:
    before, now = dict(_figures(previous)), dict(_figures(current))
    keys = sorted(now | before, key=lambda key: key[0])
    return [YearOnYear(*key[1:], before.get(key), now.get(key)) for key in keys]


def _figures(report: CheckedReport) -> Iterator[tuple[tuple[int, str, str], Decimal | None]]:
    """Animals, then other throughputs, then pounds. Each is keyed by its group, label and unit."""
    for animals, count in head_counts(report.data, report.edition).items():
        yield (0, animals.label, "head"), count
    for result in report.results:
        if not (result.activity and result.activity.counts_animals):
            unit = result.unit.label if result.unit else ""
            yield (1, f"{result.reference} {result.title}", unit), result.process.throughput
    for key, pounds in pounds_by_pollutant(report.results).items():
        yield (2, str(POLLUTANTS[key]), "lb"), pounds
