"""Putting a file's counts and equipment into a draft report."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from aer.core.decimals import ZERO, figure, total
from aer.core.messages import Message
from emissions.core.editions import Edition
from emissions.core.herd import FEED, Herd, processes_by_line, usual_code, with_herd
from emissions.core.report import (
    MAX_PROCESSES,
    MAX_SOURCES,
    ImportWarning,
    ProcessData,
    ReportData,
    SourceData,
    doubted_amounts,
    numbered,
)
from emissions.core.terms import AnimalClass, Fuel, SourceStatus, ThroughputType
from herds.core.records import Equipment, Farm, HerdClass
from herds.core.remarks import listed
from herds.core.water_board import lines_of_class

Lines = dict[str, list[tuple[SourceData, ProcessData]]]

_FLOCKS = lines_of_class(HerdClass.BIRDS)


def filled_in(
    draft: ReportData, farm: Farm, classes: Sequence[HerdClass], edition: Edition
) -> tuple[ReportData, list[str]]:
    """The draft with the farm's row put in, and what the farm should check. The rest is kept.

    Doubts about the counts stay with the report, for its check page and its reviewer.
    """
    doubts = list(farm.notes)
    lines = processes_by_line(draft, edition)
    notes = list(_left_as_they_were(draft, lines, farm, classes))
    if farm.head:
        counts = dict(_usable(_counts(farm, classes, lines, doubts), lines, edition, doubts))
        notes += _emptied(counts, farm, lines)
        filled = with_herd(draft, _herd(farm, counts, lines, edition, doubts), edition)
        if filled.is_within_limits:
            warnings = tuple(_warning(doubt, filled, edition) for doubt in doubts)
            draft = filled.but(import_warnings=warnings)
        else:
            doubts = []
            notes = [
                Message(
                    "The file's counts were left out: the report has no room for a new process."
                )
            ]
    if farm.equipment:
        draft = _with_equipment(draft, farm.equipment, edition, notes)
    if contact := lacking_contact(draft.facility, farm):
        draft = draft.but(facility=draft.facility.but(**contact))
    return draft, doubts + notes


def _warning(doubt: str, draft: ReportData, edition: Edition) -> ImportWarning:
    """Tied to the counts of the classes that it names, or else to the whole herd."""
    lines = processes_by_line(draft, edition)
    herd = AnimalClass.in_order(lines.keys() - {FEED})
    unquoted = re.sub('".*?"', "", doubt).lower()
    named = [animals for animals in herd if animals.label.lower() in unquoted]
    return ImportWarning(
        message=doubt,
        animals=named[0] if len(named) == 1 else None,
        amounts=doubted_amounts(pair for animals in named or herd for pair in lines[animals]),
    )


def lacking_contact(present: object, farm: Farm) -> dict[str, str]:
    """The file's contact details that a facility lacks. Two mailing addresses are never mixed."""
    lacking = {name: value for name, value in farm.contact.items() if not getattr(present, name)}
    if getattr(present, "mailing_address", ""):
        return {name: value for name, value in lacking.items() if not name.startswith("mailing")}
    return lacking


def _herd(
    farm: Farm, counts: dict[str, Decimal], lines: Lines, edition: Edition, doubts: list[str]
) -> Herd:
    heifers = [process for _, process in lines.get(AnimalClass.HEIFERS, [])]
    unchanged = heifers and heifers[0].throughput == counts.get(AnimalClass.HEIFERS)
    given = {line: line for line in counts if line in farm.head or line in farm.flocks}
    if len(birds := [line for line in counts if line in _FLOCKS and counts[line]]) == 1:
        given[birds[0]] = birds[0] if farm.flocks else HerdClass.BIRDS
    if farm.flocks and farm.count(HerdClass.BIRDS) != total(farm.flocks.values()):
        given = {line: key for line, key in given.items() if line not in _FLOCKS}
    manure = farm.manure
    if manure and not all(map(edition.practice, manure)):
        doubts.append(
            Message(
                "The file's manure practice is not in the {edition}. Choose yours.",
                edition=Message(edition.name),
            )
        )
        manure = None
    if farm.feed is not None and HerdClass.BIRDS in farm.head and len(lines.get(FEED, [])) < 2:
        counts = counts | {FEED: farm.feed}
    return Herd(
        counts,
        heifers[0].age_bands if unchanged else {},
        flushed=farm.flushed,
        disposal=manure,
        bmp=farm.bmp,
        monthly_counts={line: farm.monthly_counts.get(given.get(line, ""), ()) for line in counts},
        flocks={line: farm.batches.get(given.get(line, ""), ()) for line in counts},
    )


def _emptied(counts: dict[str, Decimal], farm: Farm, lines: Lines) -> Iterator[str]:
    for line, count in counts.items():
        is_blank = not count and line not in farm.head and line not in farm.flocks
        if is_blank and any(process.throughput for _, process in lines.get(line, [])):
            yield Message(
                "The file has no {animals}, so they were set to 0.",
                animals=AnimalClass(line).label.lower(),
            )


