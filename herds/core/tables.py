"""Finding the tables in a file: their heading rows, and the rows under each."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from aer.core.errors import BadInput
from herds.core.cells import is_number, year_in
from herds.core.columns import Column, Title, settle_columns
from herds.core.grids import MAX_COLUMNS, Cell, Grid
from herds.core.headings import (
    ANIMALS,
    IDENTITY,
    Meaning,
    is_only_units,
    read_heading,
    squeezed,
)
from herds.core.remarks import quoted

MAX_TABLES = 5000


@dataclass(frozen=True, slots=True)
class Row:
    """`number` is the one that a spreadsheet shows."""

    number: int
    cells: Sequence[Cell]

    def __getitem__(self, column: Column | None) -> Cell:
        return self.cells[column.index] if column and column.index < len(self.cells) else ""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]


@dataclass(frozen=True)
class Table:
    """`sheet` is empty where the file has only one. `above` are the lines over the headings."""

    grid: Grid
    sheet: str
    above: list[Row]
    width: int
    columns: list[Column]
    rows: list[Row]

    def column(self, meaning: Meaning) -> Column | None:
        return self._by_meaning.get(meaning)

    def having(self, *meanings: Meaning) -> list[Column]:
        return [column for column in self.columns if column.meaning in meanings]

    def place(self, row: Row | None = None, column: Column | None = None) -> str:
        sheet = self.sheet and f"sheet {quoted(self.sheet)}"
        place = ", ".join(
            str(part) for part in (sheet, row and f"row {row.number}", column) if part
        )
        return place[:1].upper() + place[1:] or "The file"

    @cached_property
    def _by_meaning(self) -> dict[Meaning | None, Column]:
        return {column.meaning: column for column in self.columns}

    @property
    def is_equipment(self) -> bool:
        return bool(self.column(Meaning.FUEL)) and not self.having(*ANIMALS)

    @property
    def is_long(self) -> bool:
        """Whether it has a row for each farm and class."""
        return bool(self.column(Meaning.ANIMAL_CLASS) and self.column(Meaning.POPULATION))

    @property
    def has_counts(self) -> bool:
        return self.is_long or bool(self.having(*ANIMALS))

    @property
    def names_farms(self) -> bool:
        return bool(self.having(*IDENTITY))

    @cached_property
    def stated_year(self) -> str | None:
        """The year in the sheet's name, or in the nearest title that has one."""
        titles = (" ".join(map(str, row.filled)) for row in reversed(self.above))
        return next(filter(None, map(year_in, (self.grid.name, *titles))), None)


@dataclass(frozen=True)
class _Header:
    first: int
    last: int
    titles: list[Title]

    @property
    def score(self) -> int:
        return len({heading for _, heading in self.titles if heading})


def find_tables(grids: Sequence[Grid], mapping: Mapping[str, Meaning]) -> list[Table]:
    """Where no row has known headings, the likeliest row stands in, for the user to map."""
    choices = {squeezed(key): meaning for key, meaning in mapping.items()}
    found = [(grid, list(_headers(grid))) for grid in grids]
    if not any(headers for _, headers in found):
        largest = max(grids, key=lambda grid: sum(map(len, grid.rows)))
        found = [(largest, _likeliest_header(largest))]
    if sum(len(headers) for _, headers in found) > MAX_TABLES:
        raise BadInput(f"The file has more than {MAX_TABLES:,} heading rows, which is the limit.")
    return [
        table
        for grid, headers in found
        for table in _tables(grid, grid.name if len(grids) > 1 else "", headers, choices)
    ]


