from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from functools import cached_property

from emissions.core.calculation import Emission, ProcessResult, calculate
from emissions.core.editions import Edition
from emissions.core.herd import Pairs, head_counts, processes_by_line
from emissions.core.report import ReportData
from emissions.core.terms import AnimalClass, AnimalKind


class Step(StrEnum):
    """The page on which a finding is mended."""

    FACILITY = "facility"
    STATUS = "status"
    FUELS = "fuels"
    HERD = "herd"
    SOURCES = "sources"
    SOURCE = "source"
    ACTIVITY = "activity"
    THROUGHPUT = "throughput"
    POLLUTANT = "pollutant"
    VALIDATION = "validation"


@dataclass(frozen=True)
class Place:
    step: Step
    field: str = ""
    source: int | None = None
    process: int | None = None
    pollutant: str = ""

    @classmethod
    def in_process(
        cls, result: ProcessResult, step: Step, field: str, pollutant: str = ""
    ) -> "Place":
        return cls(step, field, result.source_number, result.process.number, pollutant)

    @property
    def reference(self) -> str:
        """Such as ES1-P2-VOC, or nothing for the report as a whole."""
        parts = (
            self.source and f"ES{self.source}",
            self.process and f"P{self.process}",
            self.pollutant,
        )
        return "-".join(part for part in parts if part)


@dataclass(frozen=True)
class Finding:
    """What is wrong, where, and how to mend it. An explanation is stored under `key`.

    `answer` is what the report itself already says to it, such as where the manure went.
    """

    check: str
    is_error: bool
    place: Place
    message: str
    answer: str = ""

    @property
    def key(self) -> str:
        return ":".join(filter(None, (self.check, self.place.reference, self.place.field)))


def error(check: str, place: Place, message: str) -> Finding:
    return Finding(check, True, place, message)


def warning(check: str, place: Place, message: str) -> Finding:
    return Finding(check, False, place, message)


@dataclass(frozen=True)
class CheckedReport:
    """A report with the edition that it is worked out under.

    `known` is for a subclass whose results were stored, and are not worked out again.
    """

    data: ReportData
    edition: Edition
    known: Sequence[ProcessResult] = field(default=(), compare=False, repr=False)

    @cached_property
    def results(self) -> tuple[ProcessResult, ...]:
        return calculate(self.data, self.edition)

    @cached_property
    def lines(self) -> dict[str, Pairs]:
        return processes_by_line(self.data, self.edition)

    @cached_property
    def head(self) -> dict[AnimalClass, Decimal]:
        return head_counts(self.data, self.edition)

    @property
    def kinds(self) -> list[AnimalKind]:
        """Those that it has."""
        return AnimalKind.in_order(animals.kind for animals in self.head)

    def revised(self, data: ReportData) -> "CheckedReport":
        return CheckedReport(data, self.edition)

    def emissions(self) -> Iterator[tuple[ProcessResult, Emission]]:
        return ((result, emission) for result in self.results for emission in result.emissions)

    @property
    def rows_off_default(self) -> list[tuple[ProcessResult, Emission]]:
        """The rows that rule out abbreviated reporting (17 CCR 93421)."""
        return [pair for pair in self.emissions() if not pair[1].uses_default]
