"""From database rows to plain report data, in the same few queries for any number of reports."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import QuerySet

from emissions.core.report import ReportData
from emissions.models import (
    Attachment,
    EmissionSource,
    ManureAttachment,
    PollutantRow,
    Process,
    Report,
    Substance,
)

Values = dict[str, Any]

# These fields have the same names in the tables and in report data.
SOURCE_FIELDS = (
    "number", "name", "group", "category", "equipment_type", "description", "permitted",
    "application_number", "permit_number", "device_id", "perp", "status", "capacity",
    "capacity_unit", "release_point", "comment",
)  # fmt: skip
PROCESS_FIELDS = (
    "number", "name", "activity", "animal_class", "fuel", "rules", "upset", "completed", "comment",
    "disposal", "bmp",
)  # fmt: skip
POLLUTANT_FIELDS = (
    "pollutant", "factor", "controlled", "control", "source", "comment", "recycled_lb",
    "recycled_to",
)  # fmt: skip
SUBSTANCE_FIELDS = ("name", "cas", "produced_lb", "used_lb", "comment")
THROUGHPUT_FIELDS = {
    "amount": "throughput",
    "unit": "unit",
    "type": "throughput_type",
    "comment": "throughput_comment",
    "age_bands": "age_bands",
    "monthly_counts": "monthly_counts",
    "flocks": "flocks",
}
ATTACHMENT_FIELDS = {"name": "name", "size": "size", "file": "sha256"}
# A table keeps a choice that has not been made as "", and report data as None.
OPTIONAL_CHOICES = {"activity", "animal_class", "fuel", "unit", "throughput_type", "source"}

WITH_HEADINGS = ("facility", "details", "year__edition")


def report_data(report: Report) -> ReportData:
    return reports_data([report])[0]


def reports_data(reports: Sequence[Report]) -> list[ReportData]:
    """Fetch the reports with `select_related(*WITH_HEADINGS)`, at most a few thousand at a time."""
    ids = [report.pk for report in reports]
    sources = _sources(ids)
    substances = _grouped(Substance.objects.filter(report__in=ids), "report", SUBSTANCE_FIELDS)
    evidence = _manure_evidence(reports)
    return [
        ReportData.model_validate(
            {
                **_headings(report),
                "sources": sources[report.pk],
                "substances": substances[report.pk],
                "manure_evidence": evidence[report.pk],
            }
        )
        for report in reports
    ]


def _headings(report: Report) -> Values:
    facility = report.facility.survivor
    return {
        "format": 1,
        "year": report.year_id,
        "abbreviated": report.abbreviated,
        "facility": {
            "id": facility.district_id,
            "place_id": facility.place_id,
            **report.details.profile(),
        },
        "status": {
            "state": report.facility_state,
            "since": report.state_since,
            "other_name": report.other_name,
        },
        "former_mailing": report.former_mailing,
        "fuels": report.fuels,
        "import_warnings": report.import_warnings,
        "explanations": report.explanations,
        "signer": report.signer,
        "preparer": report.preparer,
    }


def _manure_evidence(reports: Sequence[Report]) -> dict[int, Values]:
    # Most reports have none, and filtering on an empty list costs no query.
    rows = ManureAttachment.objects.filter(report__in=[r for r in reports if r.manure_destinations])
    files = defaultdict(list)
    for report_id, kind, *cells in rows.values_list("report", "kind", *ATTACHMENT_FIELDS):
        files[report_id, kind].append(dict(zip(ATTACHMENT_FIELDS.values(), cells, strict=True)))
    return {
        report.pk: {
            kind: {"destination": destination, "attachments": files[report.pk, kind]}
            for kind, destination in report.manure_destinations.items()
        }
        for report in reports
    }


def _sources(ids: list[int]) -> dict[int, list[Values]]:
    rows = EmissionSource.objects.filter(report__in=ids)
    return _grouped(rows, "report", SOURCE_FIELDS, ("processes", _processes(ids)))


def _processes(ids: list[int]) -> dict[int, list[Values]]:
    rows = Process.objects.filter(source__report__in=ids)
    joined = {f"throughput__{field}": name for field, name in THROUGHPUT_FIELDS.items()}
    fields = {name: name for name in PROCESS_FIELDS} | joined
    return _grouped(rows, "source", fields, ("pollutants", _pollutants(ids)))


def _pollutants(ids: list[int]) -> dict[int, list[Values]]:
    rows = PollutantRow.objects.filter(process__source__report__in=ids)
    files = Attachment.objects.filter(row__process__source__report__in=ids)
    attachments = _grouped(files, "row", ATTACHMENT_FIELDS)
    return _grouped(rows, "process", POLLUTANT_FIELDS, ("attachments", attachments))


def _grouped(
    rows: QuerySet[Any],
    parent: str,
    fields: Iterable[str] | dict[str, str],
    children: tuple[str, dict[int, list[Values]]] | None = None,
) -> dict[int, list[Values]]:
    """Each row's values, listed by its parent. A dict of `fields` renames them."""
    names = fields if isinstance(fields, dict) else {field: field for field in fields}
    groups: dict[int, list[Values]] = defaultdict(list)
    for pk, parent_id, *cells in rows.values_list("pk", parent, *names):
        values = {
            name: cell or None if name in OPTIONAL_CHOICES else cell
            for name, cell in zip(names.values(), cells, strict=True)
        }
        if children:
            values[children[0]] = children[1][pk]
        groups[parent_id].append(values)
    return groups
