"""From plain report data to database rows. Callers hold the transaction and any lock."""

from collections.abc import Iterable, Sequence
from typing import Any
from uuid import uuid4

from django.db.models import QuerySet

from aer.core.documents import Document
from emissions.answers import drop_marks, reopen_manure_questions
from emissions.core.calculation import category_of
from emissions.core.editions import Edition
from emissions.core.figures import Mark, all_marked, changed_figures
from emissions.core.report import FacilityData, ProcessData, ReportData, SourceData
from emissions.models import (
    Attachment,
    EmissionSource,
    FacilityDetails,
    ManureAttachment,
    Origin,
    PollutantRow,
    Process,
    Report,
    Substance,
    Throughput,
)
from emissions.reading import (
    OPTIONAL_CHOICES,
    POLLUTANT_FIELDS,
    PROCESS_FIELDS,
    SOURCE_FIELDS,
    SUBSTANCE_FIELDS,
    THROUGHPUT_FIELDS,
)
from facilities.counties import county_name
from facilities.models import Facility

Filled = tuple[Report, ReportData]

PROFILE_FIELDS = [name for name in FacilityData.model_fields if name not in ("id", "place_id")]
HEADING_FIELDS = [
    "revision", "abbreviated", "facility_state", "state_since", "other_name", "fuels",
    "manure_destinations", "import_warnings", "unconfirmed", "explanations", "former_mailing",
    "signer", "preparer",
]  # fmt: skip


def facility_data(facility: Facility) -> FacilityData:
    ids = {"id": facility.district_id, "place_id": facility.place_id}
    return FacilityData.model_validate(ids | facility.profile())


def create_reports(filled: Sequence[Filled]) -> None:
    """Save unsaved reports with their contents, in the same few queries for any number of them.

    Rows must be numbered, and each attachment's StoredFile must exist. Unless a report comes
    with its `unconfirmed` marks, every figure is marked by the report's origin.
    """
    for report, data in filled:
        _set_headings(report, data)
        if report.origin != Origin.BLANK and not report.unconfirmed:
            mark = Mark.COPIED if report.origin == Origin.LAST_YEAR else Mark.IMPORTED
            report.unconfirmed = all_marked(data, mark, report.edition)
    Report.objects.bulk_create(report for report, _ in filled)
    _create_contents(filled)


def replace_contents(filled: Sequence[Filled]) -> None:
    """Make saved reports hold exactly this data, and the `unconfirmed` marks that they have."""
    reports = [report for report, _ in filled]
    for report, data in filled:
        _set_headings(report, data)
    Report.objects.bulk_update(reports, HEADING_FIELDS, batch_size=200)
    for model in (EmissionSource, Substance, FacilityDetails, ManureAttachment):
        model._default_manager.filter(report__in=reports).delete()
    _create_contents(filled)


def save_processes(report: Report, before: ReportData, after: ReportData) -> ReportData:
    """Write the sources and processes that were added, changed or removed, and no others.

    Returns `after` just as it would now be read back.
    """
    after = _as_stored(before, after, report.edition)
    earlier = {(s.number or 0, p.number or 0): p for s, p in before.processes()}
    known = {source.number for source in before.sources}
    _create_sources([(report, source) for source in after.sources if source.number not in known])
    for source, process in after.processes():
        place = (source.number or 0, process.number or 0)
        was = earlier.pop(place, None)
        if was is None and source.number in known:
            _create_processes([(report.sources.get(number=place[0]), process)])
        elif was is not None and was is not process:
            _update_process(_process_rows(report, *place), was, process)
    for place in earlier:
        _process_rows(report, *place).delete()
    reopen_manure_questions(report, before, after)
    if report.unconfirmed:
        drop_marks(report, changed_figures(before, after, report.edition))
    return after


def save_manure_evidence(report: Report, data: ReportData) -> None:
    report.manure_destinations = _manure_destinations(data)
    report.save(update_fields=["manure_destinations"])
    report.manure_attachments.all().delete()
    _create_manure_attachments([(report, data)])


def _as_stored(before: ReportData, after: ReportData, edition: Edition) -> ReportData:
    """Changed processes are validated, which trims their numbers. The rest are `before`'s own."""
    earlier = {(s.number, p.number): p for s, p in before.processes()}

    def stored(source: SourceData, process: ProcessData) -> ProcessData:
        was = earlier.get((source.number, process.number))
        return was if was and was == process else ProcessData.model_validate(process.plain())

    return after.but(
        sources=tuple(
            source.but(
                category=category_of(source, edition),
                processes=tuple(stored(source, process) for process in source.processes),
            )
            for source in after.sources
        )
    )


