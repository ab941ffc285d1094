"""Telling a table's farms from its totals and notes."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, TypeVar

from herds.core.cells import NumberStyle, has_value, is_number, read_id, read_words, year_in
from herds.core.columns import Column
from herds.core.grids import Cell
from herds.core.headings import COUNTS, IDENTITY, IDS, Meaning
from herds.core.remarks import Remarks, quoted
from herds.core.tables import Row, Table

T = TypeVar("T")

_ONLY_TOTAL = re.compile(r"\W*((grand|sub)[- ]?)?(totals?|sum)\W*", re.IGNORECASE)
_TOTAL = re.compile(
    rf"{_ONLY_TOTAL.pattern}|.* (sub-?)?totals?\W*|all (farms|dairies|facilities)\W*"
    r"|\W*((grand|sub)[- ]?)?totals?\b(?!.*\b(dairy|farm|ranch|llc|inc)\b).*",
    re.IGNORECASE,
)
_STATISTIC = re.compile(r"(average|avg|mean|median|count|min(imum)?|max(imum)?)\W*", re.IGNORECASE)
_NOTE = re.compile(
    r"(notes?|sources?|data source) ?[0-9]?:|[*†]+ ?\w|# |page [0-9]+( of [0-9]+)?$"
    r"|(prepared|printed|generated|exported|updated|downloaded)( by| on| at|:| [0-9])",
    re.IGNORECASE,
)
_YEAR_HEADING = re.compile(r"((reporting|calendar|report) )?(year|cy|fy)?:? ?[-0-9]{4,9}:?", re.I)


class Kind(Enum):
    FARM = auto()
    TOTAL = auto()
    UNNAMED = auto()  # Counts with no farm: a total without its label, or a mistake.
    NOTE = auto()


@dataclass(frozen=True, slots=True)
class SortedRow:
    """`year` is that of the nearest line above that is only a year."""

    row: Row
    kind: Kind
    year: str | None


class RowReader:
    """Reads one table's cells, and records each bad one by its row and column."""

    def __init__(self, table: Table, remarks: Remarks) -> None:
        self.table, self.remarks = table, remarks
        self.figures = table.having(*COUNTS, Meaning.AMOUNT)
        self.ids, self.identity = table.having(*IDS), table.having(*IDENTITY)
        self.labels = [column for column in table.columns if column not in self.figures]
        self.name = table.column(Meaning.NAME)
        self.titles = table.having(*IDENTITY, Meaning.ANIMAL_CLASS)
        degrees = table.having(Meaning.LATITUDE, Meaning.LONGITUDE)
        self.numbers = NumberStyle.of(
            self.cells(self.figures), self.cells(degrees), table.grid.delimiter
        )

    def cells(self, columns: list[Column]) -> Iterator[Cell]:
        return (row[column] for column in columns for row in self.table.rows)

    def read(
        self,
        row: Row,
        column: Column | None,
        parse: Callable[..., T],
        *how: Any,
        vital: bool = True,
    ) -> T | None:
        """A bad cell that is not `vital` is left out with a warning."""
        if column is None:
            return None
        try:
            return parse(row[column], *how)
        except ValueError as cause:
            cell = "an empty cell" if row[column] == "" else quoted(row[column])
            message = f"{self.table.place(row, column)}: {cell} {cause}."
            if vital:
                self.remarks.problems.append(message)
            else:
                self.remarks.warnings.append(f"{message} It was left out.")
            return None

    def words(self, row: Row, meaning: Meaning, longest: int) -> str:
        return self.read(row, self.table.column(meaning), read_words, longest) or ""

    def identify(self, row: Row) -> dict[str, Any]:
        """The row's name and IDs, under the names of Farm's fields."""
        ids = {str(c.meaning): self.read(row, c, read_id) or "" for c in self.ids}
        return ids | {"name": self.words(row, Meaning.NAME, 120)}

    def sorted_rows(self) -> Iterator[SortedRow]:
        """Every row but the notes, which are remarked on."""
        self._fill_merged_cells()
        rows = self.table.rows
        kinds = [self._kind(row) for row in rows]
        footer = self._start_of_footer(kinds)
        kinds[footer:] = [Kind.NOTE] * (len(rows) - footer)
        farms = [row for row, kind in zip(rows, kinds, strict=True) if kind is Kind.FARM]
        last_farm = farms[-1].number if farms else 0
        self._check_widths(farms)
        titled = self.table.above[-1:]
        year = next(filter(None, map(_year_heading, titled)), None)
        for row, kind in zip(rows, kinds, strict=True):
            if kind is not Kind.NOTE:
                yield SortedRow(row, kind, year)
            elif heading := _year_heading(row):
                year = heading
            else:
                is_below = row.number > last_farm
                remarks = self.remarks.notes if is_below else self.remarks.warnings
                text = quoted(" ".join(map(str, row.filled)))
                remarks.append(f"{self.table.place(row)} is not a farm, and was skipped: {text}")

    def _kind(self, row: Row) -> Kind:
        filled, has_figures = row.filled, self._has_figures(row)
        if _year_heading(row):
            return Kind.NOTE
        if self._has_id(row) and not _ONLY_TOTAL.fullmatch(str(row[self.name])):
            return Kind.FARM
        if not any(map(has_value, filled)):
            return Kind.NOTE
        if _NOTE.match(str(filled[0])) and not (has_figures and str(filled[0])[0] in "*†#"):
            return Kind.NOTE
        is_named = any(has_value(row[column]) for column in self.identity)
        # A named farm's remarks may well mention a total.
        columns = self.titles if is_named else self.labels
        labels = [str(row[column]) for column in columns if has_value(row[column])]
        if any(map(_STATISTIC.fullmatch, labels[:1])):
            return Kind.NOTE
        if any(map(_TOTAL.fullmatch, labels)):
            return Kind.TOTAL if has_figures else Kind.NOTE
        if not is_named:
            return Kind.UNNAMED if has_figures else Kind.NOTE
        return Kind.FARM if len(filled) > 1 else Kind.NOTE

    def _has_id(self, row: Row) -> bool:
        return any(_is_like_an_id(row[column]) for column in self.ids)

    def _has_figures(self, row: Row) -> bool:
        return any(is_number(row[column]) for column in self.figures)

    def _start_of_footer(self, kinds: list[Kind]) -> int:
        """Text after the last count and a gap is a footnote, however commas have split it."""
        rows = self.table.rows
        start = len(rows)
        for index in range(len(rows) - 1, 0, -1) if self.table.has_counts else ():
            if self._has_id(rows[index]) or self._has_figures(rows[index]):
                break
            if rows[index].number > rows[index - 1].number + 1 or kinds[index - 1] is Kind.TOTAL:
                start = index
        return start

    def _fill_merged_cells(self) -> None:
        """A name merged down over several rows is the name of each. A count is never repeated."""
        rows = self.table.grid.rows
        labels = {column.index for column in self.labels}
        first = self.table.rows[0].number - 1 if self.table.rows else len(rows)
        for (top, left), (bottom, _) in self.table.grid.merged:
            if left in labels and top >= first:
                for cells in rows[top + 1 : bottom + 1]:
                    cells[left] = rows[top][left]

    def _check_widths(self, farms: list[Row]) -> None:
        """In a text file, one delimiter too many moves every later count to the wrong class."""
        table = self.table
        if not table.grid.delimiter or not farms:
            return
        usual = max(Counter(len(row.cells) for row in farms).most_common(1)[0][0], table.width)
        needed = max((column.index + 1 for column in self.figures), default=0)
        for row in farms:
            if any(row.cells[table.width :]) or (len(row.cells) > usual and self._is_split(row)):
                self.remarks.problems.append(
                    f"{table.place(row)} has {len(row.cells)} cells under {table.width} headings. "
                    "Put quotation marks around any value with a separator in it, such as "
                    '"1,200", or give the last column a heading.'
                )
        if len(farms[-1].cells) < needed and all(len(r.cells) >= needed for r in farms[:-1]):
            self.remarks.warnings.append(
                f"{table.place(farms[-1])} ends early. Check that the file was not cut short."
            )

    def _is_split(self, row: Row) -> bool:
        pairs = (row.cells[column.index : column.index + 2] for column in self.figures)
        return any(re.fullmatch(r"[0-9]{1,3},[0-9]{3}", ",".join(map(str, p))) for p in pairs)


def _is_like_an_id(cell: Cell) -> bool:
    text = str(cell)
    return text.isdigit() or bool(
        re.fullmatch(r"""[='"]*([A-Za-z]{0,4}[-_ #]?[0-9][-+\w.,'’" ]{0,22})""", text)
        and not re.search(r"[A-Za-z]{4,}", text[4:])
        and not _NOTE.match(text)
    )


def _year_heading(row: Row) -> str | None:
    filled = row.filled
    is_heading = len(filled) == 1 and _YEAR_HEADING.fullmatch(str(filled[0]))
    return year_in(str(filled[0])) if is_heading else None
