"""The first questions, and where the farm is."""

from collections.abc import Iterator

from django.urls import reverse

from aer.core.decimals import figure
from aer.core.messages import Message, joined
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
    weeks = how_long is Operated.PART_YEAR and Message(
        "No, {weeks} weeks", weeks=figure(facility.weeks_per_year or 0)
    )
    all_year = weeks or yes_or_no(how_long is Operated.ALL_YEAR)
    note = _change_of_status(workspace)
    yield asked(Question.OPERATED, Message("Operated all year"), all_year, Step.STATUS, note=note)

    if permits := set(herd_permits(workspace.current).values()):
        permit = Message("For some herds") if len(permits) > 1 else yes_or_no(*permits)
        yield asked(Question.PERMIT, Message("District permit"), permit)
    if not equipment_of(workspace.current):
        some = has_equipment(workspace)
        words = Message("Yes, but none is listed") if some else Message("None")
        row = asked(Question.EQUIPMENT, Message("Engines, boilers, tanks"), words, Step.FUELS)
        if some:
            row.url, row.is_unanswered = url("add_equipment", "activity"), True
        yield row
    if workspace.data.abbreviated:
        yield Answer(Message("Abbreviated report"), Message("Yes"), url("questions", "abbreviated"))

    county = facility.county and Message("{county} County", county=facility.county)
    address = joined(", ", (facility.address, facility.city, county))
    yield Answer(Message("Address"), address or Message("Not entered"), url("contact", "address"))
    mailing = _mailing_address(dict(facility))
    former = _mailing_address(dict(facility) | workspace.data.former_mailing)
    if mailing or former:
        note = Message("Was {former}", former=former) if former not in ("", mailing) else ""
        yield Answer(
            Message("Mailing address"),
            mailing or Message("None"),
            url("details", "mailing_address"),
            note,
        )
    phone = facility.contact_phone
    if extension := facility.contact_extension:
        phone = Message("{phone}, extension {extension}", phone=phone, extension=extension)
    fax = facility.contact_fax and Message("fax {fax}", fax=facility.contact_fax)
    contact = listed(facility.contact_name, phone, fax) or Message("Not entered")
    yield Answer(
        Message("Contact"), contact, url("contact", "contact_name"), topics=(Step.FACILITY,)
    )


def _mailing_address(details: dict[str, str]) -> str:
    parts = (details[f"mailing_{part}"] for part in ("address", "city", "state", "zip_code"))
    return ", ".join(filter(None, parts))


def _change_of_status(workspace: Workspace) -> str:
    status = workspace.data.status
    if status.state is FacilityStatus.OPERATING:
        return ""
    name = status.other_name
    whose = (
        Message("from {name}", name=name)
        if status.state is FacilityStatus.RENAMED
        else Message("to {name}", name=name)
    )
    return joined(" ", (status.state.label, status.since, name and whose))
