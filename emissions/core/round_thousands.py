"""A report file's `3.000` is plain 3 once it is read, so the doubt is noted while reading."""

from collections.abc import Callable, Iterator
from typing import Any

from aer.core.decimals import figure, parse_number, places_in, reads_two_ways
from aer.core.messages import Message
from emissions.core.editions import Edition
from emissions.core.herd import ACTIVITY_OF_LINE, FEED, FLUSHED_ACTIVITY, line_of
from emissions.core.herd_ranges import MOST_FUEL_IN_DOUBT, SMALL_FUEL_UNITS, likely_herds
from emissions.core.report import ImportWarning, ProcessData, ReportData, doubted_amounts
from emissions.core.terms import AnimalClass

EditionOf = Callable[[str], Edition | None]


def round_thousands(
    raw: Any, report: ReportData, edition_of: EditionOf | None = None
) -> Iterator[ImportWarning]:
    """`raw` is the JSON that gave `report`. A fraction such as 1.200 has a check of its own."""
    written = (process for source in raw["sources"] for process in source.get("processes", ()))
    for fields, (source, process) in zip(written, report.processes(), strict=True):
        if not (doubtful := list(filter(reads_two_ways, _amounts(fields)))):
            continue
        animals = _animals_of(process, edition_of and edition_of(report.year))
        if not (animals or process.unit in SMALL_FUEL_UNITS):
            continue
        most = likely_herds().sizes.conceivable(animals) if animals else MOST_FUEL_IN_DOUBT
        what = animals.label.lower() if animals else process.unit and process.unit.label
        for text in doubtful:
            number = parse_number(text)
            if not places_in(number) and number * 1000 <= most:
                message = Message(
                    "{typed} {what} was read as {number}. Do you mean {thousands}?",
                    typed=text,
                    what=what,
                    number=figure(number),
                    thousands=figure(number * 1000),
                )
                amounts = doubted_amounts([(source, process)])
                doubt = ImportWarning(message=message, animals=animals, amounts=amounts)
                yield doubt.but(message=message)  # Validation left only its English.
                break


def _amounts(fields: dict[str, Any]) -> Iterator[str]:
    heads = (flock["head"] for flock in fields.get("flocks", ()))
    parts = (*fields.get("monthly_counts", ()), *heads, *fields.get("age_bands", {}).values())
    return map(str, (fields.get("throughput"), *parts))


def _animals_of(process: ProcessData, edition: Edition | None) -> AnimalClass | None:
    """By the activity's code, where the year's edition is not known."""
    if edition and (line := line_of(process, edition)) and line != FEED:
        return AnimalClass(line)
    classes = [
        AnimalClass(line)
        for line, code in ACTIVITY_OF_LINE.items()
        if line != FEED and process.activity in (code, FLUSHED_ACTIVITY.get(code, code))
    ]
    return process.animal_class if process.animal_class in classes else next(iter(classes), None)
