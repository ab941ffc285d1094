"""Reading a report file, and refusing one that could only be worked out by guessing."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator

from aer.core.decimals import figure, total
from aer.core.errors import BadInput
from emissions.core.calculation import Emission, ProcessResult, calculate_process
from emissions.core.editions import Edition, Year, shipped_years
from emissions.core.report import PollutantData, ReportData, numbered


def read_report(content: bytes) -> ReportData:
    """A report with every source and process numbered. It may be an unfinished draft."""
    report = ReportData.read(content)
    sources = tuple(s.but(processes=numbered(s.processes)) for s in numbered(report.sources))
    report = report.but(sources=sources)
    if problems := list(_repeated_rows(report)):
        raise BadInput(*problems)
    return report


def shipped_year_of(report: ReportData) -> Year:
    years = shipped_years()
    if report.year not in years:
        raise BadInput(f"year: unknown year {report.year!r}; use one of {', '.join(years)}")
    return years[report.year]


def require_calculable(report: ReportData, edition: Edition) -> None:
    problems = [
        f"sources[{s}].processes[{p}].{problem}"
        for s, source in enumerate(report.sources)
        for p, process in enumerate(source.processes)
        for problem in _problems(calculate_process(source, process, edition), edition)
    ]
    if problems:
        raise BadInput(*problems)


def _repeats(values: Iterable[Hashable]) -> list[Hashable]:
    return [value for value, times in Counter(values).items() if times > 1]


def _repeated_rows(report: ReportData) -> Iterator[str]:
    for number in _repeats(source.number for source in report.sources):
        yield f"sources: two have the number {number}"
    for s, source in enumerate(report.sources):
        for number in _repeats(process.number for process in source.processes):
            yield f"sources[{s}].processes: two have the number {number}"
        for p, process in enumerate(source.processes):
            for key in _repeats(entry.pollutant for entry in process.pollutants):
                yield f"sources[{s}].processes[{p}].pollutants: {key} is listed twice"


def _problems(result: ProcessResult, edition: Edition) -> Iterator[str]:
    process, activity = result.process, result.activity
    if process.throughput is None:
        yield "throughput: required, but null"
    if activity is None:
        codes = ", ".join(activity.code for activity in edition.activities)
        yield f"activity: the {edition.name} has no {process.activity!r}; use one of {codes}"
        return
    units = edition.units_for(activity)
    if result.unit is None:
        yield f"unit: required, because {activity.code} has no unit of its own"
    elif result.unit not in units:
        usable = " or ".join(units)
        yield f"unit: {result.unit} cannot be converted to {activity.unit}; use {usable}"
    if process.animal_class and process.animal_class not in activity.animal_classes:
        yield f"animal_class: {process.animal_class} do not go under {activity.code}"
    if process.age_bands and total(process.age_bands.values()) != process.throughput:
        yield "age_bands: they do not add up to the throughput"
    if not activity.is_livestock and (process.disposal or process.bmp):
        key = "disposal" if process.disposal else "bmp"
        yield f"{key}: only livestock takes this, and {activity.code} is not livestock"
    for key in process.disposal:
        if not edition.practice(key):
            known = ", ".join(practice.key for practice in edition.practices)
            yield f"disposal: unknown manure practice {key!r}; use one of {known}"
    for emission in result.emissions:
        if entry := emission.entry:
            for problem in _entry_problems(emission, entry):
                yield f"pollutants[{process.pollutants.index(entry)}].{problem}"


def _entry_problems(emission: Emission, entry: PollutantData) -> Iterator[str]:
    key = emission.key
    if emission.factor is None:
        yield f"factor: required, because {key} has no default here"
    elif entry.controlled and not emission.has_own_factor:
        yield "controlled: default factors are uncontrolled, so this needs a factor of your own"
    if emission.recycled_lb and not emission.pollutant.is_toxic:
        yield f"recycled_lb: only a toxic earns waste credit, and {key} is not one"
    elif emission.pounds is not None and emission.recycled_lb > emission.pounds:
        yield f"recycled_lb: more than the row's gross {figure(emission.pounds)} lb"
