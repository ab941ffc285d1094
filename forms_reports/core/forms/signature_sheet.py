"""Form X: who and where the facility is, and who signed for it."""

from decimal import Decimal

from aer.core.decimals import figure
from emissions.core.report import FacilityData, PersonData, ReportData
from emissions.core.terms import FacilityStatus
from forms_reports.core.layout import Fields, Form
from forms_reports.core.people import preparer_of, signer_of
from forms_reports.core.printout import AUDIT_NOTICE, DECLARATION, Printout, Signature
from forms_reports.core.wording import day_text, joined, pacific_time

TITLE = "Signature sheet"

_OTHER_NAME = {FacilityStatus.SOLD: "New owner", FacilityStatus.RENAMED: "Former name"}
_MAILING_LABELS = {
    "owner": "Company name",
    "mailing_address": "Street address",
    "mailing_city": "City",
    "mailing_state": "State",
    "mailing_zip_code": "ZIP code",
    "contact_name": "Contact person",
    "contact_title": "Title",
    "contact_phone": "Telephone",
    "contact_extension": "Extension",
    "contact_fax": "Fax",
    "contact_email": "Email",
}


def form_x(printout: Printout) -> Form:
    report, signature = printout.statement.report, printout.signature
    fields = [
        _mailing(report.facility),
        _mailing_updates(report),
        _location(report.facility),
        _operation(report),
        _signer(signer_of(report, signature), signature),
        _preparer(preparer_of(report, signature), signature),
    ]
    due = f"Due no later than {printout.statement.year.due_text.rstrip('.')}."
    return Form("X", TITLE, fields=fields, notes=[f"{due} {AUDIT_NOTICE}"])


def _mailing(facility: FacilityData) -> Fields:
    place = joined([facility.mailing_state, facility.mailing_zip_code], " ")
    address = joined([facility.mailing_address, facility.mailing_city, place])
    return Fields(
        "Mailing information",
        [
            [
                ("Company name", facility.owner or facility.name),
                ("Contact person", facility.contact_name),
                ("Title", facility.contact_title),
            ],
            [("Address", address or _street_address(facility)), ("Email", facility.contact_email)],
            [
                ("Telephone", facility.contact_phone),
                ("Extension", facility.contact_extension),
                ("Fax", facility.contact_fax),
            ],
        ],
    )


def _mailing_updates(report: ReportData) -> Fields:
    changes = [
        (label, f"{now or 'Removed'} (was {was or 'blank'})")
        for name, label in _MAILING_LABELS.items()
        if (was := report.former_mailing.get(name)) is not None
        and (now := getattr(report.facility, name)) != was
    ]
    lines = [changes[first : first + 3] for first in range(0, len(changes), 3)]
    return Fields("Mailing information updates", lines or [[("Changed in this report", "Nothing")]])


def _street_address(facility: FacilityData) -> str:
    return joined([facility.address, facility.city, facility.zip_code])


def _location(facility: FacilityData) -> Fields:
    return Fields(
        "Equipment location",
        [
            [
                ("Facility name", facility.name),
                ("Address", _street_address(facility)),
                ("County", facility.county),
            ],
            [
                ("SIC code", facility.sic),
                ("NAICS code", facility.naics),
                (
                    "Latitude, longitude",
                    joined(map(_stated, (facility.latitude, facility.longitude))),
                ),
            ],
        ],
    )


def _operation(report: ReportData) -> Fields:
    facility, status = report.facility, report.status
    since = f"as of {day_text(status.since)}" if status.since else ""
    state = [("Status", joined([status.state.label, since]))]
    if status.state in _OTHER_NAME:
        state.append((_OTHER_NAME[status.state], status.other_name))
    fuels = joined(fuel.label for fuel in report.fuels) or "None declared"
    return Fields(
        "Operation",
        [
            [("Brief description", facility.description)],
            [
                ("Hours per day", _stated(facility.hours_per_day)),
                ("Days per week", _stated(facility.days_per_week)),
                ("Weeks per year", _stated(facility.weeks_per_year)),
            ],
            [*state, ("Fuels burned", fuels)],
        ],
    )


def _signer(person: PersonData, signature: Signature | None) -> Fields:
    title = "Declaration and authorized signature"
    if signature is None:
        unsigned = [("Signature", "Not signed: this is a draft"), ("Date", "")]
        return Fields(title, [unsigned, _person(person)], DECLARATION)
    lines = [
        *_how_signed(signature),
        _person(person),
        [(f"SHA-256 of the copy of record, version {signature.version}", signature.sha256)],
    ]
    if signature.amendment_reason:
        lines.append([("Reason for this version", signature.amendment_reason)])
    return Fields(title, lines, signature.declaration)


def _how_signed(signature: Signature) -> list[list[tuple[str, str]]]:
    name, paper, when = signature.signer_name, signature.paper, pacific_time(signature.signed_at)
    if not paper:
        signed_by = f"Signed electronically by {name} ({signature.signer_email})"
        return [[("Signature", signed_by), ("Date", when)]]
    entered = [("Entry", str(paper)), ("Entered on", when)]
    if not paper.scan:
        return [[("Signature", f"That of {name}, on the version put back")], entered]
    scan = [("SHA-256 of the scan", paper.scan.sha256)]
    return [[("Signature", f"Signed on paper by {name}")], entered, scan]


def _preparer(person: PersonData, signature: Signature | None) -> Fields:
    lines = [
        _person(person),
        [("Organization", person.organization), ("Email", person.email)],
    ]
    if signature and signature.ready_at:
        ready = pacific_time(signature.ready_at)
        lines.append([("Marked ready by", signature.preparer_name), ("Marked ready on", ready)])
    return Fields("Preparer", lines)


def _person(person: PersonData) -> list[tuple[str, str]]:
    return [
        ("Name", person.name),
        ("Title", person.title),
        ("Telephone", person.phone),
        ("Extension", person.extension),
        ("Fax", person.fax),
    ]


def _stated(value: Decimal | None) -> str:
    return "" if value is None else figure(value)
