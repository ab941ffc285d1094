"""A report's livestock as a farmer thinks of it, and the processes that stand for it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeVar

from aer.core.decimals import ZERO, round_to, total, trimmed
from emissions.core.editions import Edition
from emissions.core.process_edits import with_unit
from emissions.core.report import FlockData, ProcessData, ReportData, SourceData, numbered
from emissions.core.terms import AnimalClass, AnimalKind, Category, ThroughputType
from emissions.core.units import times

FEED = "feed"
FEED_ACTIVITY = "59b"
BIRD_ACTIVITY = "59a"
# The lines of every worksheet, each with its activity where the lanes are not flushed.
ACTIVITY_OF_LINE: dict[str, str] = {
    AnimalClass.MILKING_COWS: "58a",
    AnimalClass.DRY_COWS: "58b",
    AnimalClass.HEIFERS: "58c",
    AnimalClass.CALVES: "58d",
    AnimalClass.LAYERS: BIRD_ACTIVITY,
    AnimalClass.BROILERS: BIRD_ACTIVITY,
    FEED: FEED_ACTIVITY,
    AnimalClass.SWINE: "swine",
}
FLUSHED_ACTIVITY = {"58a": "58e", "58b": "58e", "58c": "58f"}
HEIFER_AGE_BANDS = ("4-6", "7-14", "15-24")

T = TypeVar("T")
Pairs = list[tuple[SourceData, ProcessData]]


@dataclass(frozen=True)
class Herd:
    """`counts` is by line; a line set to None has no process, and a line left out is left alone.

    `flushed`, `disposal` and `bmp` are None where the processes differ, and then stay as they are.
    `disposal_by_kind` overrules `disposal`. `monthly_counts` and `flocks`, by line, are what a
    count is the average of; a count that changes without them loses those that it had.
    `permitted` is for the source that a first herd needs.
    """

    counts: Mapping[str, Decimal | None]
    heifer_bands: Mapping[str, Decimal] = field(default_factory=dict)
    flushed: bool | None = None
    disposal: Mapping[str, Decimal] | None = None
    bmp: bool | None = None
    disposal_by_kind: Mapping[AnimalKind, Mapping[str, Decimal] | None] = field(
        default_factory=dict
    )
    monthly_counts: Mapping[str, tuple[Decimal | None, ...]] = field(default_factory=dict)
    flocks: Mapping[str, tuple[FlockData, ...]] = field(default_factory=dict)
    permitted: bool = True

    def disposal_of(self, line: str) -> Mapping[str, Decimal] | None:
        if line == FEED:
            return None
        return self.disposal_by_kind.get(AnimalClass(line).kind, self.disposal)


def usual_code(line: str, edition: Edition) -> str | None:
    """The activity that a new count on this line takes, where the lanes are not flushed."""
    if line in ACTIVITY_OF_LINE:
        return ACTIVITY_OF_LINE[line]
    activity = edition.activity_counting(line)
    return activity.code if activity else None


def in_worksheet_order(lines: Iterable[str]) -> list[str]:
    present = set(lines)
    added = AnimalClass.in_order(present - ACTIVITY_OF_LINE.keys())
    return [*(line for line in ACTIVITY_OF_LINE if line in present), *added]


def line_of(process: ProcessData, edition: Edition) -> str | None:
    """Mature cows with no class count as milking cows, and birds with none as layers.

    Animals whose activity the edition lacks stay on their line, where the farm can see them.
    """
    activity = edition.activity(process.activity)
    if process.activity and not activity:
        return process.animal_class
    if not activity or not activity.is_livestock:
        return None
    if not activity.counts_animals:
        return FEED
    return activity.class_of(process.animal_class) or activity.animal_classes[0]


def processes_by_line(report: ReportData, edition: Edition) -> dict[str, Pairs]:
    lines = defaultdict(list)
    for source, process in report.processes():
        if line := line_of(process, edition):
            lines[line].append((source, process))
    return dict(lines)


def processes_by_kind(report: ReportData, edition: Edition) -> dict[AnimalKind, Pairs]:
    kinds: dict[AnimalKind, Pairs] = defaultdict(list)
    for line, pairs in processes_by_line(report, edition).items():
        if line != FEED:
            kinds[AnimalClass(line).kind] += pairs
    return {kind: kinds[kind] for kind in AnimalKind.in_order(kinds)}


def manure_field(kind: AnimalKind, name: str) -> str:
    """The worksheet's field for one kind of animal, such as `birds_practice`."""
    return name if kind is AnimalKind.CATTLE else f"{kind}_{name}"