def _tables(
    grid: Grid, sheet: str, headers: list[_Header], choices: Mapping[str, Meaning]
) -> Iterator[Table]:
    blocks: list[tuple[_Header, list[Row], list[Row]]] = []
    above = _rows(grid, 0, headers[0].first) if headers else []
    ends = [header.first for header in headers[1:]] + [len(grid.rows)]
    for header, end in zip(headers, ends, strict=False):
        rows = _rows(grid, header.last + 1, end)
        is_repeat = blocks and blocks[-1][0].titles == header.titles
        if is_repeat and not any(year_in(str(row.filled[0])) for row in above):
            blocks[-1][2].extend(above + rows)  # Headings printed again on each page.
        else:
            blocks.append((header, above, rows))
        above, rows = [], blocks[-1][2]
        while end < len(grid.rows) and rows and len(rows[-1].filled) == 1:
            above.insert(0, rows.pop())
    for header, above, rows in blocks:
        columns = settle_columns(header.titles, [row.cells for row in rows], choices)
        yield Table(grid, sheet, above, len(header.titles), columns, rows)


def _rows(grid: Grid, start: int, end: int) -> list[Row]:
    numbered = enumerate(grid.rows[start:end], start + 1)
    return [Row(number, cells) for number, cells in numbered if cells.count("") < len(cells)]


def _headers(grid: Grid) -> Iterator[_Header]:
    free_from = 0
    for index in range(len(grid.rows)):
        if index < free_from or not _could_be_headings(grid.rows[index]):
            continue
        header = _best_header(grid, index, free_from)
        meanings = {heading.meaning for _, heading in header.titles if heading}
        is_first = free_from == 0
        if len(meanings - {Meaning.IGNORE}) >= 2 and (
            meanings & set(IDENTITY) or (is_first and len(meanings & set(ANIMALS)) >= 2)
        ):
            yield header
            free_from = header.last + 1


def _could_be_headings(cells: Sequence[Cell]) -> bool:
    return any(cells) and not any(map(_is_figure, reversed(cells)))


def _is_figure(cell: Cell) -> bool:
    return cell != "" and is_number(cell)


def _best_header(grid: Grid, index: int, free_from: int) -> _Header:
    """This row alone, or with the row above or below it, whichever places more columns."""
    rows = grid.rows
    options = [_Header(index, index, _titles([], rows[index]))]
    if index + 1 < len(rows) and _could_be_headings(rows[index + 1]):
        below = _Header(index, index + 1, _titles(rows[index], rows[index + 1]))
        if all(is_only_units(str(cell)) for cell in rows[index + 1]):
            return below
        alone = _Header(index + 1, index + 1, _titles([], rows[index + 1]))
        if alone.score >= max(below.score, options[0].score + 1):
            return _Header(index, index, [])  # A title: the next row is the headings.
        options.append(below)
    if index > free_from and all(year_in(str(c)) for c in rows[index - 1] if _is_figure(c)):
        options.append(_Header(index - 1, index, _titles(rows[index - 1], rows[index])))
    return max(options, key=lambda header: header.score)


def _titles(upper: Sequence[Cell], lower: Sequence[Cell]) -> list[Title]:
    """An upper heading spans the columns to its right, as a merged cell does."""
    width = min(max(len(upper), len(lower)), MAX_COLUMNS)
    tops, bottoms = ([*map(str, row), *[""] * width][:width] for row in (upper, lower))
    equipment = any(squeezed(text) in ("fuel", "fueltype", "typeoffuel") for text in tops + bottoms)
    titles: list[Title] = []
    span = ""
    for top, bottom in zip(tops, bottoms, strict=True):
        span = top or (span if bottom else "")
        wordings = [f"{span} {bottom}".strip(), bottom]
        if top and is_only_units(bottom):
            wordings.append(top)
        known = ((text, read_heading(text, equipment)) for text in wordings if text)
        titles.append(next((title for title in known if title[1]), (wordings[0], None)))
    return titles


def _likeliest_header(grid: Grid) -> list[_Header]:
    widths = {
        index: len(cells) - cells.count("")
        for index, cells in enumerate(grid.rows[:100])
        if _could_be_headings(cells)
    }
    index = max(widths, key=widths.__getitem__, default=None)
    if index is None or widths[index] < 2:
        return []
    return [_Header(index, index, _titles([], grid.rows[index]))]
