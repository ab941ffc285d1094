"""What a record says of a version that staff entered from paper."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from aer.core.messages import Message
from emissions.core.report import AttachmentData

DECLARATION_ON_PAPER = "The farm's declaration and signature are on the paper."


class Purpose(StrEnum):
    """Why staff entered a version. The last two mend their own mistakes."""

    ORIGINAL = "original"
    CORRECTION = "correction"
    AMENDMENT = "amendment"
    REKEYING = "rekeying"
    VOIDING = "voiding"


@dataclass(frozen=True)
class PaperEntry:
    """A voiding puts back the version that stood before, and has no postmark or scan."""

    purpose: Purpose
    keyed_by: str
    postmark: date | None = None
    scan: AttachmentData | None = None

    def __str__(self) -> str:
        return entry_text(self.keyed_by, self.postmark)


def entry_text(keyed_by: str, postmark: date | None) -> str:
    if postmark is None:
        return Message("Put back by {name}, who voided an entry from paper", name=keyed_by)
    return Message("Entered from paper by {name}, postmarked {day}", name=keyed_by, day=postmark)
