"""What a sheet says of its counts besides their values: in its formatting, and in remarks."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from aer.core.messages import Message, joined
from herds.core.cells import year_in
from herds.core.columns import Column
from herds.core.entries import Entry
from herds.core.headings import Meaning, is_animals
from herds.core.remarks import CLOSED, HIDDEN, NOT_PLAIN, Remarks, quoted
from herds.core.slots import Slot
from herds.core.tables import SheetTable
from herds.core.vocabulary import cached_by_vocabulary
from herds.core.words import WORDS, any_of, is_harmless, may_name_animals, spaced

_OF_THE_FARM = "(?:farm|dairy|facility|site|ranch|operation|operating|operational|current) "
_STATUS = re.compile(rf"(?:{_OF_THE_FARM})?status")
_CLOSED = re.compile(
    rf"(?:{_OF_THE_FARM})?(?:permanently )?{any_of(WORDS['closed']).pattern}(?! herd| loop)"
)
_ADJUSTMENT = re.compile(rf"{any_of(WORDS['adjustments']).pattern} (?:about |approx )?[0-9]")
_QUANTITY = re.compile(r"(?<![0-9] )\b(?!(?:19|20)[0-9]{2}\b)[0-9][0-9 ]*\b(\D*)")
_OF_A_PLACE = re.compile(r"\b(address|street|location|direccion|domicilio)\b")
_FURTHER = ("more", "additional", "extra", "others", "mas")


def screen(entries: Sequence[Entry], year: str | None, remarks: Remarks) -> None:
    """Asks or warns of each count that may not be what it seems. An answer may take it out."""
    tables = {id(entry.table): entry.table for entry in entries}
    remark_columns = {key: _remark_columns(table) for key, table in tables.items()}
    hidden = []
    for entry in entries:
        grid = entry.table.grid
        if grid.signs:
            _ask_about_signs(entry, remarks)
        if grid.hidden_rows or grid.hidden_columns:
            hidden += [(entry, slot) for slot in _counted(entry) if _is_hidden(entry, slot)]
        for column in remark_columns[id(entry.table)]:
            if isinstance(cell := entry.row[column], str) and cell and any(_counted(entry)):
                _read_remark(entry, column, cell, year, remarks)
    if hidden:
        _account_for_hidden(hidden, entries, remarks)


def _counted(entry: Entry) -> Iterator[Slot]:
    counts = entry.counts.items() if entry.facets.is_head else ()
    return (slot for slot, count in counts if count and is_animals(slot.meaning))


def _take_out(entry: Entry, slot: Slot) -> None:
    entry.counts[slot] = None
    entry.leave_out(slot, Message("Left out, as answered"))


def _ask_about_signs(entry: Entry, remarks: Remarks) -> None:
    table = entry.table
    for slot in list(_counted(entry)):
        column = entry.column_of(slot)
        if sign := table.grid.signs.get(table.position(entry.row.number - 1, column)):
            text = Message(
                "{place} is formatted with {sign}, so it may not count animals. Say what to do "
                "with such figures.",
                place=table.place(entry.row, column),
                sign=quoted(sign),
            )
            if remarks.ask(NOT_PLAIN, text, Meaning.IGNORE, Meaning.HEAD) is Meaning.IGNORE:
                _take_out(entry, slot)
                entry.unknown += (slot,)


def _is_hidden(entry: Entry, slot: Slot) -> bool:
    row, column = entry.table.position(entry.row.number - 1, entry.column_of(slot))
    return row in entry.table.grid.hidden_rows or column in entry.table.grid.hidden_columns


def _account_for_hidden(
    hidden: list[tuple[Entry, Slot]], entries: Sequence[Entry], remarks: Remarks
) -> None:
    """A filter hides whole farms, and past months are hidden. But a hidden pen may be long gone."""
    in_sight = {
        (entry.farm_key, slot.meaning, entry.facets.month, entry.facets.quarter)
        for entry in entries
        if entry.facets.pen
        for slot in _counted(entry)
        if not _is_hidden(entry, slot)
    }
    counted = []
    for entry, slot in hidden:
        facets = entry.facets
        is_added = (entry.farm_key, slot.meaning, facets.month, facets.quarter) in in_sight
        place = entry.table.place(entry.row, entry.column_of(slot))
        if is_added and facets.pen:
            text = Message(
                "{place} is hidden, but would be added to counts that are shown. Say what to do "
                "with such counts.",
                place=place,
            )
            if remarks.ask(HIDDEN, text, Meaning.IGNORE, Meaning.HEAD) is Meaning.IGNORE:
                _take_out(entry, slot)
        else:
            counted.append(place)
    if counted:
        remarks.warnings.append(
            Message(
                "{place}: counts in hidden rows or columns ({count}, starting here) were read "
                "like the rest. Delete any that are not wanted.",
                place=counted[0],
                count=f"{len(counted):,}",
            )
        )


def _remark_columns(table: SheetTable) -> list[Column]:
    unread = [c for c in table.columns if c.meaning in (None, Meaning.IGNORE) and c.samples]
    return [column for column in unread if not _OF_A_PLACE.search(spaced(column.title))]


def _read_remark(
    entry: Entry, column: Column, cell: str, year: str | None, remarks: Remarks
) -> None:
    if _says_closed(cell) and (column.meaning or _STATUS.fullmatch(spaced(column.title))):
        closed = year_in(cell)
        if closed and year and closed[:4] < year[:4]:
            text = Message(
                "{place} says {remark}, but the row has counts. Say what to do with the counts "
                "of farms that closed before {year}.",
                place=entry.table.place(entry.row, column),
                remark=quoted(cell),
                year=year,
            )
            if remarks.ask(CLOSED, text, Meaning.IGNORE, Meaning.HEAD) is Meaning.IGNORE:
                for slot in list(entry.counts):
                    _take_out(entry, slot)
                return
    elif not _may_change_a_count(cell):
        return
    note = Message(
        "The file says {remark}, which did not change the counts. Check them.", remark=quoted(cell)
    )
    entry.notes += (note,)
    remarks.warnings.append(joined(": ", [entry.table.place(entry.row, column), note]))


@lru_cache(maxsize=4096)
def _says_closed(remark: str) -> bool:
    return bool(_CLOSED.match(spaced(remark[:80])))


@cached_by_vocabulary
def _may_change_a_count(remark: str) -> bool:
    """`plus 300 in back pens` and `40 heifers away` may. `plus 40 acres` does not."""
    words = spaced(remark[:500])
    for found in _QUANTITY.finditer(words):
        after = found[1].split()[:2]
        unit = next((word for word in after if word not in _FURTHER), "")
        if may_name_animals(" ".join(after)) and not is_harmless(unit):
            return True
        is_further = not set(after[:1]).isdisjoint(_FURTHER) or _ADJUSTMENT.search(words)
        if is_further and not is_harmless(unit):
            return True
    return False
