"""Reading a report file, and refusing one that could only be worked out by guessing."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator

from aer.core.decimals import MAX_QUANTITY, figure, total
from aer.core.documents import parse_json
from aer.core.errors import BadInput
from aer.core.messages import Message, either, joined
from emissions.core.averages import average_of, basis_of
from emissions.core.calculation import Emission, ProcessResult, calculate_process
from emissions.core.editions import Edition, Year, shipped_years
from emissions.core.report import PollutantData, ProcessData, ReportData, numbered
from emissions.core.round_thousands import EditionOf, round_thousands

# Far below the highest number that a row can have, which leaves room for rows added later.
HIGHEST_NUMBER = 99_999

Check = Callable[[ProcessResult, Edition], Iterator[str]]


def read_report(content: bytes, edition_of: EditionOf | None = None) -> ReportData:
    """A report with every source and process numbered. It may be an unfinished draft.

    `edition_of` gives a year's edition, by which a doubtful count of an added class is noticed.
    """
    raw = parse_json(content)
    report = with_numbers(ReportData.checked(raw))
    if problems := [*_repeated_rows(report), *_high_numbers(report)]:
        raise BadInput(*problems)
    doubts = (*report.import_warnings, *round_thousands(raw, report, edition_of))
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
        joined(".", (f"sources[{s}].processes[{p}]", problem))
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
        raise BadInput(
            Message(
                "year: unknown year {year}; use one of {years}",
                year=repr(report.year),
                years=", ".join(years),
            )
        )
    return years[report.year]


def require_calculable(report: ReportData, edition: Edition) -> None:
    _require_none(report, edition, _gaps, _contradictions)


def require_meaningful(report: ReportData, edition: Edition) -> None:
    """A draft may have gaps, which validation points out. It may not contradict itself."""
    _require_none(report, edition, _contradictions)


def _require_none(report: ReportData, edition: Edition, *checks: Check) -> None:
    problems: list[str] = [
        joined(".", (f"sources[{s}].processes[{p}]", problem))
        for s, source in enumerate(report.sources)
        for p, process in enumerate(source.processes)
        for check in checks
        for problem in check(calculate_process(source, process, edition), edition)
    ]
    problems += _unknown_animals(report, edition)
    if problems:
        raise BadInput(*problems)


def _unknown_animals(report: ReportData, edition: Edition) -> Iterator[str]:
    """A process that has an activity is checked against that."""
    classes, kinds = edition.animal_classes, edition.animal_kinds
    for s, source in enumerate(report.sources):
        for p, process in enumerate(source.processes):
            if not process.activity and process.animal_class not in (None, *classes):
                place = f"sources[{s}].processes[{p}].animal_class"
                yield f"{place}: unknown class; use one of {', '.join(classes)}"
    for kind in report.manure_evidence:
        if kind not in kinds:
            yield f"manure_evidence.{kind}: unknown kind of animal; use one of {', '.join(kinds)}"


def _repeats(values: Iterable[Hashable]) -> list[Hashable]:
    return [value for value, times in Counter(values).items() if times > 1]


def _repeated_rows(report: ReportData) -> Iterator[str]:
    for number in _repeats(source.number for source in report.sources):
        yield Message("sources: two have the number {number}", number=number)
    for s, source in enumerate(report.sources):
        for number in _repeats(process.number for process in source.processes):
            yield Message(
                "sources[{source}].processes: two have the number {number}", source=s, number=number
            )
        for p, process in enumerate(source.processes):
            for key in _repeats(entry.pollutant for entry in process.pollutants):
                yield Message(
                    "sources[{source}].processes[{process}].pollutants: {key} is listed twice",
                    source=s,
                    process=p,
                    key=key,
                )


def _high_numbers(report: ReportData) -> Iterator[str]:
    for s, source in enumerate(report.sources):
        numbers = {f"processes[{p}].": row.number for p, row in enumerate(source.processes)}
        for place, number in ({"": source.number} | numbers).items():
            if (number or 0) > HIGHEST_NUMBER:
                yield Message(
                    "sources[{source}].{place}number: cannot be more than {most}",
                    source=s,
                    place=place,
                    most=figure(HIGHEST_NUMBER),
                )


def _unlike_its_average(process: ProcessData, year: Year) -> Iterator[str]:
    average, basis = average_of(process, year), basis_of(process)
    if process.monthly_counts and process.flocks:
        yield Message("flocks: give these or monthly_counts, not both")
    elif average is not None and average > MAX_QUANTITY:
        yield Message("flocks: their average cannot be more than {most}", most=figure(MAX_QUANTITY))
    elif average is not None and process.throughput not in (None, average):
        yield (
            Message(
                "throughput: the average of the {basis} is {average}; give that, or leave it out",
                basis=basis,
                average=figure(average),
            )
        )


def _gaps(result: ProcessResult, edition: Edition) -> Iterator[str]:
    process, activity = result.process, result.activity
    if process.throughput is None:
        yield Message("throughput: required, but null")
    if activity is None:
        codes = ", ".join(activity.code for activity in edition.activities)
        yield Message(
            "activity: the {edition} has no {activity}; use one of {codes}",
            edition=edition.title,
            activity=repr(process.activity),
            codes=codes,
        )
        return
    if result.unit is None:
        yield Message("unit: required, because {code} has no unit of its own", code=activity.code)
    elif result.unit not in edition.units_for(activity):
        target = activity.unit
        usable = either(edition.units_for(activity))
        yield Message(
            "unit: {unit} cannot be converted to {target}; use {usable}",
            unit=result.unit,
            target=target,
            usable=usable,
        )
    for key in process.disposal:
        if not edition.practice(key):
            known = ", ".join(practice.key for practice in edition.practices)
            yield Message(
                "disposal: unknown manure practice {key}; use one of {known}",
                key=repr(key),
                known=known,
            )
    for place, emission, _ in _entries(result):
        if emission.factor is None:
            yield Message(
                "{place}.factor: required, because {pollutant} has no default here",
                place=place,
                pollutant=emission.key,
            )
        elif emission.pounds is not None and emission.recycled_lb > emission.pounds:
            yield Message(
                "{place}.recycled_lb: more than the row's gross {pounds} lb",
                place=place,
                pounds=figure(emission.pounds),
            )


def _contradictions(result: ProcessResult, edition: Edition) -> Iterator[str]:
    process, activity = result.process, result.activity
    if process.age_bands and total(process.age_bands.values()) != process.throughput:
        yield Message("age_bands: they do not add up to the throughput")
    if activity and not activity.counts_animals and basis_of(process):
        key = "flocks" if process.flocks else "monthly_counts"
        yield Message(
            "{key}: only a head count takes this, and {code} is not one",
            key=key,
            code=activity.code,
        )
    if activity and process.animal_class and process.animal_class not in activity.animal_classes:
        yield Message(
            "animal_class: {animal_class} do not go under {code}",
            animal_class=process.animal_class,
            code=activity.code,
        )
    if activity and not activity.is_livestock and (process.disposal or process.bmp):
        key = "disposal" if process.disposal else "bmp"
        yield Message(
            "{key}: only livestock takes this, and {code} is not livestock",
            key=key,
            code=activity.code,
        )
    for place, emission, entry in _entries(result):
        if entry.controlled and not emission.has_own_factor:
            yield Message(
                "{place}.controlled: default factors are uncontrolled, so give your own factor",
                place=place,
            )
        if emission.recycled_lb and not emission.pollutant.is_toxic:
            yield Message(
                "{place}.recycled_lb: only a toxic earns waste credit, and {pollutant} is not",
                place=place,
                pollutant=emission.key,
            )


def _entries(result: ProcessResult) -> Iterator[tuple[str, Emission, PollutantData]]:
    for position, entry in enumerate(result.process.pollutants):
        if emission := result.emission(entry.pollutant):
            yield f"pollutants[{position}]", emission, entry
