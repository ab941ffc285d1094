"""Changing one process without changing the meaning of what was typed into it."""

from aer.core.decimals import figure, round_to, trimmed
from aer.core.messages import Message
from emissions.core.averages import basis_of
from emissions.core.editions import Activity, Edition
from emissions.core.report import PollutantData, ProcessData, ReportData, numbered
from emissions.core.terms import ThroughputType
from emissions.core.units import Unit, times


def with_process(report: ReportData, source_number: int, process: ProcessData) -> ReportData:
    """The report with this process in place of the one with its number, or else added."""

    def placed(processes: tuple[ProcessData, ...]) -> tuple[ProcessData, ...]:
        if process.number is None:
            return numbered((*processes, process))
        return tuple(process if other.number == process.number else other for other in processes)

    return report.but(
        sources=tuple(
            source.but(processes=placed(source.processes))
            if source.number == source_number
            else source
            for source in report.sources
        )
    )


def with_entry(process: ProcessData, key: str, entry: PollutantData | None) -> ProcessData:
    """None returns a default pollutant to its default, and removes an added one."""
    entries: dict[str, PollutantData | None] = {row.pollutant: row for row in process.pollutants}
    entries[key] = entry
    return process.but(pollutants=tuple(filter(None, entries.values())))


def with_activity(
    process: ProcessData, activity: Activity, edition: Edition
) -> tuple[ProcessData, list[str]]:
    """The process under another activity, and in words whatever was typed and no longer fits."""
    if process.activity == activity.code:
        return process, []
    old = edition.activity(process.activity)
    unit = process.unit or (old.unit if old else None)
    unit_fits = unit is None or unit in edition.units_for(activity)
    dropped: list[str] = []
    changed = process.but(activity=activity.code, unit=unit, completed=False, age_bands={})

    if not unit_fits:
        changed = changed.but(throughput=None, unit=None, throughput_type=None)
        if process.throughput is not None and unit:
            dropped.append(
                Message(
                    "the throughput of {throughput} {unit}",
                    throughput=figure(process.throughput),
                    unit=unit.label,
                )
            )
    elif process.age_bands:
        if old and set(old.animal_classes) == set(activity.animal_classes):
            changed = changed.but(age_bands=process.age_bands)
        else:
            dropped.append(Message("the age bands (their total is kept)"))
    if (basis := basis_of(process)) and not activity.counts_animals:
        changed = changed.but(monthly_counts=(), flocks=())
        dropped.append(Message("the {basis}", basis=basis))
    if process.disposal and not activity.counts_animals:
        changed = changed.but(disposal={})
        dropped.append(Message("where the manure goes"))
    if activity.unit:
        changed = changed.but(fuel=None)  # Only an activity with no unit asks for its fuel.
    if process.bmp and not activity.is_livestock:
        changed = changed.but(bmp=False)
        dropped.append(Message("the best management practices"))
    for entry in process.pollutants:
        fits = unit_fits if entry.factor is not None else entry.pollutant in activity.factors
        if not fits:
            changed = with_entry(changed, entry.pollutant, None)
            key = entry.pollutant
            dropped.append(
                Message("your own {key} entry and its attachments", key=key)
                if entry.attachments
                else Message("your own {key} entry", key=key)
            )
    usual_type = ThroughputType.EXISTING if activity.counts_animals else ThroughputType.INPUT
    return changed.but(throughput_type=changed.throughput_type or usual_type), dropped


def with_unit(process: ProcessData, unit: Unit, edition: Edition) -> ProcessData:
    """Own factors are pounds for each of the process's unit, so they convert along with it."""
    activity = edition.activity(process.activity)
    was = process.unit or (activity.unit if activity else None)
    fuel = (activity and activity.fuel) or process.fuel
    ratio = edition.conversion(unit, was, fuel) if was else None
    if ratio is None or ratio == 1:
        return process.but(unit=unit)
    entries = tuple(
        entry
        if entry.factor is None
        else entry.but(factor=trimmed(round_to(times(entry.factor, ratio), 12)))
        for entry in process.pollutants
    )
    return process.but(unit=unit, pollutants=entries)