def _process_rows(report: Report, source: int, process: int) -> QuerySet[Process]:
    return Process.objects.filter(source__report=report, source__number=source, number=process)


def _update_process(rows: QuerySet[Process], was: ProcessData, process: ProcessData) -> None:
    if (columns := _columns(process, PROCESS_FIELDS)) != _columns(was, PROCESS_FIELDS):
        rows.update(**columns)
    if (columns := _throughput_columns(process)) != _throughput_columns(was):
        Throughput.objects.filter(process__in=rows).update(**columns)
    if was.pollutants != process.pollutants:
        row = rows.get()
        row.pollutants.all().delete()
        _create_pollutants([(row, process)])


def _set_headings(report: Report, data: ReportData) -> None:
    report.revision = uuid4()
    report.abbreviated = data.abbreviated
    report.facility_state = data.status.state
    report.state_since = data.status.since
    report.other_name = data.status.other_name
    report.former_mailing = data.former_mailing
    report.fuels = list(data.fuels)
    report.manure_destinations = _manure_destinations(data)
    report.import_warnings = [warning.plain() for warning in data.import_warnings]
    report.explanations = data.explanations
    report.signer = data.signer.plain()
    report.preparer = data.preparer.plain()


def _create_contents(filled: Sequence[Filled]) -> None:
    FacilityDetails.objects.bulk_create(
        FacilityDetails(
            report=report,
            **_columns(data.facility, PROFILE_FIELDS)
            | {"county": county_name(data.facility.county)},
        )
        for report, data in filled
    )
    Substance.objects.bulk_create(
        Substance(report=report, **_columns(substance, SUBSTANCE_FIELDS))
        for report, data in filled
        for substance in data.substances
    )
    _create_sources([(report, source) for report, data in filled for source in data.sources])
    _create_manure_attachments(filled)


def _manure_destinations(data: ReportData) -> dict[str, str]:
    return {kind: evidence.destination for kind, evidence in data.manure_evidence.items()}


def _create_manure_attachments(filled: Sequence[Filled]) -> None:
    ManureAttachment.objects.bulk_create(
        ManureAttachment(report=report, kind=kind, file_id=f.sha256, name=f.name, size=f.size)
        for report, data in filled
        for kind, evidence in data.manure_evidence.items()
        for f in evidence.attachments
    )


def _create_sources(sources: Sequence[tuple[Report, SourceData]]) -> None:
    rows = EmissionSource.objects.bulk_create(
        EmissionSource(
            report=report,
            **_columns(source, SOURCE_FIELDS)
            | {"category": source.category or category_of(source, report.edition)},
        )
        for report, source in sources
    )
    _create_processes(
        [(row, p) for row, (_, source) in zip(rows, sources, strict=True) for p in source.processes]
    )


def _create_processes(processes: Sequence[tuple[EmissionSource, ProcessData]]) -> None:
    made = [(Process(source=source, **_columns(p, PROCESS_FIELDS)), p) for source, p in processes]
    Process.objects.bulk_create(row for row, _ in made)
    Throughput.objects.bulk_create(
        Throughput(process=row, **_throughput_columns(process)) for row, process in made
    )
    _create_pollutants(made)


def _create_pollutants(processes: Sequence[tuple[Process, ProcessData]]) -> None:
    entries = [
        (PollutantRow(process=row, **_columns(entry, POLLUTANT_FIELDS)), entry)
        for row, process in processes
        for entry in process.pollutants
    ]
    PollutantRow.objects.bulk_create(row for row, _ in entries)
    Attachment.objects.bulk_create(
        Attachment(row=row, file_id=file.sha256, name=file.name, size=file.size)
        for row, entry in entries
        for file in entry.attachments
    )


def _throughput_columns(process: ProcessData) -> dict[str, Any]:
    values = _columns(process, THROUGHPUT_FIELDS.values())
    return {field: values[name] for field, name in THROUGHPUT_FIELDS.items()}


def _columns(data: Document, names: Iterable[str]) -> dict[str, Any]:
    values = data.model_dump(mode="json", include=set(names))
    return {
        name: value or "" if name in OPTIONAL_CHOICES else value for name, value in values.items()
    }
