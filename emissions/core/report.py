"""Everything a report holds. This is also the report file's format, so the file loses nothing."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from aer.core.decimals import ZERO, figure, total
from aer.core.documents import Document, Exact, FormatOne, Money, Quantity, Share, Text
from aer.core.messages import Message, joined
from emissions.core.dates import day_in_words
from emissions.core.pollutants import PollutantKey
from emissions.core.release_points import ReleasePointData
from emissions.core.terms import (
    CLOSED,
    AnimalClass,
    AnimalKind,
    Category,
    DataSource,
    FacilityStatus,
    Fuel,
    SourceStatus,
    ThroughputType,
)
from emissions.core.units import Unit

MAX_SOURCES = 500
MAX_PROCESSES = 200
MAX_FLOCKS = 200
MAX_FLOCK_NAME = 60
MAX_DESTINATION = 300


def _adds_up(shares: dict[str, Decimal]) -> dict[str, Decimal]:
    if shares and total(shares.values()) != 100:
        raise ValueError(
            Message("the shares add up to {shares}, not 100", shares=figure(total(shares.values())))
        )
    return shares


def _twelve_months(counts: tuple[Decimal | None, ...]) -> tuple[Decimal | None, ...]:
    if len(counts) not in (0, 12):
        raise ValueError(
            Message("needs 12 counts from January to December, but has {count}", count=len(counts))
        )
    return counts if any(count is not None for count in counts) else ()


def _as_key(value: Any) -> Any:
    """`not operated` and `not_operated` are one status."""
    return re.sub(r"[ -]", "_", value.lower()) if isinstance(value, str) else value


Name = Annotated[Text, BeforeValidator(lambda raw: str(raw) if type(raw) is int else raw)]
Number = Annotated[int, Field(ge=1, le=1_000_000, strict=True)]


class AttachmentData(Document):
    """`content` is Base64, and present only in a file made for export."""

    name: Text
    sha256: Text
    size: int
    content: str | None = None


class PollutantData(Document):
    """Changes a default row, or adds one. `factor` is pounds for each of the process's unit."""

    pollutant: PollutantKey
    factor: Quantity | None = None
    controlled: bool = False
    control: Share | None = None
    source: DataSource | None = None
    comment: Text = ""
    recycled_lb: Quantity | None = None
    recycled_to: Text = ""
    attachments: tuple[AttachmentData, ...] = ()

    @property
    def departs_from_default(self) -> bool:
        return self.factor is not None or self.control is not None


class FlockData(Document):
    """A flock or batch. One with no `removed` was still on the farm when the year ended."""

    name: Annotated[Name, Field(max_length=MAX_FLOCK_NAME)] = ""
    head: Quantity
    placed: date
    removed: date | None = None

    def __str__(self) -> str:
        head, placed = figure(self.head), day_in_words(self.placed)
        if self.removed:
            flock = Message(
                "{head} head, {placed} to {removed}",
                head=head,
                placed=placed,
                removed=day_in_words(self.removed),
            )
        else:
            flock = Message("{head} head, {placed} onward", head=head, placed=placed)
        return joined(", ", (self.name, flock))

    @model_validator(mode="after")
    def _is_removed_after_it_is_placed(self) -> Self:
        if self.removed and self.removed < self.placed:
            raise ValueError(
                Message(
                    "removed on {removed}, before it was placed on {placed}",
                    removed=str(self.removed),
                    placed=str(self.placed),
                )
            )
        return self


