"""A sheet as rows of cells, whatever kind of file it came from, and the limits on its size."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from aer.core.documents import printable
from aer.core.errors import BadInput
from aer.core.messages import Message

MAX_FILE_MB = 20
MAX_UNPACKED_MB = 100
MAX_ROWS = 100_000
MAX_COLUMNS = 200
MAX_CELLS = 3_000_000

Cell = str | Decimal | date
Position = tuple[int, int]
Span = tuple[Position, Position]

_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")


@dataclass(frozen=True)
class Grid:
    """An empty cell is "". Only a text file has a `delimiter`, and only a workbook a `name`.

    `signs` has the `$` or `%` that a number is shown with. Positions count from 0.
    """

    rows: list[list[Cell]]
    name: str = ""
    delimiter: str = ""
    garbled: str = ""
    hidden: bool = False
    merged: tuple[Span, ...] = ()
    signs: Mapping[Position, str] = field(default_factory=dict)
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()


def tidy(text: str) -> str:
    """On one line, with single spaces and nothing invisible."""
    text = " ".join(text.split())
    return text if text.isprintable() else _INVISIBLE.sub("", printable(text)).strip()


def require_within_limits(rows: int, columns: int, cells: int) -> None:
    for size, limit, what in (
        (rows, MAX_ROWS, Message("rows")),
        (columns, MAX_COLUMNS, Message("columns")),
        (cells, MAX_CELLS, Message("cells")),
    ):
        if size > limit:
            raise BadInput(
                Message(
                    "The file has more than {limit} {what}, which is the limit. Delete what is "
                    "not needed, or split the file.",
                    limit=f"{limit:,}",
                    what=what,
                )
            )
