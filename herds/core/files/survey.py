"""What must be known of a sheet before calamine reads it.

Calamine makes room for every cell up to the farthest one, so a small file can exhaust memory. It
also reads a formula's error as an empty cell, which would pass for no animals. It tells nothing
of number formats, or of what is hidden.
"""

import re
from dataclasses import dataclass, field

from aer.core.errors import BadInput
from aer.core.messages import Message
from herds.core.grids import MAX_COLUMNS, MAX_UNPACKED_MB, Position, Span, require_within_limits

UNCALCULATED = "#UNCALCULATED!"
# Of the number formats that Excel has built in, by their ids.
BUILT_IN_SIGNS = {**dict.fromkeys((5, 6, 7, 8, 42, 44), "$"), 9: "%", 10: "%"}


@dataclass
class Survey:
    """Rows and columns count from 0. `errors` has the text that a spreadsheet would show."""

    rows: int = 0
    columns: int = 0
    characters: int = 0
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[Span] = field(default_factory=list)
    signs: dict[Position, str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    def hide_columns(self, first: int, last: int) -> None:
        self.hidden_columns.update(range(max(first, 0), min(last + 1, MAX_COLUMNS)))

    def reach(self, row: int, column: int) -> None:
        self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
        require_within_limits(self.rows, self.columns, self.rows * self.columns)
        require_unpacked_size(self.characters)


def sign_in(number_format: str) -> str:
    """Its sign of money or percent, if any. `[$-409]` only names a language, and `_$` is a gap."""
    found = re.search("[$€£¥%]", re.sub(r"\[\$(?!\])|_.", "", number_format))
    return found[0] if found else ""


def require_unpacked_size(size: int) -> None:
    if size > MAX_UNPACKED_MB * 2**20:
        raise BadInput(
            Message(
                "Unpacked, the file is larger than {limit} MB, which is the limit.",
                limit=MAX_UNPACKED_MB,
            )
        )
