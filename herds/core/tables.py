"""Finding the tables in a file: their heading rows, and the rows under each."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import pairwise, zip_longest

from xlsxwriter.utility import xl_col_to_name

from aer.core.errors import BadInput
from aer.core.messages import Message, joined
from herds.core.captions import (
    DETAILS,
    NO_CAPTION,
    NOTE,
    Caption,
    is_caption,
    read_footnote,
    read_line,
    read_title,
)
from herds.core.cells import is_number
from herds.core.columns import Column, settle_columns
from herds.core.facets import is_date, only_facets
from herds.core.grids import Cell, Grid, Position
from herds.core.headers import Header, find_headers, is_figure, likeliest_header, stacked
from herds.core.headings import (
    DIMENSIONS,
    IDENTITY,
    Meaning,
    animal_meanings,
    is_animals,
    is_count,
    is_total_of_cows,
    read_heading,
)
from herds.core.remarks import quoted
from herds.core.words import squeezed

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
class SheetTable:
    """`sheet` is empty where the file has only one. `above` are the lines over the headings.

    A table whose headings run down the side is `turned`: its rows are the sheet's columns,
    and its columns are the sheet's rows from `top` on.
    `heading_lines` are the indexes of the sheet's rows, or columns, that hold its headings.
    """

    grid: Grid
    sheet: str
    above: list[Row]
    width: int
    columns: list[Column]
    rows: list[Row]
    caption: Caption = NO_CAPTION
    heading_lines: range = range(0)
    turned: bool = False
    top: int = 0

    def column(self, meaning: Meaning) -> Column | None:
        return self._by_meaning.get(meaning)

    def having(self, *meanings: Meaning) -> list[Column]:
        return [column for column in self.columns if column.meaning in meanings]

    @cached_property
    def animal_columns(self) -> list[Column]:
        return [column for column in self.columns if is_animals(column.meaning)]

    @cached_property
    def count_columns(self) -> list[Column]:
        return [column for column in self.columns if is_count(column.meaning)]

    def place(self, row: Row | None = None, column: Column | None = None) -> str:
        """To start a sentence with."""
        return self.where(row, column).upper_first() or Message("The file")

    def where(self, row: Row | None = None, column: Column | None = None) -> Message:
        sheet = self.sheet and Message("sheet {sheet}", sheet=quoted(self.sheet))
        line = row and (
            Message("column {letter}", letter=xl_col_to_name(row.number - 1))
            if self.turned
            else Message("row {number}", number=row.number)
        )
        return joined(", ", [sheet, line, column and str(column)])

    def position(self, line: int, column: Column) -> Position:
        """Where on the sheet a cell is. `line` is the index of the table's row."""
        return (self.top + column.index, line) if self.turned else (line, column.index)

    def likely_meanings(self, column: Column) -> tuple[Meaning, ...]:
        """What to suggest for a column that could not be placed, by what its cells are."""
        if all(map(is_date, column.samples)):
            return Meaning.PLACED, Meaning.REMOVED, Meaning.AS_OF
        if not all(map(is_number, column.samples)):
            return Meaning.ANIMAL_CLASS, Meaning.PEN, Meaning.NAME, Meaning.STATISTIC
        if self.column(Meaning.ANIMAL_CLASS):
            return Meaning.POPULATION, Meaning.FARM_COUNTS, Meaning.PEN, Meaning.MONTH
        if self.column(Meaning.DRY_COWS) and is_total_of_cows(column.title):
            return Meaning.MILKING_AND_DRY, Meaning.MILKING_COWS
        return (
            *animal_meanings(),
            Meaning.OTHER_ANIMALS,
            Meaning.PEN,
            Meaning.MONTH,
            Meaning.TIMES,
        )

    @cached_property
    def _by_meaning(self) -> dict[Meaning | None, Column]:
        return {column.meaning: column for column in self.columns}

    @property
    def is_equipment(self) -> bool:
        return bool(self.column(Meaning.FUEL)) and not self.animal_columns

    @cached_property
    def is_long(self) -> bool:
        """Whether it has a row for each farm and class."""
        return bool(self.column(Meaning.ANIMAL_CLASS) and self.column(Meaning.POPULATION))

    @cached_property
    def has_counts(self) -> bool:
        return bool(self.animal_columns or self.column(Meaning.POPULATION))

    @cached_property
    def has_dimensions(self) -> bool:
        return bool(self.having(*DIMENSIONS))

    @cached_property
    def has_lines_among_rows(self) -> bool:
        return any(len(a.filled) == 1 < len(b.filled) for a, b in pairwise(self.rows))

    @cached_property
    def has_months(self) -> bool:
        return bool(self.column(Meaning.MONTH)) or any(c.facets.is_timed for c in self.columns)

    @cached_property
    def names_farms(self) -> bool:
        return bool(self.having(*IDENTITY))

    @property
    def stated_year(self) -> str | None:
        """The year in the sheet's name, or in the nearest title that has one."""
        facets = self.caption.facets
        return facets.year or (str(facets.day.year) if facets.day else None)


