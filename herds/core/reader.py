"""From a file's bytes to its farms.

    bytes -> grids -> tables, with each column's meaning -> entries -> one year's -> farms

The entries are one long table, whatever the file's shape. No step drops what could change a count:
it asks a question, which the user's `mapping` answers.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from aer.core.errors import BadInput
from herds.core.cells import is_number, year_in
from herds.core.columns import Column, clashes
from herds.core.doubts import account_for, doubt_about
from herds.core.entries import Entry, read_entries, unknown_classes
from herds.core.equipment import with_equipment
from herds.core.farms import class_of, gather_farms
from herds.core.files import read_grids
from herds.core.grids import Grid
from herds.core.headings import ANIMALS, Meaning
from herds.core.labels import ask_about_class
from herds.core.records import HerdClass, HerdFile
from herds.core.remarks import OWN_KEYS, Remarks, listed, quoted
from herds.core.tables import Table, find_tables
from herds.core.words import is_harmless, is_like_a_farm, may_name_animals, squeezed
from herds.core.years import one_year


def read_herds(
    content: bytes, *, year: str | int | None = None, mapping: Mapping[str, str] | None = None
) -> HerdFile:
    """Read a CSV, xlsx, xls or ods file, or raise BadInput with every problem in it.

    `mapping` says what a heading or any other wording means: `{"Springers": "heifers"}`. Where the
    file needs such answers, the error is `Unanswered`, and has the questions.
    """
    layout = Layout.of(content, mapping or {})
    if unused := layout.unused_mappings:
        raise BadInput(
            *(f"The file has no column or class called {quoted(key)}." for key in unused)
        )
    return layout.read(year)


@dataclass
class Reading:
    """One reading of a file, kept so that a page can show how far it got."""

    remarks: Remarks = field(default_factory=Remarks)
    entries: list[Entry] = field(default_factory=list)


@dataclass(frozen=True)
class Layout:
    """A file's tables and what their columns hold, before any row is read."""

    grids: list[Grid]
    tables: list[Table]
    mapping: dict[str, Meaning]

    @classmethod
    def of(cls, content: bytes, mapping: Mapping[str, str]) -> "Layout":
        meanings = _meanings(mapping)
        grids = read_grids(content)
        return cls(grids, find_tables(grids, meanings), meanings)

    def with_mapping(self, mapping: Mapping[str, str]) -> "Layout":
        if (meanings := _meanings(mapping)) == self.mapping:
            return self
        return Layout(self.grids, find_tables(self.grids, meanings), meanings)

    def without_mapping(self) -> "Layout":
        return self.with_mapping({})

    @property
    def columns(self) -> list[Column]:
        """Each heading once, though several sheets may have it."""
        columns: dict[str, Column] = {}
        for table in self.tables:
            for column in table.columns:
                columns.setdefault(squeezed(column.key), column)
        return list(columns.values())

    @property
    def unknown_classes(self) -> list[str]:
        return list(dict.fromkeys(name for t in self.tables for name in unknown_classes(t)))

    @property
    def unused_mappings(self) -> list[str]:
        """The keys that are none of the file's wordings, and answer none of its questions."""
        known = {squeezed(name) for c in self.columns for name in (c.key, c.wording)}
        if unused := [key for key in self.mapping if squeezed(key) not in known]:
            cells = {cell for grid in self.grids for row in grid.rows for cell in row}
            known = {squeezed(str(cell)) for cell in cells} | {squeezed(g.name) for g in self.grids}
            unused = [key for key in unused if squeezed(key) not in known]
        if unused:
            words = " ".join(known)
            unused = [
                k for k in unused if k.capitalize() not in OWN_KEYS and squeezed(k) not in words
            ]
        return unused

    @property
    def columns_in_doubt(self) -> set[str]:
        """The keys of those that could change a count, or may hold what another holds."""
        tables = [table for table in self.tables if _may_be_a_herd(table)]
        unplaced = [c for t in tables for c in t.columns if not c.chosen and doubt_about(t, c)]
        rivals = [column for table in tables for pair in clashes(table.columns) for column in pair]
        return {column.key for column in unplaced + rivals}

    def attempt(self, year: str | int | None, *, counts_required: bool = True) -> Reading:
        """As far as the file can be read, with its questions and its answers."""
        reading = Reading()
        with suppress(BadInput):
            self.read(year, counts_required=counts_required, reading=reading)
        return reading

    def read(
        self,
        year: str | int | None,
        *,
        counts_required: bool = True,
        reading: Reading | None = None,
    ) -> HerdFile:
        """Without `counts_required`, a plain list of facilities will do."""
        asked, reading = _asked_year(year), reading or Reading()
        remarks = reading.remarks
        remarks.take_answers(self.mapping)
        remarks.warnings += [
            f"Some text reads as {quoted(grid.garbled)}. If that is wrong, save the file as UTF-8."
            for grid in self.grids
            if grid.garbled
        ]
        herds, equipment = self._usable_tables(counts_required, remarks)
        entries = [entry for table in herds for entry in read_entries(table, {}, remarks)]
        reading.entries = entries
        if remarks.questions:  # What follows from an open question is not worth asking.
            _ask_about_classes(entries, remarks)
            remarks.stop_at_problems()
        taken_year, entries = one_year(entries, asked, remarks)
        if len(entries) < len(reading.entries):
            taken = set(map(id, entries))
            for entry in (entry for entry in reading.entries if id(entry) not in taken):
                entry.left_out = dict.fromkeys(entry.counts, "Another year")
        farms = gather_farms(entries, taken_year, remarks)
        farms = with_equipment(farms, equipment, taken_year, remarks)
        remarks.stop_at_problems()
        if not farms:
            raise BadInput("The file has headings, but no farms under them.")
        meanings = {
            slot.meaning
            for entry in entries
            for slot in entry.counts
            if entry.facets.is_head and slot not in (entry.left_out or ())
        }
        counted = {class_of(meaning) for meaning in meanings if meaning in ANIMALS}
        counted.update(animals for farm in farms for animals in farm.head)
        if counted:
            remarks.warnings += [
                f"{farm} has no head counts." for farm in farms if not (farm.head or farm.notes)
            ]
        return HerdFile(
            farms=tuple(farms),
            classes=tuple(animals for animals in HerdClass if animals in counted),
            year=taken_year,
            warnings=tuple(dict.fromkeys(remarks.warnings)),
            notes=tuple(dict.fromkeys(remarks.notes)),
            caveats=tuple(dict.fromkeys(remarks.caveats)),
        )

    def _usable_tables(
        self, counts_required: bool, remarks: Remarks
    ) -> tuple[list[Table], list[Table]]:
        """The tables of herds, and those of equipment. Every other sheet is remarked on."""
        tables = [t for t in self.tables if not _is_left_out(t, remarks)]
        possible = [table for table in tables if _may_be_a_herd(table)]
        possible = [table for table in possible if not table.grid.hidden] or possible
        herds = [table for table in possible if table.has_counts]
        if not herds and not counts_required:
            herds = [table for table in possible if table.names_farms]
        equipment = [table for table in tables if table.is_equipment and not table.grid.hidden]
        used = {id(table) for table in herds + equipment}
        if not herds and not any(table.rows for table in equipment):
            for table in possible or tables[:1]:
                account_for(table, remarks)
            remarks.problems += self._what_is_missing()
            remarks.stop_at_problems()
        for table in possible + equipment:
            aside = Remarks(questions=remarks.questions, answers=remarks.answers)
            account_for(table, remarks if id(table) in used else aside)
        for table in self.tables:
            if id(table) not in used and table.rows:
                cause = "is hidden" if table.grid.hidden else "lacks farm names or head counts"
                cause = "is not wanted" if _is_left_out(table, remarks) else cause
                has_numbers = any(is_number(cell) for row in table.rows for cell in row.filled)
                said = remarks.warnings if has_numbers else remarks.notes
                said.append(f"{table.place(table.rows[0])}: this table {cause}, and was left out.")
        with_tables = {id(table.grid) for table in self.tables}
        for grid in self.grids:
            cells = [] if id(grid) in with_tables else [c for row in grid.rows for c in row if c]
            if cells:
                said = remarks.warnings if any(map(is_number, cells)) else remarks.notes
                said.append(f"Sheet {quoted(grid.name)} has no known headings, and was left out.")
        return herds, equipment

    def _what_is_missing(self) -> Iterator[str]:
        if not self.tables:
            yield 'The file has no row of headings, such as "Facility name" and "Milking cows".'
            return
        table = max(self.tables, key=lambda table: len(table.rows))
        if not table.has_counts:
            yield f'{table.place()} has no column of head counts, such as "Milking cows".'
        else:
            yield "Every table of head counts was left out."
        if unplaced := [column for column in table.columns if not column.meaning]:
            yield f"These could not be placed: {listed(unplaced)}."


