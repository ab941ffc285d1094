"""A report as a JSON file, attachments included, and a draft from such a file."""

import base64
import binascii
import hashlib
from collections.abc import Callable, Iterator
from typing import Any

from django.db import models, transaction

from aer.core.errors import BadInput
from aer.core.messages import Message
from emissions import attachments
from emissions.core.figures import Mark, all_marked
from emissions.core.report import AttachmentData, ReportData
from emissions.core.report_file import read_report, require_meaningful, with_averages
from emissions.editing import editing, start_report
from emissions.models import (
    EmissionSource,
    FacilityDetails,
    Origin,
    PollutantRow,
    Process,
    Report,
    ReportingYear,
    StoredFile,
    Substance,
)
from emissions.workspace import Workspace
from emissions.writing import facility_data, replace_contents
from facilities.models import Facility, User

MAX_MEGABYTES = 50


def export_report(data: ReportData) -> bytes:
    return with_contents(data, data).model_dump_json(indent=2).encode()


def with_contents(data: ReportData, stored: ReportData) -> ReportData:
    """Each attachment that comes without its content gets it, if the `stored` report has it."""
    own = {file.sha256 for _, file in stored.attachments()}

    def with_content(file: AttachmentData) -> AttachmentData:
        if file.content is not None or file.sha256 not in own:
            return file
        content = StoredFile.objects.get(pk=file.sha256).content
        return file.but(content=base64.b64encode(content).decode())

    return with_attachments(data, with_content)


def import_report(facility: Facility, user: User, content: bytes, *, replace: bool) -> Report:
    data = read_report(content, ReportingYear.objects.edition_of)
    return load_report(facility, user, data, replace=replace)


@transaction.atomic
def load_report(facility: Facility, user: User, data: ReportData, *, replace: bool) -> Report:
    """Every figure is marked as imported, for the signer to confirm."""
    year = ReportingYear.objects.begun().filter(key=data.year).first()
    if year is None:
        raise BadInput(Message("year: {year} is not open for reporting here", year=repr(data.year)))
    if facility.district_id and data.facility.id not in ("", facility.district_id):
        raise BadInput(
            Message(
                "facility.id: the file is for {id}, not {district_id}",
                id=data.facility.id,
                district_id=facility.district_id,
            )
        )
    data = with_averages(data, year.data)
    require_meaningful(data, year.edition.data)
    if problems := list(_too_long(data)):
        raise BadInput(*problems)
    files = {file: _content_of(file) for _, file in data.attachments()}
    # Details that the file leaves out keep the facility's own.
    stated = {name: getattr(data.facility, name) for name in data.facility.model_fields_set}
    data = data.but(facility=facility_data(facility).but(**stated))

    report = start_report(facility, year, user)
    with editing(Workspace(report, user), Message("Loaded a report file")) as workspace:
        if (not workspace.data.is_blank or workspace.report.edited_at) and not replace:
            raise BadInput(
                Message(
                    "There is already a {year} draft. Check the box below to replace it.",
                    year=year.key,
                )
            )
        kept = attachments.keep_all([(file.name, content) for file, content in files.items()])
        data = with_attachments(data, dict(zip(files, kept, strict=True)).__getitem__)
        workspace.report.unconfirmed = all_marked(data, Mark.IMPORTED, year.edition.data)
        replace_contents([(workspace.report, data)])
        notes: list[str] = []
        if data.submitted_on or data.installments.criteria or data.installments.toxics:
            notes.append(
                Message(
                    "The file's filing date and installments were left out: the district records "
                    "those."
                )
            )
        notes += [w.message for w in data.import_warnings if isinstance(w.message, Message)]
        Report.objects.filter(pk=report.pk).update(origin=Origin.FILE, origin_notes=notes)
    return report


def _content_of(file: AttachmentData) -> bytes:
    """A hash alone is never trusted: it could name another farm's file."""
    try:
        content = base64.b64decode(file.content or "", validate=True)
    except (binascii.Error, ValueError):
        raise BadInput(
            Message("attachment {file}: its content is not Base64", file=file.name)
        ) from None
    if problem := attachments.problem_with(file.name, len(content)):
        raise BadInput(Message("attachment {problem}", problem=problem))
    if hashlib.sha256(content).hexdigest() != file.sha256:
        raise BadInput(
            Message("attachment {file}: its content does not match its sha256", file=file.name)
        )
    return content


def with_attachments(
    data: ReportData, change: Callable[[AttachmentData], AttachmentData]
) -> ReportData:
    def descend(node: Any, key: str, *deeper: str) -> Any:
        children = getattr(node, key)
        changed = (descend(child, *deeper) if deeper else change(child) for child in children)
        return node.but(**{key: tuple(changed)})

    evidence = {kind: descend(each, "attachments") for kind, each in data.manure_evidence.items()}
    data = data.but(manure_evidence=evidence)
    return descend(data, "sources", "processes", "pollutants", "attachments")


def _too_long(data: ReportData) -> Iterator[str]:
    yield from _overruns("facility", data.facility, FacilityDetails)
    yield from _overruns("status", data.status, Report)
    for position, substance in enumerate(data.substances):
        yield from _overruns(f"substances[{position}]", substance, Substance)
    for s, source in enumerate(data.sources):
        yield from _overruns(f"sources[{s}]", source, EmissionSource)
        for p, process in enumerate(source.processes):
            place = f"sources[{s}].processes[{p}]"
            yield from _overruns(place, process, Process)
            for position, entry in enumerate(process.pollutants):
                yield from _overruns(f"{place}.pollutants[{position}]", entry, PollutantRow)


def _overruns(place: str, values: object, table: type[models.Model]) -> Iterator[str]:
    for field in table._meta.fields:
        value = getattr(values, field.name, None)
        if isinstance(value, str) and field.max_length and len(value) > field.max_length:
            yield Message(
                "{place}.{field}: longer than {max_length} characters",
                place=place,
                field=field.name,
                max_length=field.max_length,
            )
