"""The most animals that a report shows on the farm on any one day."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from aer.core.decimals import MAX_QUANTITY, ZERO, round_to, total, trimmed
from emissions.core.averages import period_of
from emissions.core.editions import Edition
from emissions.core.herd import line_of
from emissions.core.report import ProcessData, ReportData
from emissions.core.terms import AnimalClass
from screening.core.factors import Livestock

_LIVESTOCK: dict[str | None, Livestock] = {
    AnimalClass.MILKING_COWS: Livestock.MILKING_COWS,
    AnimalClass.DRY_COWS: Livestock.OTHER_CATTLE,
    AnimalClass.HEIFERS: Livestock.OTHER_CATTLE,
    AnimalClass.CALVES: Livestock.OTHER_CATTLE,
    AnimalClass.LAYERS: Livestock.CHICKENS,
    AnimalClass.BROILERS: Livestock.CHICKENS,
    AnimalClass.SWINE: Livestock.SWINE,
}


def peaks_in(report: ReportData, edition: Edition) -> dict[Livestock, Decimal]:
    """Where a process has neither monthly counts nor flocks, its average stands for every day."""
    kept = defaultdict(list)
    for _, process in report.processes():
        if livestock := _LIVESTOCK.get(line_of(process, edition)):
            kept[livestock].append(process)
    start, _ = period_of(report.year)
    return {livestock: _peak(processes, start) for livestock, processes in kept.items()}


def _peak(processes: list[ProcessData], start: date) -> Decimal:
    """A count can rise only when a month begins or a flock is placed."""
    days = {date(start.year + (month < start.month), month, 1) for month in range(1, 13)}
    days |= {max(flock.placed, start) for process in processes for flock in process.flocks}
    most = max(total(_head_on(day, process) for process in processes) for day in days)
    return trimmed(round_to(min(most, MAX_QUANTITY), 6))


def _head_on(day: date, process: ProcessData) -> Decimal:
    if process.flocks:
        return total(f.head for f in process.flocks if f.placed <= day < (f.removed or date.max))
    counted = process.monthly_counts[day.month - 1] if process.monthly_counts else None
    return (process.throughput or ZERO) if counted is None else counted
