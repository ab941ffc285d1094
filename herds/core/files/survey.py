"""What must be known of a sheet before calamine reads it.

Calamine makes room for every cell up to the farthest one, so a small file can exhaust memory. It
also reads a formula's error as an empty cell, which would pass for no animals.
"""

from dataclasses import dataclass, field

from aer.core.errors import BadInput
from aer.core.messages import Message
from herds.core.grids import MAX_UNPACKED_MB, Span, require_within_limits

UNCALCULATED = "#UNCALCULATED!"


@dataclass
class Survey:
    """Rows and columns count from 0. `errors` has the text that a spreadsheet would show."""

    rows: int = 0
    columns: int = 0
    characters: int = 0
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[Span] = field(default_factory=list)

    def reach(self, row: int, column: int) -> None:
        self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
        require_within_limits(self.rows, self.columns, self.rows * self.columns)
        require_unpacked_size(self.characters)


def require_unpacked_size(size: int) -> None:
    if size > MAX_UNPACKED_MB * 2**20:
        raise BadInput(
            Message(
                "Unpacked, the file is larger than {limit} MB, which is the limit.",
                limit=MAX_UNPACKED_MB,
            )
        )