def find_tables(grids: Sequence[Grid], mapping: Mapping[str, Meaning]) -> list[SheetTable]:
    """Where a sheet has no known headings, the likeliest row stands in, for the user to map."""
    choices = {squeezed(key): meaning for key, meaning in mapping.items()}
    found = [(grid, list(find_headers(grid, choices))) for grid in grids]
    if sum(len(headers) for _, headers in found) > MAX_TABLES:
        raise BadInput(
            Message(
                "The file has more than {limit} heading rows, which is the limit.",
                limit=f"{MAX_TABLES:,}",
            )
        )
    tables: list[SheetTable] = []
    for grid, headers in found:
        sheet = grid.name if len(grids) > 1 else ""
        if (side := _side_headings(grid, headers)) is not None:
            tables += _turned_tables(grid, sheet, side, choices)
        elif headers := headers or list(filter(None, [likeliest_header(grid)])):
            tables += _tables(grid, sheet, headers, choices)
    return tables


def _tables(
    grid: Grid, sheet: str, headers: list[Header], choices: Mapping[str, Meaning]
) -> Iterator[SheetTable]:
    blocks: list[tuple[Header, list[Row], list[Row]]] = []
    above = _rows(grid, 0, headers[0].first)
    ends = [header.first for header in headers[1:]] + [len(grid.rows)]
    for header, end in zip(headers, ends, strict=True):
        rows = _rows(grid, header.last + 1, end)
        is_last = end == len(grid.rows)
        if not is_last and all(map(_is_title, rows)) and not header.count_indexes:
            above += _rows(
                grid, header.first, end
            )  # Pairs such as "Dairy | Alder | County | Kern".
            continue
        is_repeat = blocks and blocks[-1][0].titles == header.titles
        if is_repeat and _says_no_more(above, blocks[-1][1]):
            blocks[-1][2].extend(above + rows)  # Headings printed again on each page.
        else:
            blocks.append((header, above, rows))
        above, rows = [], blocks[-1][2]
        while not is_last and rows and _is_title(rows[-1]) and not _is_count(rows[-1], header):
            above.insert(0, rows.pop())
    top = _caption(blocks[0][1])
    for header, above, rows in blocks:
        caption = _caption(above, header.captions)
        if header is not blocks[0][0]:
            caption = caption.within(_for_later_tables(top))
        columns = settle_columns(header.titles, [row.cells for row in rows], choices)
        yield SheetTable(
            grid, sheet, above, len(header.titles), columns, rows, _on_sheet(caption, grid),
            range(header.first, header.last + 1),
        )  # fmt: skip


def _rows(grid: Grid, start: int, end: int) -> list[Row]:
    numbered = enumerate(grid.rows[start:end], start + 1)
    return [Row(number, cells) for number, cells in numbered if cells.count("") < len(cells)]


def _is_title(row: Row) -> bool:
    filled = row.filled
    return is_caption(filled) if len(filled) > 1 else not is_figure(filled[0])


def _is_count(row: Row, header: Header) -> bool:
    """2000 by itself is a year, unless it stands under the heading of a count."""
    return any(is_number(cell) for i in header.count_indexes for cell in row.cells[i : i + 1])


def _says_no_more(lines: list[Row], earlier: list[Row]) -> bool:
    said = [row.filled for row in earlier]
    return all(row.filled in said or NOTE.match(str(row.filled[0])) for row in lines) and (
        not lines or _caption(lines).facets == _caption(earlier).facets
    )


