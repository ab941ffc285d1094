"""A file's sheets with each cell marked by what it was taken as, for a person to check."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypedDict

from xlsxwriter.utility import xl_col_to_name

from aer.core.messages import Message, joined
from herds.core.cells import has_value
from herds.core.columns import Column
from herds.core.entries import Entry
from herds.core.grids import Grid, Position
from herds.core.headings import Meaning, is_count
from herds.core.remarks import MONTHS
from herds.core.slots import Slot
from herds.core.tables import Row, SheetTable

LONGEST_CELL = 80


class Mark(NamedTuple):
    """`kind` is counted, label, doubt or unused."""

    kind: str
    says: str


class MarkedSheet(TypedDict):
    """Plain, to be stored. Each row is its number and its cells' text, kind and mark."""

    name: str
    length: int
    letters: list[str]
    rows: list[tuple[int, list[tuple[str, str, str]]]]


_UNUSED = Mark("unused", Message("Not counted"))
_SHORT_LABELS = {
    Meaning.IGNORE: Message("Left out"),
    Meaning.POPULATION: Message("Head count"),
    Meaning.ROW_TOTAL: Message("Total"),
    Meaning.ANIMAL_CLASS: Message("Class"),
    Meaning.PEN: Message("Pen or house"),
    Meaning.MONTH: Message("Month"),
    Meaning.STATISTIC: Message("Kind of figure"),
    Meaning.UNIT: Message("Unit"),
    Meaning.OTHER_ANIMALS: Message("No factor"),
}


def marked_sheet(
    grid: Grid, tables: Sequence[SheetTable], entries: Sequence[Entry], lines: range
) -> MarkedSheet:
    """`lines` are the indexes of the rows to show."""
    tables = [table for table in tables if table.grid is grid]
    marks = dict(each for table in tables for each in _marks_of_table(table, lines))
    for entry in entries:
        if entry.table.grid is grid and (entry.table.turned or entry.row.number - 1 in lines):
            marks.update(_marks_of_entry(entry))
    shown = [(n, grid.rows[n]) for n in lines if n < len(grid.rows) and any(map(str, grid.rows[n]))]
    width = max((i + 1 for _, row in shown for i, cell in enumerate(row) if cell != ""), default=0)
    rows = []
    for number, row in shown:
        texts = [*(str(cell)[:LONGEST_CELL] for cell in row), *[""] * width][:width]
        cells = [
            (text, *marks.get((number, i), _UNUSED)) if text else ("", "", "")
            for i, text in enumerate(texts)
        ]
        rows.append((number + 1, cells))
    letters = [xl_col_to_name(index) for index in range(width)]
    return {"name": grid.name, "length": len(grid.rows), "letters": letters, "rows": rows}


def _label(meaning: Meaning | None) -> str:
    return _SHORT_LABELS.get(meaning, meaning.label) if meaning else Message("Not placed")


def _marks_of_table(table: SheetTable, lines: range) -> Iterator[tuple[Position, Mark]]:
    for row in table.above:
        yield from (
            ((row.number - 1, i), Mark("label", Message("Title"))) for i in range(len(row.cells))
        )
    for column in table.columns:
        meaning = column.meaning
        says = (
            _label(meaning)
            if column.facets.is_head
            else Message("Not head: {wording}", wording=column.facets.wording)
        )
        mark = Mark("label" if meaning else "doubt", says)
        for line in table.heading_lines:
            is_band = line != table.heading_lines[-1] and is_count(meaning)
            yield (
                table.position(line, column),
                Mark("label", Message("Heading")) if is_band else mark,
            )
    for row in table.rows:
        if table.turned or row.number - 1 in lines:
            if len(row.filled) == 1 and not table.turned:
                yield (
                    (row.number - 1, row.cells.index(row.filled[0])),
                    Mark("label", Message("Line of text")),
                )
            elif table.is_equipment or not table.has_counts:
                yield from _marks_of_labels(table, row)


def _marks_of_labels(table: SheetTable, row: Row) -> Iterator[tuple[Position, Mark]]:
    for column in table.columns:
        if not is_count(column.meaning):
            is_used = column.meaning not in (None, Meaning.IGNORE, Meaning.ROW_TOTAL)
            mark = Mark("label" if is_used else "unused", _label(column.meaning))
            yield table.position(row.number - 1, column), mark


def _marks_of_entry(entry: Entry) -> Iterator[tuple[Position, Mark]]:
    yield from _marks_of_labels(entry.table, entry.row)
    for slot, column in zip(entry.counts, entry.columns, strict=True):
        mark = _mark_of_count(entry, slot, column)
        yield entry.table.position(entry.row.number - 1, column), mark


def _mark_of_count(entry: Entry, slot: Slot, column: Column) -> Mark:
    facets = entry.facets
    if why := (entry.left_out or {}).get(slot):
        return Mark("unused", why)
    if entry.counts[slot] is None:
        is_bad = has_value(entry.row[column])
        return (
            Mark("doubt", Message("Not a count")) if is_bad else Mark("unused", Message("No value"))
        )
    if slot.meaning in (Meaning.POPULATION, Meaning.ROW_TOTAL):
        return Mark("doubt", Message("Class not known"))
    if slot.meaning is Meaning.OTHER_ANIMALS:
        return Mark("unused", _label(slot.meaning))
    said = (
        slot.meaning.label,
        facets.month and MONTHS[facets.month],
        facets.quarter and Message("Q{quarter}", quarter=facets.quarter),
        facets.pen,
        facets.flock,
        facets.scale and f"× {facets.scale:,}",
    )
    return Mark("counted", joined(", ", said))
