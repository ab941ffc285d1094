"""EPA's Consolidated Emissions Reporting Schema (CERS) 2.0, for one report or a year of them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from lxml import etree

from emissions.core.editions import Edition, Year
from forms_reports.core.statement import Statement
from forms_reports.exports.cers_site import SiteBuilder, element, omission_comment

XML = "application/xml"
NO_SENDER = (
    "The user identifier and program system code, which EPA assigns to the district, are not "
    "both filled in."
)

# Elements are built with no namespace of their own, and take this one from the root.
_OPENING = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n'
    b'<CERS xmlns="http://www.exchangenetwork.net/schema/cer/2">\n'
)


@dataclass(frozen=True)
class Sender:
    """Who sends the file to EPA. Both codes are EPA's to assign, so neither has a default."""

    user_identifier: str = ""
    program_system_code: str = ""


UNNAMED = Sender()


class CersWriter:
    """Writes a facility at a time, so memory does not grow with the year.

    `edition` gives the PM10 and PM2.5 shares: pass the year's present one, since staff may enter
    them after reports are signed. `omissions` says what has been left out so far, each thing once.
    """

    def __init__(self, year: Year, edition: Edition, sender: Sender = UNNAMED) -> None:
        self.year, self.edition, self.sender = year, edition, sender
        self.omissions: list[str] = []

    def chunks(self, statements: Iterable[Statement], comment: str = "") -> Iterator[bytes]:
        yield _OPENING
        if not (self.sender.user_identifier and self.sender.program_system_code):
            self.omissions.append(NO_SENDER)
            yield _serialized(omission_comment(NO_SENDER))
        yield _serialized(element("UserIdentifier", self.sender.user_identifier))
        yield _serialized(element("ProgramSystemCode", self.sender.program_system_code))
        yield _serialized(element("EmissionsYear", str(self.year.starts.year)))
        if comment:
            yield _serialized(element("SubmittalComment", comment))
        for statement in statements:
            builder = SiteBuilder(statement, self.edition, self.sender.program_system_code)
            yield _serialized(builder.site())
            self.omissions += [text for text in builder.omissions if text not in self.omissions]
        yield b"</CERS>\n"


@dataclass(frozen=True)
class CersFile:
    content: bytes
    omissions: list[str]


def report_cers(
    statement: Statement, edition: Edition, sender: Sender = UNNAMED, comment: str = ""
) -> CersFile:
    writer = CersWriter(statement.year, edition, sender)
    return CersFile(b"".join(writer.chunks([statement], comment)), writer.omissions)


def _serialized(node: etree._Element) -> bytes:
    return etree.tostring(node, encoding="utf-8", pretty_print=True)
