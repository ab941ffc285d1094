"""What the printed forms show: a statement, and who signed it if anyone has."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from aer.core.messages import Message
from forms_reports.core.paper_entry import PaperEntry
from forms_reports.core.statement import Statement

DECLARATION = Message(
    "I declare under penalty of perjury that I am authorized to sign for this facility, that I "
    "have examined this report and its attachments, that they are true, accurate and complete to "
    "the best of my knowledge, and that the emission factors used are the best available to me."
)
AUDIT_NOTICE = Message(
    "The district may audit this report. Keep the records and calculations behind it for at "
    "least five years."
)


@dataclass(frozen=True)
class Signing:
    """Who signed what, and when. The amount enclosed is line 9 of Form S.

    `warnings` has the message of each warning that the signer was shown, by its key. Records of
    the first release have none. With `paper`, `signed_at` is when staff entered it.
    `translated_into` is the language in which the declaration was shown beside the English.
    """

    version: int
    signer_name: str
    signer_email: str
    signed_at: datetime
    declaration: str
    preparer_name: str = ""
    ready_at: datetime | None = None
    amendment_reason: str = ""
    amount_enclosed: Decimal | None = None
    check_number: str = ""
    signer_title: str = ""
    signer_phone: str = ""
    preparer_email: str = ""
    warnings: dict[str, str] | None = None
    paper: PaperEntry | None = None
    translated_into: str = ""
    translated_declaration: str = ""


@dataclass(frozen=True, kw_only=True)
class Signature(Signing):
    """With the hash of the copy of record, which that record cannot hold of itself."""

    sha256: str


@dataclass(frozen=True)
class Printout:
    """`warnings` are a draft's, where they are known. A signed version's are in its signature."""

    statement: Statement
    agency_name: str = ""
    signature: Signature | None = None
    warnings: dict[str, str] | None = None