class ProcessData(Document):
    """A draft's process may have no activity or throughput yet.

    With `monthly_counts` (January first) or `flocks`, the throughput is their average.
    """

    number: Number | None = None
    name: Text = ""
    activity: Text | None
    animal_class: AnimalClass | None = None
    fuel: Fuel | None = None
    rules: tuple[Name, ...] | None = None
    upset: bool = False
    completed: bool = False
    comment: Text = ""
    throughput: Quantity | None
    unit: Unit | None = None
    throughput_type: ThroughputType | None = None
    throughput_comment: Text = ""
    age_bands: dict[Text, Quantity] = {}
    monthly_counts: Annotated[tuple[Quantity | None, ...], AfterValidator(_twelve_months)] = ()
    flocks: Annotated[tuple[FlockData, ...], Field(max_length=MAX_FLOCKS)] = ()
    disposal: Annotated[dict[Text, Quantity], AfterValidator(_adds_up)] = {}
    bmp: bool = False
    pollutants: tuple[PollutantData, ...] = ()

    @model_validator(mode="before")
    @classmethod
    def _may_leave_out_an_average(cls, raw: Any) -> Any:
        if isinstance(raw, dict) and (raw.get("monthly_counts") or raw.get("flocks")):
            return {"throughput": None} | raw
        return raw

    @property
    def has_notes(self) -> bool:
        """Whether it holds typing that the herd worksheet does not show."""
        words = self.name or self.comment or self.throughput_comment
        return bool(words or self.pollutants or self.rules or self.upset)


class SourceData(Document):
    number: Number | None = None
    name: Text = ""
    group: Text = ""
    category: Category | None = None
    equipment_type: Text = ""
    description: Text = ""
    permitted: bool = True
    application_number: Name = ""
    permit_number: Name = ""
    device_id: Name = ""
    perp: bool = False
    status: Annotated[SourceStatus, BeforeValidator(_as_key)] = SourceStatus.NORMAL
    capacity: Quantity | None = None
    capacity_unit: Text = ""
    release_point: ReleasePointData | None = None
    comment: Text = ""
    processes: Annotated[tuple[ProcessData, ...], Field(max_length=MAX_PROCESSES)] = ()

    @property
    def title(self) -> str:
        """A name that the site gave it, such as Livestock, is in the reader's language."""
        return Message(self.name) if self.name == self.equipment_type else self.name

    @property
    def names_permit(self) -> bool:
        return bool(self.permit_number or self.application_number or self.device_id)

    @property
    def awaits_figures(self) -> bool:
        """As a permitted device is listed, before the farm has said anything of it."""
        is_empty = all(process.throughput is None for process in self.processes)
        return self.names_permit and self.status is SourceStatus.NORMAL and is_empty


class FacilityData(Document):
    id: Name = ""
    place_id: Name = ""
    name: Text = ""
    owner: Text = ""
    description: Text = ""
    naics: Name = ""
    sic: Name = ""
    address: Text = ""
    city: Text = ""
    zip_code: Name = ""
    county: Text = ""
    latitude: Annotated[Exact, Field(ge=-90, le=90, decimal_places=12)] | None = None
    longitude: Annotated[Exact, Field(ge=-180, le=180, decimal_places=12)] | None = None
    contact_name: Text = ""
    contact_title: Text = ""
    contact_phone: Text = ""
    contact_extension: Name = ""
    contact_fax: Text = ""
    contact_email: Text = ""
    mailing_address: Text = ""
    mailing_city: Text = ""
    mailing_state: Text = ""
    mailing_zip_code: Name = ""
    hours_per_day: Quantity | None = None
    days_per_week: Quantity | None = None
    weeks_per_year: Quantity | None = None


class StatusData(Document):
    """`other_name` is the new owner of a sold facility, or the former name of a renamed one."""

    state: Annotated[FacilityStatus, BeforeValidator(_as_key)] = FacilityStatus.OPERATING
    since: date | None = None
    other_name: Text = ""

    @property
    def is_closed(self) -> bool:
        return self.state in CLOSED


class SubstanceData(Document):
    """A toxic produced or used. It is printed for information only, and never billed."""

    name: Text
    cas: Name = ""
    produced_lb: Quantity | None = None
    used_lb: Quantity | None = None
    comment: Text = ""


class PersonData(Document):
    name: Text = ""
    title: Text = ""
    organization: Text = ""
    phone: Text = ""
    extension: Name = ""
    fax: Text = ""
    email: Text = ""


class Installments(Document):
    criteria: Money = ZERO
    toxics: Money = ZERO


