"""Telling a table's farms from its totals and notes."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from itertools import pairwise
from typing import Any, TypeVar

from aer.core.decimals import ZERO, total
from aer.core.messages import Message
from herds.core.captions import NO_CAPTION, NOTE, Caption, is_caption
from herds.core.cells import (
    MAX_NAME_READ,
    NumberStyle,
    has_value,
    is_number,
    read_id,
    read_words,
    shortened,
    year_in,
)
from herds.core.columns import Column
from herds.core.facets import Statistic, read_facets
from herds.core.grids import Cell
from herds.core.headings import DIMENSIONS, IDENTITY, IDS, Meaning, is_count, read_animals
from herds.core.remarks import Remarks, quoted
from herds.core.sections import Sections
from herds.core.summaries import TOLERANCE
from herds.core.tables import Row, SheetTable
from herds.core.words import FARM_WORDS, FILLER, WORDS, is_collective, is_like_a_farm, squeezed

T = TypeVar("T")

_ONLY_TOTAL = re.compile(r"\W*((grand|sub)[- ]?)?(totals?|sum)\W*", re.IGNORECASE)
_TOTAL = re.compile(
    rf"{_ONLY_TOTAL.pattern}|.* (sub-?)?totals?\W*|all (farms|dairies|facilities)\W*"
    r"|\W*((grand|sub)[- ]?)?totals?\b(?!.*\b(dairy|farm|ranch|llc|inc)\b).*",
    re.IGNORECASE,
)
_DITTOS = frozenset(WORDS["dittos"])
_YEAR_HEADING = re.compile(r"((reporting|calendar|report) )?(year|cy|fy)?:? ?[-0-9]{4,9}:?", re.I)


class RowKind(Enum):
    FARM = auto()
    TOTAL = auto()
    UNNAMED = auto()  # Counts with no farm: a total without its label, or a mistake.
    NOTE = auto()
    SUMMARY = auto()  # An average, a maximum or the like, over several farms.
    PART = auto()  # More of a neighboring row, with no counts of its own.


@dataclass(frozen=True, slots=True)
class SortedRow:
    """`year` is that of the nearest line above that is only a year.

    `caption` is what the lines over and under the row say of it.
    """

    row: Row
    kind: RowKind
    year: str | None
    caption: Caption = NO_CAPTION


class RowReader:
    """Reads one table's cells, and records each bad one by its row and column."""

    def __init__(self, table: SheetTable, remarks: Remarks) -> None:
        self.table, self.remarks = table, remarks
        self.figures = [
            c for c in table.columns if is_count(c.meaning) or c.meaning is Meaning.AMOUNT
        ]
        self.ids, self.identity = table.having(*IDS), table.having(*IDENTITY)
        self.labels = [c for c in table.columns if c not in self.figures]
        self.name = table.column(Meaning.NAME)
        self.dimensions = (
            table.having(*DIMENSIONS, Meaning.START, Meaning.PLACED) * table.has_counts
        )
        self.keys = sorted(self.identity + self.dimensions, key=lambda column: column.index)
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
            cell = Message("an empty cell") if row[column] == "" else quoted(row[column])
            place = self.table.place(row, column)
            message = Message("{place}: {cell} {cause}.", place=place, cell=cell, cause=str(cause))
            if vital:
                self.remarks.problems.append(message)
            else:
                self.remarks.warnings.append(Message("{message} It was left out.", message=message))
            return None

    def words(self, row: Row, meaning: Meaning, longest: int) -> str:
        return self.read(row, self.table.column(meaning), read_words, longest) or ""

    def identify(self, row: Row) -> dict[str, Any]:
        """The row's name and IDs, under the names of Farm's fields."""
        ids = {str(c.meaning): self.read(row, c, read_id) or "" for c in self.ids}
        return ids | {"name": shortened(self.words(row, Meaning.NAME, MAX_NAME_READ))}

    def sorted_rows(self) -> Iterator[SortedRow]:
        """Every row but the notes, which are remarked on."""
        rows, kinds = self._whole_rows()
        footer = self._start_of_footer(kinds)
        kinds[footer:] = [RowKind.NOTE] * (len(rows) - footer)
        farms = [row for row, kind in zip(rows, kinds, strict=True) if kind is RowKind.FARM]
        last_farm = farms[-1].number if farms else 0
        self._check_widths(farms)
        notes = [row for row, kind in zip(rows, kinds, strict=True) if kind is RowKind.NOTE]
        sections = Sections(self.table, self.remarks, [n for n in notes if n.number > last_farm])
        titled = self.table.above[-1:]
        year = next(filter(None, map(_year_heading, titled)), None)
        for row, kind in zip(rows, kinds, strict=True):
            if kind in (RowKind.FARM, RowKind.TOTAL, RowKind.UNNAMED):
                if not sections.are_left_out:
                    yield SortedRow(row, kind, year, sections.caption)
            elif kind is RowKind.SUMMARY:
                place, label = self.table.place(row), quoted(row.filled[0])
                self.remarks.notes.append(
                    Message(
                        "{place} ({label}) sums up others, and is not counted.",
                        place=place,
                        label=label,
                    )
                )
            elif kind is RowKind.PART:
                continue
            elif heading := _year_heading(row):
                year = heading
            elif row.number > last_farm or not sections.open_at(row):
                is_below = row.number > last_farm
                remarks = self.remarks.notes if is_below else self.remarks.warnings
                text = quoted(" ".join(map(str, row.filled)))
                remarks.append(
                    Message(
                        "{place} is not a farm, and was skipped: {text}",
                        place=self.table.place(row),
                        text=text,
                    )
                )

    def _whole_rows(self) -> tuple[list[Row], list[RowKind]]:
        """Each row with the labels that it shares with the row above, and its kind."""
        rows, inside = self._with_merged_labels()
        rows = self._without_farm_subtotals(rows)
        kinds: list[RowKind] = []
        for index, row in enumerate(rows):
            above = rows[index - 1]
            if kinds and not _DITTOS.isdisjoint(str(row[c]).casefold() for c in self.keys):
                rows[index] = row = self._without_dittos(row, above)
            if kinds and self._carries_on(row, above, kinds[-1]):
                rows[index] = row = self._with_labels_of(above, row)
                kinds[-1] = RowKind.PART if kinds[-1] is RowKind.NOTE else kinds[-1]
            is_inside = row.number in inside and not self._has_figures(row)
            kinds.append(RowKind.PART if is_inside else self._kind(row))
        return rows, kinds

    def _without_farm_subtotals(self, rows: list[Row]) -> list[Row]:
        """A compact pivot table has each farm's name and sum over its classes, in one column.

        Without its sum, such a row is a line that heads the rows under it.
        """
        classes = self.table.column(Meaning.ANIMAL_CLASS)
        if not (classes and self.table.is_long) or self.identity:
            return rows
        is_pivot = squeezed(classes.title) == "rowlabels"
        starts = [n for n, row in enumerate(rows) if not _is_class_or_total(str(row[classes]))]
        lines = list(rows)
        for start, end in pairwise([*starts, len(rows)]):
            row, name = rows[start], str(rows[start][classes])
            under = [r for r in rows[start + 1 : end] if not _TOTAL.fullmatch(str(r[classes]))]
            if starts[0] or not ((is_pivot or is_like_a_farm(name)) and self._is_sum(row, under)):
                return rows
            lines[start] = Row(row.number, [*[""] * classes.index, name])
        if starts and self._is_sum(rows[-1], [rows[start] for start in starts]):
            is_grand_total = _TOTAL.fullmatch(str(rows[-1][classes]))
            return lines[:-1] if is_grand_total else lines
        return lines

    def _is_sum(self, row: Row, others: list[Row]) -> bool:
        def count(each: Row, column: Column) -> Decimal:
            return self.numbers.read(each[column]) or ZERO

        try:
            return bool(others) and all(
                abs(count(row, c) - total(count(other, c) for other in others)) <= TOLERANCE
                for c in self.figures
            )
        except ValueError:
            return False

    def _without_dittos(self, row: Row, above: Row) -> Row:
        cells = list(row.cells)
        for column in (*self.keys, *self.table.having(Meaning.ADDRESS)):
            if str(row[column]).casefold() in _DITTOS:
                cells[column.index] = above[column]
        return Row(row.number, cells)

    def _carries_on(self, row: Row, above: Row, kind_above: RowKind) -> bool:
        """Whether it leaves out what it shares with the row above, as a pivot table's rows do."""
        if not self.dimensions or (row[self.keys[0]] != "" and self._is_named(row)):
            return False
        labels = [(column, str(row[column])) for column in self.keys if row[column] != ""]
        if not labels or any(_is_summary(text, column) for column, text in labels):
            return False
        if kind_above is RowKind.NOTE:  # A farm's name, on a line of its own.
            name = "" if self._is_named(row) else str(above[self.name])
            return bool(name) and not NOTE.match(name) and not read_animals(name)
        return (
            kind_above is RowKind.FARM and above.number == row.number - 1 and self._has_figures(row)
        )

    def _is_named(self, row: Row) -> bool:
        return not self.identity or any(row[column] != "" for column in self.identity)

    def _with_labels_of(self, above: Row, row: Row) -> Row:
        own = next(column.index for column in self.keys if row[column] != "")
        shared = [column for column in self.dimensions if column.index < own]
        if not self._is_named(row):
            shared += self.table.having(*IDENTITY, Meaning.ADDRESS)
        cells = [*row.cells, *[""] * (self.table.width - len(row.cells))]
        for column in shared:
            cells[column.index] = row[column] or above[column]
        return Row(row.number, cells)

    def _kind(self, row: Row) -> RowKind:
        if self._has_id(row) and not _ONLY_TOTAL.fullmatch(str(row[self.name])):
            return RowKind.NOTE if _year_heading(row) else RowKind.FARM
        filled, has_figures = row.filled, self._has_figures(row)
        is_year = _year_heading(row) and not (
            has_figures and not self.identity and not self.dimensions
        )
        if is_year or not any(map(has_value, filled)):
            return RowKind.NOTE
        if NOTE.match(str(filled[0])) and not (has_figures and str(filled[0])[0] in "*†#"):
            return RowKind.NOTE
        if not has_figures and is_caption(filled):
            return RowKind.NOTE
        # Without a name, a row is told by its class, month or pen.
        own = self.identity or self.dimensions
        is_named = any(has_value(row[column]) for column in own)
        # A named farm's remarks may well mention a total.
        columns = self.identity if is_named else self.labels
        labels = [str(row[column]) for column in columns if has_value(row[column])]
        if any(map(_TOTAL.fullmatch, labels)):
            return RowKind.TOTAL if has_figures else RowKind.NOTE
        if labels and _names_a_statistic(labels[0]):
            return RowKind.SUMMARY
        if not is_named:
            return (RowKind.UNNAMED if own else RowKind.FARM) if has_figures else RowKind.NOTE
        return RowKind.FARM if len(filled) > 1 or (has_figures and not own) else RowKind.NOTE

    def _has_id(self, row: Row) -> bool:
        return any(_is_like_an_id(row[column]) for column in self.ids)

    def _has_figures(self, row: Row) -> bool:
        return any(is_number(row[column]) for column in self.figures)

    def _start_of_footer(self, kinds: list[RowKind]) -> int:
        """Text after the last count and a gap is a footnote, however commas have split it."""
        rows = self.table.rows
        start = len(rows)
        for index in range(len(rows) - 1, 0, -1) if self.table.has_counts else ():
            if self._has_id(rows[index]) or self._has_figures(rows[index]):
                break
            if rows[index].number > rows[index - 1].number + 1 or kinds[index - 1] is RowKind.TOTAL:
                start = index
        return start

    def _with_merged_labels(self) -> tuple[list[Row], set[int]]:
        """A name merged down over several rows is the name of each. A count is never repeated.

        Also the numbers of the rows that lie inside a merged count, such as an address's lines.
        """
        table = self.table
        rows = {row.number: row for row in table.rows}
        labels, inside = {column.index for column in self.labels}, set[int]()
        figures = {column.index for column in self.figures}
        for (top, left), (bottom, right) in table.grid.merged:
            if table.turned:
                top, left, bottom = left, top - table.top, right
            if top + 1 not in rows:
                continue
            for number in range(top + 2, min(bottom + 1, table.rows[-1].number) + 1):
                if left in figures:
                    inside.add(number)
                elif left in labels and number in rows:
                    cells = list(rows[number].cells)
                    cells[left] = rows[top + 1].cells[left]
                    rows[number] = Row(number, cells)
        return list(rows.values()), inside

    def _check_widths(self, farms: list[Row]) -> None:
        """In a text file, one delimiter too many moves every later count to the wrong class."""
        table = self.table
        if not table.grid.delimiter or not farms or table.turned:
            return
        usual = max(Counter(len(row.cells) for row in farms).most_common(1)[0][0], table.width)
        needed = max((column.index + 1 for column in self.figures), default=0)
        for row in farms:
            if any(row.cells[table.width :]) or (len(row.cells) > usual and self._is_split(row)):
                self.remarks.problems.append(
                    Message(
                        "{place} has {count} cells under {width} headings. Put quotation marks "
                        'around any value with a separator in it, such as "1,200", or give the '
                        "last column a heading.",
                        place=table.place(row),
                        count=len(row.cells),
                        width=table.width,
                    )
                )
        if len(farms[-1].cells) < needed and all(len(r.cells) >= needed for r in farms[:-1]):
            self.remarks.warnings.append(
                Message(
                    "{place} ends early. Check that the file was not cut short.",
                    place=table.place(farms[-1]),
                )
            )

    def _is_split(self, row: Row) -> bool:
        pairs = (row.cells[column.index : column.index + 2] for column in self.figures)
        return any(re.fullmatch(r"[0-9]{1,3},[0-9]{3}", ",".join(map(str, p))) for p in pairs)


