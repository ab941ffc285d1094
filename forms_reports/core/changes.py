"""What differs between two versions of a report, field by field."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from aer.core.decimals import dollars, figure, percent
from aer.core.documents import Document
from aer.core.messages import Message
from aer.core.terms import Term
from aer.core.weights import pounds_text
from emissions.core.pollutants import POLLUTANTS
from emissions.core.report import AttachmentData, manure_reference, reference
from facilities.counties import county_name
from forms_reports.core.statement import Statement
from forms_reports.core.wording import day_text, joined

# A field that is not here goes by its own name, so a new one is never left out.
LABELS = {
    "id": Message("Facility ID"),
    "place_id": Message("Water board Place ID"),
    "naics": Message("NAICS code"),
    "sic": Message("SIC code"),
    "zip_code": Message("ZIP code"),
    "mailing_zip_code": Message("Mailing ZIP code"),
    "state": Message("Status"),
    "perp": "PERP",
    "device_id": Message("Permit device ID"),
    "bmp": Message("Best management practices"),
    "disposal": Message("Manure, percent by practice"),
    "age_bands": Message("Head by months of age"),
    "throughput": Message("Throughput (head count or amount)"),
    "factor": Message("Own factor"),
    "controlled": Message("Factor includes control"),
    "source": Message("Data source"),
    "recycled_lb": Message("Pounds recycled"),
    "monthly_counts": Message("Monthly counts, January first"),
    "recycled_to": Message("Recycled at"),
    "cas": Message("CAS number"),
    "produced_lb": Message("Pounds produced"),
    "used_lb": Message("Pounds used"),
    "control": Message("Control"),
    "comment": Message("Comment"),
    "attachments": Message("Attachments"),
    "name": Message("Name"),
    "activity": Message("Activity"),
    "animal_class": Message("Animal class"),
    "fuel": Message("Fuel"),
    "rules": Message("Rules"),
    "upset": Message("Upset"),
    "completed": Message("Completed"),
    "unit": Message("Unit"),
    "throughput_type": Message("Throughput type"),
    "throughput_comment": Message("Throughput comment"),
    "flocks": Message("Flocks"),
    "group": Message("Group"),
    "category": Message("Category"),
    "equipment_type": Message("Equipment type"),
    "description": Message("Description"),
    "permitted": Message("Permitted"),
    "application_number": Message("Application number"),
    "permit_number": Message("Permit number"),
    "status": Message("Status"),
    "capacity": Message("Capacity"),
    "capacity_unit": Message("Capacity unit"),
    "release_point": Message("Release point"),
    "owner": Message("Owner"),
    "address": Message("Address"),
    "city": Message("City"),
    "county": Message("County"),
    "latitude": Message("Latitude"),
    "longitude": Message("Longitude"),
    "contact_name": Message("Contact name"),
    "contact_title": Message("Contact title"),
    "contact_phone": Message("Contact phone"),
    "contact_extension": Message("Contact extension"),
    "contact_fax": Message("Contact fax"),
    "contact_email": Message("Contact email"),
    "mailing_address": Message("Mailing address"),
    "mailing_city": Message("Mailing city"),
    "mailing_state": Message("Mailing state"),
    "hours_per_day": Message("Hours per day"),
    "days_per_week": Message("Days per week"),
    "weeks_per_year": Message("Weeks per year"),
    "since": Message("Since"),
    "other_name": Message("Other name"),
    "title": Message("Job title"),
    "organization": Message("Organization"),
    "phone": Message("Phone"),
    "extension": Message("Extension"),
    "fax": Message("Fax"),
    "email": Message("Email"),
    "destination": Message("Destination"),
    # The keys of `disposal`.
    "none": Message("None"),
    "land_application": Message("Land application"),
    "composting_open": Message("Composting open"),
    "composting_enclosed": Message("Composting enclosed"),
    "out_of_basin": Message("Out of basin"),
    "digester": Message("Digester"),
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
        Change(joined([part, titles.get(part)], " "), field, was, now)
        for part, field in sorted(places, key=lambda place: parts[place[0]])
        if (was := before.get((part, field), "")) != (now := after.get((part, field), ""))
    ]


def _titles(statement: Statement) -> dict[str, str]:
    sources = {reference(source): source.title for source in statement.report.sources}
    return sources | {row.result.reference: row.result.title for row in statement.rows}


def _entries(statement: Statement) -> Iterator[tuple[Place, str]]:
    report = statement.report
    yield from _fields(
        Message("Facility"), report.facility.but(county=county_name(report.facility.county))
    )
    yield from _fields(Message("Facility"), report.status)
    yield (Message("Report"), Message("Abbreviated")), _text(report.abbreviated)
    yield (Message("Report"), Message("Fuels")), _text(report.fuels)
    for source in report.sources:
        worded = source.but(name=source.title, equipment_type=Message(source.equipment_type))
        yield from _fields(reference(source), worded, "number", "processes")
        for process in source.processes:
            row = reference(source, process)
            yield from _fields(row, process, "number", "pollutants")
            for entry in process.pollutants:
                yield from _fields(f"{row}-{entry.pollutant}", entry, "pollutant")
    for kind, evidence in report.manure_evidence.items():
        yield from _fields(manure_reference(kind), evidence)
    for number, substance in enumerate(report.substances, start=1):
        yield from _fields(Message("Additional substance {number}", number=number), substance)
    yield (
        (Message("Report"), Message("Warnings from the import")),
        joined((w.message for w in report.import_warnings), " "),
    )
    for key, explanation in report.explanations.items():
        yield (Message("Explanations of warnings"), _label(key.replace(":", ", "))), explanation
    yield from _fields(Message("Authorized signer"), report.signer)
    yield from _fields(Message("Preparer"), report.preparer)


def _results(statement: Statement) -> Iterator[tuple[Place, str]]:
    for key, pounds in statement.pounds.items():
        yield (Message("Pounds"), joined([str(POLLUTANTS[key]), "lb"])), pounds_text(pounds)
    yield (Message("Basis"), Message("Factors")), Message(statement.edition.name)
    yield (Message("Basis"), Message("Fee rates")), Message(statement.schedule.name)
    bill = statement.bill
    fees = {
        Message("Criteria fees"): bill.criteria,
        Message("Toxics fees"): bill.toxics,
        Message("Total fee"): bill.total,
        Message("Surcharges"): bill.surcharge,
    }
    for name, amount in fees.items():
        yield (Message("Fees"), name), dollars(amount)
    yield (Message("Fees"), Message("Rates not set")), ", ".join(bill.missing)


def _fields(part: str, document: Document, *left_out: str) -> Iterator[tuple[Place, str]]:
    for name, value in document:
        if name not in left_out:
            is_share = name == "control" and value is not None
            yield (part, _label(name)), percent(value) if is_share else _text(value)


def _label(name: str) -> str:
    words = name.replace("_", " ")
    return LABELS.get(name, Message(words[:1].upper() + words[1:]))


def _text(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return Message("Yes") if value else Message("No")
        case Decimal():
            return figure(value)
        case date():
            return day_text(value)
        case Term():
            return value.label or value.value
        case AttachmentData():
            return f"{value.name} (SHA-256 {value.sha256[:12]}…)"
        case tuple():
            return joined(_text(item) or Message("blank") for item in value)
        case dict():
            return joined(
                Message("{name}: {value}", name=_label(key), value=_text(value[key]))
                for key in sorted(value)
            )
    return str(value)