def _meanings(mapping: Mapping[str, str]) -> dict[str, Meaning]:
    if unknown := [meaning for meaning in mapping.values() if meaning not in list(Meaning)]:
        raise BadInput(f"A column cannot be {quoted(unknown[0])}. Use {', '.join(Meaning)}.")
    return {key: Meaning(meaning) for key, meaning in mapping.items()}


def _is_left_out(table: Table, remarks: Remarks) -> bool:
    """By the user, who gave `ignore` for the sheet's name."""
    is_ignored = remarks.answers.get(squeezed(table.sheet)) is Meaning.IGNORE
    is_a_column = any(squeezed(column.key) == squeezed(table.sheet) for column in table.columns)
    return bool(table.sheet) and is_ignored and not is_a_column


def _may_be_a_herd(table: Table) -> bool:
    """A sheet of other things, such as prices, has neither farms nor animals."""
    if table.is_equipment:
        return False
    if table.names_farms or table.column(Meaning.ANIMAL_CLASS):
        return True
    if table.has_counts and (table.having(*ANIMALS) or not is_harmless(table.sheet)):
        return True
    labels = [text for column in table.columns for text in (column.title, *column.samples)]
    is_of_animals = table.caption.animals or any(map(may_name_animals, labels))
    return bool(is_of_animals) or any(map(is_like_a_farm, labels))


def _ask_about_classes(entries: list[Entry], remarks: Remarks) -> None:
    for entry in entries:
        for slot in entry.counts:
            if slot.meaning is Meaning.POPULATION and slot.part and entry.facets.is_head:
                place = entry.table.place(entry.row, entry.table.column(Meaning.ANIMAL_CLASS))
                ask_about_class(slot.part, place, remarks)


def _asked_year(year: str | int | None) -> str | None:
    if year is None:
        return None
    if not re.fullmatch(r"[-/0-9]{4,9}", str(year)) or not (key := year_in(str(year))):
        raise BadInput(f"The year {quoted(year)} is not one like 2023 or 2006-07.")
    return key
