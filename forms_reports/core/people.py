"""Who signed and who prepared a report, from all that it and its signature say of them."""

from emissions.core.report import PersonData, ReportData
from forms_reports.core.printout import Signing


def signer_of(report: ReportData, signing: Signing | None) -> PersonData:
    """The person who really signed, never with the title or phone of one who was expected to."""
    if signing is None:
        return report.signer
    known = as_signer(report, signing.signer_name, signing.signer_email)
    signer = known.but(title=signing.signer_title or known.title)
    if signing.signer_phone and signing.signer_phone != known.phone:
        signer = signer.but(phone=signing.signer_phone, extension="")
    facility = report.facility
    if facility.contact_phone and not signer.phone:
        phone = f"{facility.contact_phone} (facility)"
        signer = signer.but(phone=phone, extension="")
    return signer


def preparer_of(report: ReportData, signing: Signing | None) -> PersonData:
    """The one whom the report names; else whoever marked it ready; else the signer."""
    named = report.preparer
    if signing is None:
        return named
    if named.name:
        emails = {
            signing.preparer_name: signing.preparer_email,
            signing.signer_name: signing.signer_email,
        }
        email = next((email for name, email in emails.items() if same_name(name, named.name)), "")
        return _filled_in(named, _described_in(report, named.name, email))
    if signing.preparer_name and not same_name(signing.preparer_name, signing.signer_name):
        known = _described_in(report, signing.preparer_name, signing.preparer_email)
        return _filled_in(named, known)
    # A firm or a phone with no name is somebody else's, not the signer's.
    return signer_of(report, signing) if named == PersonData() else named


def as_signer(report: ReportData, name: str, email: str) -> PersonData:
    """A signer's title or phone that was entered with no name is taken to be this person's."""
    if not report.signer.name:
        report = report.but(signer=report.signer.but(name=name))
    return _described_in(report, name, email)


def _described_in(report: ReportData, name: str, email: str) -> PersonData:
    """What the report says of this person, as its signer, its preparer or its contact."""
    facility = report.facility
    contact = PersonData(
        name=facility.contact_name,
        title=facility.contact_title,
        phone=facility.contact_phone,
        extension=facility.contact_extension,
        fax=facility.contact_fax,
        email=facility.contact_email,
    )
    person = PersonData(name=name, email=email)
    for other in (report.signer, report.preparer, contact):
        if same_name(other.name, name):
            person = _filled_in(person, other)
    return person


def same_name(one: str, other: str) -> bool:
    """Whatever their capitals, spacing and punctuation."""
    letters = ["".join(filter(str.isalnum, name.casefold())) for name in (one, other)]
    return bool(letters[0]) and letters[0] == letters[1]


def _filled_in(person: PersonData, more: PersonData) -> PersonData:
    if person.phone:  # An extension belongs to its own number.
        more = more.but(extension="")
    return person.but(**{part: value for part, value in more if not getattr(person, part)})
