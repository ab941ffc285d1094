"""EPA's Consolidated Emissions Reporting Schema (CERS) 2.0, for one report or a year of them.

- `EmissionsYear` is the year in which the period starts.
- A source is the `EmissionsUnit` ES1, and its process the `UnitEmissionsProcess` ES1-P2, which is
  marked routine or upset.
- A row's pounds are its `TotalEmissions`, in LB. `EmissionFactor` is uncontrolled, and the control
  is in `EmissionsComment`: no control equipment is listed.
- Sulfur oxides go as SO2, since EPA has no code for the group. That is our reading.
- A source has one stack, or one fugitive area for each process, since EPA rejects processes that
  share a code and a release point.

These are marked "Assumed:" in EPA's comment fields:

- Livestock with no release point emit from a fugitive area at the site's coordinates, on WGS 84.
- A process keeps the facility's schedule, or else never stops, and is even over the seasons.
- A sold facility operates. A status with no date began in the year reported.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from emissions.core.editions import Edition, Year
from forms_reports.core.statement import Statement
from forms_reports.exports.cers_checks import Rejection, rejections
from forms_reports.exports.cers_documents import Envelope
from forms_reports.exports.cers_elements import Element, element, omission_comment, serialized
from forms_reports.exports.cers_site import SiteBuilder

XML = "application/xml"
NO_SENDER = (
    "The user identifier and program system code, which EPA assigns to the district, are not "
    "both filled in."
)

_DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'
# Elements are built with no namespace of their own, and take this one from the root.
_OPENING = b'<CERS xmlns="http://www.exchangenetwork.net/schema/cer/2">\n'


@dataclass(frozen=True)
class Sender:
    """Who sends the file to EPA. Both codes are EPA's to assign, so neither has a default."""

    user_identifier: str = ""
    program_system_code: str = ""


UNNAMED = Sender()


class CersWriter:
    """Writes a facility at a time, so memory does not grow with the year.

    `edition` gives the PM shares and classification codes: pass the year's present one, since staff
    may enter them after signing. `omissions` says what has been left out so far, each thing once.
    """

    def __init__(self, year: Year, edition: Edition, sender: Sender = UNNAMED) -> None:
        self.year, self.edition, self.sender = year, edition, sender
        self.omissions: list[str] = []

    def chunks(self, statements: Iterable[Statement], comment: str = "") -> Iterator[bytes]:
        return self.document(map(self.site, statements), comment)

    def site(self, statement: Statement) -> Element:
        builder = SiteBuilder(statement, self.edition, self.sender.program_system_code)
        site = builder.site()
        self.omissions += [text for text in builder.omissions if text not in self.omissions]
        return site

    def document(
        self, sites: Iterable[Element], comment: str = "", envelope: Envelope | None = None
    ) -> Iterator[bytes]:
        """Everything or, in an `envelope`, that category's part."""
        yield _DECLARATION + (envelope.opening() if envelope else b"") + _OPENING
        if not (self.sender.user_identifier and self.sender.program_system_code):
            self.omissions.append(NO_SENDER)
            yield serialized(omission_comment(NO_SENDER))
        yield serialized(element("UserIdentifier", self.sender.user_identifier))
        yield serialized(element("ProgramSystemCode", self.sender.program_system_code))
        yield serialized(element("EmissionsYear", str(self.year.starts.year)))
        if comment:
            yield serialized(element("SubmittalComment", comment))
        for site in sites:
            if (part := envelope.category.part_of(site) if envelope else site) is not None:
                yield serialized(part)
        yield b"</CERS>\n" + (envelope.closing() if envelope else b"")


@dataclass(frozen=True)
class CersFile:
    content: bytes
    omissions: list[str]
    rejections: list[Rejection] = field(default_factory=list)


def report_cers(
    statement: Statement,
    edition: Edition,
    sender: Sender = UNNAMED,
    comment: str = "",
    envelope: Envelope | None = None,
) -> CersFile:
    writer = CersWriter(statement.year, edition, sender)
    site = writer.site(statement)
    content = b"".join(writer.document([site], comment, envelope))
    return CersFile(content, writer.omissions, rejections(site, statement.year.starts.year))