def count_of(process: ProcessData, edition: Edition) -> Decimal | None:
    """Its throughput in its activity's own unit: feed entered in pounds counts in tons."""
    activity = edition.activity(process.activity)
    if process.throughput is None or not (process.unit and activity and activity.unit):
        return process.throughput
    ratio = edition.conversion(process.unit, activity.unit, None)
    return trimmed(round_to(times(process.throughput, ratio), 12)) if ratio else process.throughput


def head_counts(report: ReportData, edition: Edition) -> dict[AnimalClass, Decimal]:
    lines = processes_by_line(report, edition)
    return {
        animals: total(process.throughput or ZERO for _, process in lines[animals])
        for animals in AnimalClass.in_order(lines.keys() - {FEED})
    }


def herd_of(report: ReportData, edition: Edition) -> Herd:
    """A line spread over several processes is left out of `counts`: one box cannot edit it."""
    lines = {
        line: [process for _, process in pairs]
        for line, pairs in processes_by_line(report, edition).items()
    }
    livestock = [process for processes in lines.values() for process in processes]
    animals = [process for line in lines if line != FEED for process in lines[line]]
    heifers = lines.get(AnimalClass.HEIFERS, [])
    return Herd(
        counts={line: count_of(only[0], edition) for line, only in lines.items() if len(only) == 1},
        heifer_bands=heifers[0].age_bands if len(heifers) == 1 else {},
        flushed=_shared(flush_states(livestock), False),
        disposal=_shared((process.disposal for process in animals), {}),
        bmp=_shared((process.bmp for process in livestock), False),
        disposal_by_kind={
            kind: _shared((process.disposal for _, process in pairs), {})
            for kind, pairs in processes_by_kind(report, edition).items()
        },
    )


def flush_states(processes: Iterable[ProcessData]) -> list[bool]:
    """Whether each process is a flushed one, among those for which it makes a difference."""
    flushed = FLUSHED_ACTIVITY.values()
    codes = (p.activity for p in processes if not (p.animal_class and p.animal_class.is_added))
    return [code in flushed for code in codes if code in flushed or code in FLUSHED_ACTIVITY]


def usual_disposal(processes: Iterable[ProcessData]) -> dict[str, Decimal]:
    """Where most of these animals' manure goes."""
    largest = max(processes, key=lambda process: process.throughput or ZERO, default=None)
    return largest.disposal if largest else {}


def with_usual_practices(
    process: ProcessData, source: SourceData, report: ReportData, edition: Edition
) -> ProcessData:
    """New animals are kept like their kind in the same source, or else like it in the report."""
    line = line_of(process, edition)
    if line is None:
        return process
    lines = processes_by_line(report, edition)

    def nearest(pairs: Pairs) -> list[ProcessData]:
        return [p for s, p in pairs if s.number == source.number] or [p for _, p in pairs]

    livestock = nearest([pair for pairs in lines.values() for pair in pairs])
    process = process.but(bmp=process.bmp or {other.bmp for other in livestock} == {True})
    if line == FEED:
        return process
    kin = processes_by_kind(report, edition).get(AnimalClass(line).kind, [])
    return process.but(disposal=usual_disposal(nearest(kin)))


def with_herd(report: ReportData, herd: Herd, edition: Edition) -> ReportData:
    """The report with this herd. Own factors, comments and equipment are kept.

    Every line that has a count must have an activity in the edition.
    """
    lines = processes_by_line(report, edition)
    present = herd_of(report, edition)
    # A new line follows the rest of its kind wherever `herd` has no say.
    usual = {
        kind: usual_disposal(process for _, process in pairs)
        for kind, pairs in processes_by_kind(report, edition).items()
    }
    pattern = Herd({}, flushed=present.flushed, bmp=present.bmp, disposal_by_kind=usual)
    added = tuple(
        _described(_described(_new_process(line, herd, edition), line, pattern), line, herd)
        for line in in_worksheet_order(herd.counts)
        if herd.counts[line] is not None and line not in lines
    )
    home = next((pairs[0][0] for pairs in lines.values()), None) or _vacant_source(report)
    sources = [
        source.but(
            processes=_kept(
                source.processes, added if source is home else (), herd, present, edition
            )
        )
        for source in report.sources
    ]
    if added and home is None:
        sources.append(
            SourceData(
                name="Livestock",
                category=Category.OTHER,
                equipment_type="Livestock",
                permitted=herd.permitted,
                processes=numbered(added),
            )
        )
    return report.but(sources=numbered(tuple(sources)))