def _caption(lines: Sequence[Row], bands: Sequence[str] = ()) -> Caption:
    captions = [*(read_line(row.filled) for row in lines), *map(read_title, bands)]
    return reduce(lambda outer, inner: inner.within(outer), captions, NO_CAPTION)


def _for_later_tables(top: Caption) -> Caption:
    """What the top of a sheet says may be of its first table alone."""
    facets = replace(top.facets, pen="", flock="", month=None, quarter=None, day=None)
    return replace(top, facets=facets, animals=None)


def _on_sheet(caption: Caption, grid: Grid) -> Caption:
    """A sheet's name outranks the titles, which are often copied from sheet to sheet."""
    named = read_title(grid.name)
    merged = named.within(caption)
    details = named.details | caption.details
    if named.names_a_farm and len(caption.details) == 1:
        details |= named.details
    return replace(merged, details=details, unknown=named.unknown)


def _side_headings(grid: Grid, headers: list[Header]) -> int | None:
    """The column that holds a form's headings, such as "Dairy name" over "Milking cows"."""
    rows = _rows(grid, 0, 200)
    wide = [row for row in rows if len(row.filled) > 1]
    if not wide:
        return None
    side = min(row.cells.index(row.filled[0]) for row in wide)
    labeled = [(row, read_heading(str(row.cells[side]))) for row in wide]
    meanings = [(row, heading.meaning) for row, heading in labeled if heading]
    counts = [row for row, m in meanings if is_animals(m) and any(map(is_number, row.filled[1:]))]
    if not counts:
        return None
    over = [header for header in headers if header.last + 1 < counts[0].number]
    if not over:
        start = likeliest_header(grid)
        is_headed = start and start.last + 1 < counts[0].number and not start.titles[side][0]
        return None if is_headed or (headers and len(counts) < 2) else side
    has_details = any(m in DETAILS and row.number > over[-1].first for row, m in meanings)
    return side if has_details and not over[-1].count_indexes else None


def _turned_tables(
    grid: Grid, sheet: str, side: int, choices: Mapping[str, Meaning]
) -> Iterator[SheetTable]:
    """A form, or farms across the top. A name or ID that comes again starts another."""
    lines = _rows(grid, 0, len(grid.rows))
    meanings = [
        (h := read_heading(str(row[Column(side, "", None)]))) and h.meaning for row in lines
    ]
    first = next(n for n, row in enumerate(lines) if len(row.filled) > 1)
    opener = next((meaning for meaning in meanings[first:] if meaning in IDENTITY), None)
    starts = [n for n, meaning in enumerate(meanings) if opener and meaning is opener][1:]
    if len(starts) > MAX_TABLES:
        raise BadInput(
            Message(
                "The file has more than {limit} heading rows, which is the limit.",
                limit=f"{MAX_TABLES:,}",
            )
        )
    above = lines[:first]
    for start, end in pairwise([first, *starts, len(lines)]):
        block, top = lines[start:end], lines[start].number - 1
        turned = list(zip_longest(*grid.rows[top : block[-1].number], fillvalue=""))
        labels = list(turned[side])
        # A line by itself heads the lines under it, as a band does its columns.
        bands: list[Cell] = [""] * len(labels)
        band: Cell = ""
        notes = []
        for row in block:
            place = row.number - 1 - top
            if len(row.filled) == 1 and not _is_unanswered(str(row.filled[0])):
                band, labels[place] = row.filled[0], ""
                notes.append(row)
            else:
                bands[place] = band
        header = stacked([bands, labels], side)
        rows = [
            Row(number, cells)
            for number, cells in enumerate(turned[side + 1 :], side + 2)
            if any(cell != "" for cell in cells)
        ]
        columns = settle_columns(header.titles, [row.cells for row in rows], choices, top=top)
        caption = _caption(above, header.captions)
        for row in notes:
            caption = caption.within(read_footnote(str(row.filled[0])))
        yield SheetTable(
            grid, sheet, above, len(labels), columns, rows, _on_sheet(caption, grid),
            range(side, side + 1), turned=True, top=top,
        )  # fmt: skip


def _is_unanswered(label: str) -> bool:
    """Whether a form's line is a heading with its value left blank."""
    return bool(read_heading(label)) and only_facets(label) is None