def _counts(
    farm: Farm, classes: Sequence[HerdClass], lines: Lines, notes: list[str]
) -> dict[AnimalClass, Decimal]:
    counts = {AnimalClass(c.value): n for c, n in farm.head.items() if c is not HerdClass.BIRDS}
    counts |= farm.flocks
    unsorted = farm.count(HerdClass.BIRDS) - total(farm.flocks.values())
    flocks = [line for line in _FLOCKS if line in lines]
    if unsorted and len(flocks) > 1:
        notes.append(
            Message(
                "The file has {count} birds, without saying how many are layers or "
                "broilers. Your flocks were left as they were: correct them.",
                count=figure(farm.count(HerdClass.BIRDS)),
            )
        )
        return {line: count for line, count in counts.items() if line not in flocks}
    if unsorted:
        line = flocks[0] if flocks else AnimalClass.LAYERS
        counts[line] = counts.get(line, ZERO) + unsorted
        notes.append(
            Message(
                "The file does not say what kind of birds. They are under {line}.", line=line.label
            )
        )
    unknown = {*farm.unknown, *(_FLOCKS if HerdClass.BIRDS in farm.unknown else ())}
    for line in (line for animals in classes for line in lines_of_class(animals)):
        if line in lines and line not in counts and line not in unknown:
            counts[line] = ZERO
    return counts


def _usable(
    counts: dict[AnimalClass, Decimal], lines: Lines, edition: Edition, notes: list[str]
) -> Iterator[tuple[str, Decimal]]:
    for line, count in counts.items():
        head, animals = figure(count), line.label.lower()
        if len(lines.get(line, [])) > 1:
            notes.append(
                Message(
                    "The file has {head} {animals}. You report them in several processes: "
                    "share them out yourself.",
                    head=head,
                    animals=animals,
                )
            )
        elif edition.activity(usual_code(line, edition)):
            yield line, count
        elif count:
            notes.append(
                Message(
                    "The file has {head} {animals}, but the {edition} has no factor for them.",
                    head=head,
                    animals=animals,
                    edition=Message(edition.name),
                )
            )


def _left_as_they_were(
    draft: ReportData, lines: Lines, farm: Farm, classes: Sequence[HerdClass]
) -> Iterator[str]:
    covered = {line for animals in classes for line in lines_of_class(animals) if farm.head}
    kept = [
        Message("feed") if line == FEED else AnimalClass(line).label.lower()
        for line in lines
        if line not in covered and not (line == FEED and farm.feed is not None and farm.head)
    ]
    livestock = {source.number for pairs in lines.values() for source, _ in pairs}
    given = {item.name.casefold() for item in farm.equipment}
    kept += [
        source.name
        for source in draft.sources
        if source.processes and not source.awaits_figures and source.number not in livestock
        if source.name.casefold() not in given
    ]
    if kept:
        yield Message(
            "The file says nothing of {kept}. The earlier figures were kept: check them.",
            kept=listed(kept),
        )


def _with_equipment(
    draft: ReportData, equipment: Sequence[Equipment], edition: Edition, notes: list[str]
) -> ReportData:
    """A source with the same name is the same equipment, and keeps all but its throughput."""
    sources = list(draft.sources)
    named = defaultdict(list)
    for index, source in enumerate(sources):
        if not processes_by_line(draft.but(sources=(source,)), edition):
            named[source.name.casefold()].append(index)
    fuels = set(draft.fuels)
    for item in equipment:
        activity, namesakes = edition.activity(item.activity), named[item.name.casefold()]
        if activity is None or (not namesakes and len(sources) >= MAX_SOURCES):
            notes.append(
                Message(
                    "{item} could not be added to this year's report. Add it yourself.",
                    item=item.name,
                )
            )
            continue
        if namesakes:
            index = namesakes.pop(0)
            sources[index] = _with_fuel_use(sources[index], item, notes)
        else:
            source = SourceData(
                name=item.name, category=activity.category, equipment_type=item.equipment_type
            )
            sources.append(_with_fuel_use(source.but(permitted=False), item, notes))
            if not item.permit_number:
                notes.append(
                    Message(
                        "{item} has no permit number, so it is listed as not permitted.",
                        item=item.name,
                    )
                )
        if activity.fuel and item.amount:
            fuels.add(activity.fuel)
    declared = (*draft.fuels, *(fuel for fuel in Fuel if fuel in fuels - set(draft.fuels)))
    return draft.but(sources=numbered(tuple(sources)), fuels=declared)


def _with_fuel_use(source: SourceData, item: Equipment, notes: list[str]) -> SourceData:
    processes = list(source.processes)
    same = (i for i, p in enumerate(processes) if p.activity == item.activity and not p.upset)
    if (index := next(same, None)) is None:
        if len(processes) >= MAX_PROCESSES:
            notes.append(
                Message(
                    "{item} has no room for a new process, so it was left as it was.",
                    item=item.name,
                )
            )
            return source
        index = len(processes)
        processes.append(
            ProcessData(
                activity=item.activity, throughput=None, throughput_type=ThroughputType.INPUT
            )
        )
    if len(processes) > 1:
        notes.append(
            Message(
                "{item} has more than one process. Check each one's throughput.", item=item.name
            )
        )
    process = processes[index]
    if process.unit is not item.unit and any(row.factor is not None for row in process.pollutants):
        # An own factor is for each of the process's unit, so a new unit would change its meaning.
        notes.append(
            Message(
                "The file has {amount} {unit} for {item}, whose own factors are in another "
                "unit. It was left as it was: enter the amount yourself.",
                amount=figure(item.amount),
                unit=item.unit.label,
                item=item.name,
            )
        )
        return source
    processes[index] = process.but(throughput=item.amount, unit=item.unit)
    if item.permit_number:
        source = source.but(permitted=True, permit_number=item.permit_number)
    status = SourceStatus.NORMAL if item.amount else source.status
    return source.but(processes=numbered(tuple(processes)), status=status)
