"""What differs between two versions of a report, field by field."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from aer.core.decimals import dollars, figure, percent
from aer.core.documents import Document
from aer.core.terms import Term
from aer.core.weights import pounds_text
from emissions.core.pollutants import POLLUTANTS
from emissions.core.report import AttachmentData, manure_reference, reference
from facilities.counties import county_name
from forms_reports.core.statement import Statement
from forms_reports.core.wording import day_text

# A field that is not here goes by its own name, so a new one is never left out.
LABELS = {
    "id": "Facility ID",
    "place_id": "Water board Place ID",
    "naics": "NAICS code",
    "sic": "SIC code",
    "zip_code": "ZIP code",
    "mailing_zip_code": "Mailing ZIP code",
    "state": "Status",
    "perp": "PERP",
    "device_id": "Permit device ID",
    "bmp": "Best management practices",
    "disposal": "Manure, percent by practice",
    "age_bands": "Head by months of age",
    "throughput": "Throughput (head count or amount)",
    "factor": "Own factor",
    "controlled": "Factor includes control",
    "source": "Data source",
    "recycled_lb": "Pounds recycled",
    "monthly_counts": "Monthly counts, January first",
    "recycled_to": "Recycled at",
    "cas": "CAS number",
    "produced_lb": "Pounds produced",
    "used_lb": "Pounds used",
}

Place = tuple[str, str]


@dataclass(frozen=True)
class Change:
    """`before` or `after` is empty where that version has no such entry."""

    part: str
    field: str
    before: str
    after: str


def entry_changes(before: Statement, after: Statement) -> list[Change]:
    """In what the farm entered."""
    titles = _titles(before) | _titles(after)
    return _differences(dict(_entries(before)), dict(_entries(after)), titles)


def result_changes(before: Statement, after: Statement) -> list[Change]:
    """In the pounds and fees that follow from it."""
    return _differences(dict(_results(before)), dict(_results(after)), {})


def _differences(
    before: dict[Place, str], after: dict[Place, str], titles: dict[str, str]
) -> list[Change]:
    places = list(after | before)
    parts = {part: order for order, part in enumerate(dict.fromkeys(p for p, _ in places))}
    return [
        Change(f"{part} {titles.get(part, '')}".strip(), field, was, now)
        for part, field in sorted(places, key=lambda place: parts[place[0]])
        if (was := before.get((part, field), "")) != (now := after.get((part, field), ""))
    ]


def _titles(statement: Statement) -> dict[str, str]:
    sources = {reference(source): source.name for source in statement.report.sources}
    return sources | {row.result.reference: row.result.title for row in statement.rows}


def _entries(statement: Statement) -> Iterator[tuple[Place, str]]:
    report = statement.report
    yield from _fields("Facility", report.facility.but(county=county_name(report.facility.county)))
    yield from _fields("Facility", report.status)
    yield ("Report", "Abbreviated"), _text(report.abbreviated)
    yield ("Report", "Fuels"), _text(report.fuels)
    for source in report.sources:
        yield from _fields(reference(source), source, "number", "processes")
        for process in source.processes:
            row = reference(source, process)
            yield from _fields(row, process, "number", "pollutants")
            for entry in process.pollutants:
                yield from _fields(f"{row}-{entry.pollutant}", entry, "pollutant")
    for kind, evidence in report.manure_evidence.items():
        yield from _fields(manure_reference(kind), evidence)
    for number, substance in enumerate(report.substances, start=1):
        yield from _fields(f"Additional substance {number}", substance)
    yield (
        ("Report", "Warnings from the import"),
        " ".join(w.message for w in report.import_warnings),
    )
    for key, explanation in report.explanations.items():
        yield ("Explanations of warnings", _label(key.replace(":", ", "))), explanation
    yield from _fields("Authorized signer", report.signer)
    yield from _fields("Preparer", report.preparer)


def _results(statement: Statement) -> Iterator[tuple[Place, str]]:
    for key, pounds in statement.pounds.items():
        yield ("Pounds", f"{POLLUTANTS[key]}, lb"), pounds_text(pounds)
    yield ("Basis", "Factors"), statement.edition.name
    yield ("Basis", "Fee rates"), statement.schedule.name
    bill = statement.bill
    fees = {
        "Criteria fees": bill.criteria,
        "Toxics fees": bill.toxics,
        "Total fee": bill.total,
        "Surcharges": bill.surcharge,
    }
    for name, amount in fees.items():
        yield ("Fees", name), dollars(amount)
    yield ("Fees", "Rates not set"), ", ".join(bill.missing)


def _fields(part: str, document: Document, *left_out: str) -> Iterator[tuple[Place, str]]:
    for name, value in document:
        if name not in left_out:
            is_share = name == "control" and value is not None
            yield (part, _label(name)), percent(value) if is_share else _text(value)


def _label(name: str) -> str:
    words = name.replace("_", " ")
    return LABELS.get(name, words[:1].upper() + words[1:])


def _text(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "Yes" if value else "No"
        case Decimal():
            return figure(value)
        case date():
            return day_text(value)
        case Term():
            return value.label or value.value
        case AttachmentData():
            return f"{value.name} (SHA-256 {value.sha256[:12]}…)"
        case tuple():
            return ", ".join(_text(item) or "blank" for item in value)
        case dict():
            return ", ".join(f"{_label(key)}: {_text(value[key])}" for key in sorted(value))
    return str(value)