class ManureEvidence(Document):
    """What backs the manure practice claimed for one kind of animal."""

    destination: Annotated[Text, Field(max_length=MAX_DESTINATION)] = ""
    attachments: tuple[AttachmentData, ...] = ()


class DoubtedAmount(Document):
    """A process, such as ES1-P2, and the throughput that a file gave it."""

    row: Name
    throughput: Quantity


class ImportWarning(Document):
    """A doubt about the file that filled the report in. `animals` names the count in doubt.

    It lapses once all its `amounts` have been changed. With none, it always stands.
    """

    message: Text
    animals: AnimalClass | None = None
    amounts: tuple[DoubtedAmount, ...] = ()

    def stands_in(self, report: "ReportData") -> bool:
        now = doubted_amounts(report.processes())
        return not self.amounts or any(amount in now for amount in self.amounts)


class ReportData(Document):
    """`explanations` answers validation warnings, by each finding's key.

    `former_mailing` has the mailing details that this report replaced, by field name.
    """

    format: FormatOne
    year: Name
    submitted_on: date | None = None
    abbreviated: bool = False
    facility: FacilityData
    former_mailing: dict[Text, Text] = {}
    status: StatusData = StatusData()
    fuels: tuple[Fuel, ...] = ()
    installments: Installments = Installments()
    sources: Annotated[tuple[SourceData, ...], Field(max_length=MAX_SOURCES)]
    substances: tuple[SubstanceData, ...] = ()
    manure_evidence: dict[AnimalKind, ManureEvidence] = {}
    import_warnings: tuple[ImportWarning, ...] = ()
    explanations: dict[Text, Text] = {}
    signer: PersonData = PersonData()
    preparer: PersonData = PersonData()

    @property
    def is_blank(self) -> bool:
        """It has no source, or only the permitted devices that a new report lists."""
        return all(source.awaits_figures for source in self.sources)

    @property
    def is_within_limits(self) -> bool:
        most = max((len(source.processes) for source in self.sources), default=0)
        return len(self.sources) <= MAX_SOURCES and most <= MAX_PROCESSES

    def processes(self) -> Iterator[tuple[SourceData, ProcessData]]:
        return ((source, process) for source in self.sources for process in source.processes)

    def evidence_for(self, kind: AnimalKind) -> ManureEvidence:
        return self.manure_evidence.get(kind, ManureEvidence())

    def with_evidence(self, kind: AnimalKind, evidence: ManureEvidence) -> Self:
        every = {**self.manure_evidence, kind: evidence}
        return self.but(manure_evidence={k: e for k, e in every.items() if e != ManureEvidence()})

    def attachments(self) -> Iterator[tuple[str, AttachmentData]]:
        """Every attached file, after what it backs: `ES1-P2-VOC` or `Cattle manure`."""
        for source, process in self.processes():
            for entry in process.pollutants:
                row = f"{reference(source, process)}-{entry.pollutant}"
                yield from ((row, file) for file in entry.attachments)
        for kind, evidence in self.manure_evidence.items():
            yield from ((manure_reference(kind), file) for file in evidence.attachments)


Row = TypeVar("Row", SourceData, ProcessData)


def numbered(rows: tuple[Row, ...]) -> tuple[Row, ...]:
    """The rows, with the next free numbers given to those that have none."""
    highest = max((row.number or 0 for row in rows), default=0)
    free = iter(range(highest + 1, highest + 1 + len(rows)))
    return tuple(row if row.number else row.but(number=next(free)) for row in rows)


def reference(source: SourceData, process: ProcessData | None = None) -> str:
    """`ES1` or `ES1-P2`."""
    return f"ES{source.number}-P{process.number}" if process else f"ES{source.number}"


def doubted_amounts(pairs: Iterable[tuple[SourceData, ProcessData]]) -> tuple[DoubtedAmount, ...]:
    return tuple(
        DoubtedAmount(row=reference(source, process), throughput=process.throughput)
        for source, process in pairs
        if process.throughput
    )


def manure_reference(kind: AnimalKind) -> str:
    return kind.manure.capitalize()
