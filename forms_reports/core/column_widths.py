"""Column widths for a table on paper.

CSS cannot shrink type to fit. With its automatic widths, wide figures or a long link in a
comment push columns off the paper.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from forms_reports.core.layout import Cell, Column, FormTable

# In points: US Letter less the margins, and the cell padding, as css/forms-paper.css sets them.
PAGE_WIDTHS = {False: 540, True: 720}
PADDING = 7.5
TYPE_SIZES = (8.5, 7.5, 6.5, 5.5)
# In ems of Liberation Sans or Arial. A letter's is a generous average.
DIGIT, MARK, LETTER = 0.56, 0.34, 0.62
SMALL_TYPE = 0.85
LONGEST_UNBROKEN_WORD = 19
POINT = 0.28
PLAIN_NUMBER = re.compile(r"[0-9,]+(\.[0-9]+)?")


@dataclass(frozen=True)
class Fit:
    type_size: float
    percents: tuple[float, ...]


def fit(table: FormTable, is_wide: bool) -> Fit:
    """The largest type in which no figure wraps. Past the smallest, figures wrap but never clip."""
    page = PAGE_WIDTHS[is_wide]
    ems = [_heading_ems(column) for column in table.columns]
    for (place, cell), indent in zip(_placed(table), point_indents(table), strict=True):
        if cell.span == 1:
            ems[place] = max(ems[place], _cell_ems(cell) + indent)
    room = page - PADDING * len(ems)
    size = next((size for size in TYPE_SIZES if size * sum(ems) <= room), TYPE_SIZES[-1])
    needs = [em * size for em in ems]
    if sum(needs) > room:
        needs = _capped(needs, room)
    spare = (room - sum(needs)) / sum(column.stretch for column in table.columns)
    widths = (
        need + PADDING + spare * column.stretch
        for need, column in zip(needs, table.columns, strict=True)
    )
    return Fit(size, tuple(round(100 * width / page, 2) for width in widths))


def point_indents(table: FormTable) -> list[float]:
    """For each cell, row by row, the ems to its right that line up its column's decimal points."""
    tails = [(place, _tail_ems(cell)) for place, cell in _placed(table)]
    longest: dict[int, float] = defaultdict(float)
    for place, tail in tails:
        longest[place] = max(longest[place], tail or 0)
    return [0 if tail is None else round(longest[place] - tail, 2) for place, tail in tails]


def _placed(table: FormTable) -> Iterator[tuple[int, Cell]]:
    for row in table.rows:
        place = 0
        for cell in row.cells:
            yield place, cell
            place += cell.span


def _tail_ems(cell: Cell) -> float | None:
    """The width of a number's point and places. None for a cell that is no plain number."""
    if not (found := cell.is_figure and PLAIN_NUMBER.fullmatch(cell.text)):
        return None
    return POINT + DIGIT * (len(found[1]) - 1) if found[1] else 0


def _capped(needs: list[float], room: float) -> list[float]:
    """Only the widest columns give way."""
    cap = room
    for position, need in enumerate(sorted(needs)):
        cap = room / (len(needs) - position)
        if need > cap:
            break
        room -= need
    return [min(need, cap) for need in needs]


def _heading_ems(column: Column) -> float:
    return _longest_word(column.heading) * SMALL_TYPE


def _cell_ems(cell: Cell) -> float:
    text = _ems(cell.text) if cell.is_figure else _longest_word(cell.text)
    return max(text, _longest_word(cell.note) * SMALL_TYPE)


def _longest_word(text: str) -> float:
    return max((_ems(word[:LONGEST_UNBROKEN_WORD]) for word in text.split()), default=0)


def _ems(text: str) -> float:
    return sum(DIGIT if c.isdigit() else MARK if c in " ,.-/:fijlt" else LETTER for c in text)
