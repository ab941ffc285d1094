"""Reading a report file, and refusing one that could only be worked out by guessing."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator

from aer.core.decimals import MAX_QUANTITY, figure, total
from aer.core.documents import parse_json
from aer.core.errors import BadInput
from emissions.core.averages import average_of, basis_of
from emissions.core.calculation import Emission, ProcessResult, calculate_process
from emissions.core.editions import Edition, Year, shipped_years
from emissions.core.report import PollutantData, ProcessData, ReportData, numbered
from emissions.core.round_thousands import round_thousands

# Far below the highest number that a row can have, which leaves room for rows added later.
HIGHEST_NUMBER = 99_999

Check = Callable[[ProcessResult, Edition], Iterator[str]]


def read_report(content: bytes) -> ReportData:
    """A report with every source and process numbered. It may be an unfinished draft."""
    raw = parse_json(content)
    report = with_numbers(ReportData.checked(raw))
    if problems := [*_repeated_rows(report), *_high_numbers(report)]:
        raise BadInput(*problems)
    doubts = (*report.import_warnings, *round_thousands(raw, report))
    return report.but(import_warnings=tuple(dict.fromkeys(doubts)))


def with_numbers(report: ReportData) -> ReportData:
    sources = numbered(report.sources)
    return report.but(sources=tuple(s.but(processes=numbered(s.processes)) for s in sources))


def with_averages(report: ReportData, year: Year) -> ReportData:
    """A throughput that the file leaves to its monthly counts or flocks is worked out."""

    def averaged(process: ProcessData) -> ProcessData:
        average = average_of(process, year)
        return process if average is None else process.but(throughput=average)

    if problems := [
        f"sources[{s}].processes[{p}].{problem}"
        for s, source in enumerate(report.sources)
        for p, process in enumerate(source.processes)
        for problem in _unlike_its_average(process, year)
    ]:
        raise BadInput(*problems)
    return report.but(
        sources=tuple(s.but(processes=tuple(map(averaged, s.processes))) for s in report.sources)
    )


def shipped_year_of(report: ReportData) -> Year:
    years = shipped_years()
    if report.year not in years:
        raise BadInput(f"year: unknown year {report.year!r}; use one of {', '.join(years)}")
    return years[report.year]


def require_calculable(report: ReportData, edition: Edition) -> None:
    _require_none(report, edition, _gaps, _contradictions)


def require_meaningful(report: ReportData, edition: Edition) -> None:
    """A draft may have gaps, which validation points out. It may not contradict itself."""
    _require_none(report, edition, _contradictions)


def _require_none(report: ReportData, edition: Edition, *checks: Check) -> None:
    problems = [
        f"sources[{s}].processes[{p}].{problem}"
        for s, source in enumerate(report.sources)
        for p, process in enumerate(source.processes)
        for check in checks
        for problem in check(calculate_process(source, process, edition), edition)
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


def _high_numbers(report: ReportData) -> Iterator[str]:
    for s, source in enumerate(report.sources):
        numbers = {f"processes[{p}].": row.number for p, row in enumerate(source.processes)}
        for place, number in ({"": source.number} | numbers).items():
            if (number or 0) > HIGHEST_NUMBER:
                yield f"sources[{s}].{place}number: cannot be more than {figure(HIGHEST_NUMBER)}"


def _unlike_its_average(process: ProcessData, year: Year) -> Iterator[str]:
    average = average_of(process, year)
    if process.monthly_counts and process.flocks:
        yield "flocks: give these or monthly_counts, not both"
    elif average is not None and average > MAX_QUANTITY:
        yield f"flocks: their average cannot be more than {figure(MAX_QUANTITY)}"
    elif average is not None and process.throughput not in (None, average):
        yield (
            f"throughput: the average of the {basis_of(process)} is {figure(average)}; "
            "give that, or leave it out"
        )


def _gaps(result: ProcessResult, edition: Edition) -> Iterator[str]:
    process, activity = result.process, result.activity
    if process.throughput is None:
        yield "throughput: required, but null"
    if activity is None:
        codes = ", ".join(activity.code for activity in edition.activities)
        yield f"activity: the {edition.name} has no {process.activity!r}; use one of {codes}"
        return
    if result.unit is None:
        yield f"unit: required, because {activity.code} has no unit of its own"
    elif result.unit not in edition.units_for(activity):
        usable = " or ".join(edition.units_for(activity))
        yield f"unit: {result.unit} cannot be converted to {activity.unit}; use {usable}"
    for key in process.disposal:
        if not edition.practice(key):
            known = ", ".join(practice.key for practice in edition.practices)
            yield f"disposal: unknown manure practice {key!r}; use one of {known}"
    for place, emission, _ in _entries(result):
        if emission.factor is None:
            yield f"{place}.factor: required, because {emission.key} has no default here"
        elif emission.pounds is not None and emission.recycled_lb > emission.pounds:
            yield f"{place}.recycled_lb: more than the row's gross {figure(emission.pounds)} lb"


def _contradictions(result: ProcessResult, edition: Edition) -> Iterator[str]:
    process, activity = result.process, result.activity
    if process.age_bands and total(process.age_bands.values()) != process.throughput:
        yield "age_bands: they do not add up to the throughput"
    if activity and not activity.counts_animals and basis_of(process):
        key = "flocks" if process.flocks else "monthly_counts"
        yield f"{key}: only a head count takes this, and {activity.code} is not one"
    if activity and process.animal_class and process.animal_class not in activity.animal_classes:
        yield f"animal_class: {process.animal_class} do not go under {activity.code}"
    if activity and not activity.is_livestock and (process.disposal or process.bmp):
        key = "disposal" if process.disposal else "bmp"
        yield f"{key}: only livestock takes this, and {activity.code} is not livestock"
    for place, emission, entry in _entries(result):
        if entry.controlled and not emission.has_own_factor:
            yield f"{place}.controlled: default factors are uncontrolled, so give your own factor"
        if emission.recycled_lb and not emission.pollutant.is_toxic:
            yield f"{place}.recycled_lb: only a toxic earns waste credit, and {emission.key} is not"


def _entries(result: ProcessResult) -> Iterator[tuple[str, Emission, PollutantData]]:
    for position, entry in enumerate(result.process.pollutants):
        if emission := result.emission(entry.pollutant):
            yield f"pollutants[{position}]", emission, entry