def with_practices(
    report: ReportData, disposal: Mapping[str, Decimal], bmp: bool, edition: Edition
) -> ReportData:
    """The same animals and equipment, with the manure and the dust handled this way."""
    herd = Herd({}, disposal=disposal, bmp=bmp)

    def described(process: ProcessData) -> ProcessData:
        line = line_of(process, edition)
        return _described(process, line, herd) if line else process

    def with_described(source: SourceData) -> SourceData:
        processes = tuple(map(described, source.processes))
        return source if processes == source.processes else source.but(processes=processes)

    return report.but(sources=tuple(map(with_described, report.sources)))


def _vacant_source(report: ReportData) -> SourceData | None:
    vacant = (s for s in report.sources if s.equipment_type == "Livestock" and not s.processes)
    return next(vacant, None)


def _kept(
    processes: tuple[ProcessData, ...],
    added: tuple[ProcessData, ...],
    herd: Herd,
    present: Herd,
    edition: Edition,
) -> tuple[ProcessData, ...]:
    kept = []
    for process in numbered(processes + added)[: len(processes)]:
        line = line_of(process, edition)
        if line and line in herd.counts and line in present.counts:
            if herd.counts[line] is None and process.throughput is not None:
                continue
            if herd.counts[line] != present.counts[line]:
                process = _counted(_in_usual_unit(process, edition), line, herd)
            elif line == AnimalClass.HEIFERS or line in (*herd.monthly_counts, *herd.flocks):
                process = _counted(process, line, herd)
        kept.append(_described(process, line, herd) if line else process)
    return (*kept, *numbered(processes + added)[len(processes) :])


def _new_process(line: str, herd: Herd, edition: Edition) -> ProcessData:
    is_feed = line == FEED
    process = ProcessData(
        activity=usual_code(line, edition),
        animal_class=None if is_feed else AnimalClass(line),
        throughput=None,
        throughput_type=ThroughputType.INPUT if is_feed else ThroughputType.EXISTING,
    )
    return _counted(process, line, herd)


def _in_usual_unit(process: ProcessData, edition: Edition) -> ProcessData:
    activity = edition.activity(process.activity)
    if process.unit and activity and activity.unit:
        return with_unit(process, activity.unit, edition)
    return process


def _counted(process: ProcessData, line: str, herd: Herd) -> ProcessData:
    bands = dict(herd.heifer_bands) if line == AnimalClass.HEIFERS else {}
    monthly, flocks = herd.monthly_counts.get(line), herd.flocks.get(line)
    if herd.counts[line] != process.throughput or monthly is not None or flocks is not None:
        process = process.but(monthly_counts=monthly or (), flocks=flocks or ())
    return process.but(throughput=herd.counts[line], age_bands=bands)


def _described(process: ProcessData, line: str, herd: Herd) -> ProcessData:
    usual = ACTIVITY_OF_LINE.get(line, "")  # Flushed lanes change nothing for an added class.
    if herd.flushed is not None and process.activity in (usual, FLUSHED_ACTIVITY.get(usual, usual)):
        activity = FLUSHED_ACTIVITY.get(usual, usual) if herd.flushed else usual
        if activity != process.activity:
            process = process.but(activity=activity, animal_class=AnimalClass(line))
    if (disposal := herd.disposal_of(line)) is not None and disposal != process.disposal:
        process = process.but(disposal=dict(disposal))
    return process if herd.bmp in (None, process.bmp) else process.but(bmp=herd.bmp)


def _shared(values: Iterable[T], if_none: T) -> T | None:
    first, *others = list(values) or [if_none]
    return first if all(other == first for other in others) else None
