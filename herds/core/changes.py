"""What importing one row changed, kept so that it can be undone."""

from dataclasses import dataclass, field
from decimal import Decimal
from uuid import UUID

from pydantic import TypeAdapter

from aer.core.stored_messages import StoredMessage
from emissions.core.report import ReportData
from herds.core.records import HerdClass

Head = dict[HerdClass, Decimal]


@dataclass(frozen=True, slots=True)
class EarlierDraft:
    data: ReportData
    revision: UUID
    origin: str
    origin_notes: list[StoredMessage]
    unconfirmed: dict[str, str]


@dataclass(slots=True)
class Changes:
    """`revision` is the draft's as the import left it. With no `earlier_draft`, it was new.

    `details` are the blanks that were filled in a facility that was already there.
    """

    revision: UUID | None = None
    earlier_draft: EarlierDraft | None = None
    board_count: Head | None = None
    earlier_board_count: Head | None = None
    details: dict[str, str] = field(default_factory=dict)

    @classmethod
    def from_json(cls, text: str) -> "Changes":
        return _AS_JSON.validate_json(text)

    def as_json(self) -> str:
        """Empty where nothing changed."""
        return "" if self == Changes() else _AS_JSON.dump_json(self, exclude_defaults=True).decode()


_AS_JSON = TypeAdapter(Changes)
