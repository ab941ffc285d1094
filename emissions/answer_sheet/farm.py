"""The first questions, and where the farm is."""

from collections.abc import Iterator

from django.urls import reverse
from django.utils.dateformat import format as format_date

from aer.core.decimals import figure
from emissions.answer_sheet.rows import Answer, listed, yes_or_no
from emissions.core.checks import Step
from emissions.core.terms import FacilityStatus
from emissions.questions import (
    Operated,
    Question,
    equipment_of,
    has_equipment,
    herd_permits,
    is_answered,
    operated,
)
from emissions.workspace import Workspace


def answers(workspace: Workspace) -> Iterator[Answer]:
    report, facility = workspace.report, workspace.data.facility

    def url(page: str, field: str) -> str:
        return f"{reverse(f'emissions:{page}', args=[report.pk])}#id_{field}"

    def asked(question: Question, label: str, value: str, *topics: str, note: str = "") -> Answer:
        unanswered = not is_answered(report, question)
        link = url("questions", question)
        return Answer(label, value, link, note, is_unanswered=unanswered, topics=topics)

    how_long = operated(workspace)
    weeks = how_long is Operated.PART_YEAR and f"No, {figure(facility.weeks_per_year or 0)} weeks"
    all_year = weeks or yes_or_no(how_long is Operated.ALL_YEAR)
    note = _change_of_status(workspace)
    yield asked(Question.OPERATED, "Operated all year", all_year, Step.STATUS, note=note)

    if permits := set(herd_permits(workspace.current).values()):
        permit = "For some herds" if len(permits) > 1 else yes_or_no(*permits)
        yield asked(Question.PERMIT, "District permit", permit)
    if not equipment_of(workspace.current):
        some = has_equipment(workspace)
        words = "Yes, but none is listed" if some else "None"
        row = asked(Question.EQUIPMENT, "Engines, boilers, tanks", words, Step.FUELS)
        if some:
            row.url, row.is_unanswered = url("add_equipment", "activity"), True
        yield row
    if workspace.data.abbreviated:
        yield Answer("Abbreviated report", "Yes", url("questions", "abbreviated"))

    county = facility.county and f"{facility.county} County"
    address = ", ".join(filter(None, (facility.address, facility.city, county)))
    yield Answer("Address", address or "Not entered", url("contact", "address"))
    mailing = _mailing_address(dict(facility))
    former = _mailing_address(dict(facility) | workspace.data.former_mailing)
    if mailing or former:
        note = f"Was {former}" if former not in ("", mailing) else ""
        yield Answer("Mailing address", mailing or "None", url("details", "mailing_address"), note)
    phone = facility.contact_phone
    if facility.contact_extension:
        phone += f", extension {facility.contact_extension}"
    fax = facility.contact_fax and f"fax {facility.contact_fax}"
    contact = listed(facility.contact_name, phone, fax) or "Not entered"
    yield Answer("Contact", contact, url("contact", "contact_name"), topics=(Step.FACILITY,))


def _mailing_address(details: dict[str, str]) -> str:
    parts = (details[f"mailing_{part}"] for part in ("address", "city", "state", "zip_code"))
    return ", ".join(filter(None, parts))


def _change_of_status(workspace: Workspace) -> str:
    status = workspace.data.status
    if status.state is FacilityStatus.OPERATING:
        return ""
    day = format_date(status.since, "F j, Y") if status.since else ""
    whose = "from" if status.state is FacilityStatus.RENAMED else "to"
    parts = (status.state.label, day, status.other_name and f"{whose} {status.other_name}")
    return " ".join(filter(None, parts))