def _names_a_statistic(label: str) -> bool:
    """Such as `Avg.`, `Promedio` or `Average per dairy`."""
    facets, rest = read_facets(label)
    if facets.statistic not in (Statistic.AVERAGE, Statistic.EXTREME, Statistic.TOTAL):
        return label.casefold().rstrip(":.") == "count"
    others = set(rest.split()) - FILLER - {"herd"}
    return not others or (is_collective(rest) and len(others - FARM_WORDS) == 1)


def _is_class_or_total(label: str) -> bool:
    return bool(read_animals(label) or _TOTAL.fullmatch(label))


def _is_summary(text: str, column: Column) -> bool:
    is_worded = _TOTAL.fullmatch(text) or _names_a_statistic(text)
    return bool(is_worded) and column.meaning is not Meaning.STATISTIC


def _is_like_an_id(cell: Cell) -> bool:
    text = str(cell)
    return text.isdigit() or bool(
        re.fullmatch(r"""[='"]*([A-Za-z]{0,4}[-_ #]?[0-9][-+\w.,'’" ]{0,22})""", text)
        and not re.search(r"[A-Za-z]{4,}", text[4:])
        and not NOTE.match(text)
    )


def _year_heading(row: Row) -> str | None:
    filled = row.filled
    is_heading = len(filled) == 1 and _YEAR_HEADING.fullmatch(str(filled[0]))
    is_year = is_heading and not read_facets(str(filled[0]))[0].month
    return year_in(str(filled[0])) if is_year else None
