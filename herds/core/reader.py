"""From a file's bytes to its farms."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from aer.core.errors import BadInput
from herds.core.cells import is_number, year_in
from herds.core.columns import Column, clashes, sums_of_others
from herds.core.entries import read_entries, taken_loosely, unknown_classes
from herds.core.equipment import with_equipment
from herds.core.farms import class_of, gather_farms
from herds.core.files import read_grids
from herds.core.grids import Grid
from herds.core.headings import ANIMALS, Meaning, squeezed
from herds.core.records import HerdClass, HerdFile
from herds.core.remarks import Remarks, listed, quoted
from herds.core.tables import Table, find_tables
from herds.core.years import one_year


def read_herds(
    content: bytes, *, year: str | int | None = None, mapping: Mapping[str, str] | None = None
) -> HerdFile:
    """Read a CSV, xlsx, xls or ods file, or raise BadInput with every problem in it.

    `mapping` says what a heading, or a class named in a cell, means: `{"Springers": "heifers"}`.
    """
    layout = Layout.of(content, mapping or {})
    if unused := layout.unused_mappings:
        raise BadInput(
            *(f"The file has no column or class called {quoted(key)}." for key in unused)
        )
    return layout.read(year)


@dataclass(frozen=True)
class Layout:
    """A file's tables and what their columns hold, before any row is read."""

    grids: list[Grid]
    tables: list[Table]
    mapping: dict[str, Meaning]

    @classmethod
    def of(cls, content: bytes, mapping: Mapping[str, str]) -> "Layout":
        if unknown := [meaning for meaning in mapping.values() if meaning not in list(Meaning)]:
            raise BadInput(f"A column cannot be {quoted(unknown[0])}. Use {', '.join(Meaning)}.")
        meanings = {key: Meaning(meaning) for key, meaning in mapping.items()}
        grids = read_grids(content)
        return cls(grids, find_tables(grids, meanings), meanings)

    def without_mapping(self) -> "Layout":
        return Layout(self.grids, find_tables(self.grids, {}), {}) if self.mapping else self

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
        names = {column.key for column in self.columns}
        for table in self.tables if self.mapping else ():
            names |= {str(row[table.column(Meaning.ANIMAL_CLASS)]) for row in table.rows}
        known = set(map(squeezed, names))
        return [key for key in self.mapping if squeezed(key) not in known]

    @property
    def columns_in_doubt(self) -> set[str]:
        """The keys of those that hold something unknown, or may count what another counts."""
        unplaced = [c for t in self.tables for c in t.columns if c.samples and not c.meaning]
        rivals = [column for t in self.tables for pair in clashes(t.columns) for column in pair]
        sums = [whole for t in self.tables for whole in sums_of_others(t.columns)]
        maybe_sums = [whole for whole in sums if whole.heading and not whole.heading.is_total]
        return {column.key for column in unplaced + rivals + maybe_sums}

    def read(self, year: str | int | None, *, counts_required: bool = True) -> HerdFile:
        """Without `counts_required`, a plain list of facilities will do."""
        asked = _asked_year(year)
        remarks = Remarks()
        remarks.warnings += [
            f"Some text reads as {quoted(grid.garbled)}. If that is wrong, save the file as UTF-8."
            for grid in self.grids
            if grid.garbled
        ]
        herds, equipment = self._usable_tables(counts_required, remarks)
        for table in herds + equipment:
            remarks.problems += [
                f"{table.place(column=first)} and {second} seem to hold the same thing. "
                "Say what each holds, or remove one."
                for first, second in clashes(table.columns)
            ]
            remarks.warnings += _column_warnings(table)
        remarks.stop_at_problems()
        entries = [entry for t in herds for entry in read_entries(t, self.mapping, remarks)]
        taken_year, entries = one_year(entries, asked, remarks)
        farms = gather_farms(entries, taken_year, remarks)
        farms = with_equipment(farms, equipment, taken_year, remarks)
        remarks.stop_at_problems()
        if not farms:
            raise BadInput("The file has headings, but no farms under them.")
        meanings = {slot.meaning for entry in entries for slot in entry.counts}
        counted = {class_of(meaning) for meaning in meanings if meaning in ANIMALS}
        if counted:
            remarks.warnings += [f"{farm} has no head counts." for farm in farms if not farm.head]
        return HerdFile(
            farms=tuple(farms),
            classes=tuple(animals for animals in HerdClass if animals in counted),
            year=taken_year,
            warnings=tuple(dict.fromkeys(remarks.warnings)),
            notes=tuple(dict.fromkeys(remarks.notes)),
        )

    def _usable_tables(
        self, counts_required: bool, remarks: Remarks
    ) -> tuple[list[Table], list[Table]]:
        """The tables of herds, and those of equipment. Every other sheet is remarked on."""
        named = [table for table in self.tables if table.names_farms and not table.is_equipment]
        herds = [table for table in named if table.has_counts]
        if not herds and not counts_required:
            herds = named
        herds = [table for table in herds if not table.grid.hidden] or herds
        equipment = [t for t in self.tables if t.is_equipment and not t.grid.hidden]
        if not herds and not any(table.rows for table in equipment):
            raise BadInput(*self._what_is_missing())
        used = {id(table) for table in herds + equipment}
        for table in self.tables:
            if id(table) not in used and table.rows:
                cause = "is hidden" if table.grid.hidden else "lacks farm names or head counts"
                place = table.place(table.rows[0])
                remarks.warnings.append(f"{place}: this table {cause}, and was left out.")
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
        if not table.names_farms:
            yield f'{table.place()} has no column that names the farms, such as "Facility name".'
        if not table.has_counts:
            yield f'{table.place()} has no column of head counts, such as "Milking cows".'
        if unplaced := [column for column in table.columns if not column.meaning]:
            yield f"These could not be placed: {listed(unplaced)}."


def _asked_year(year: str | int | None) -> str | None:
    if year is None:
        return None
    if not re.fullmatch(r"[-/0-9]{4,9}", str(year)) or not (key := year_in(str(year))):
        raise BadInput(f"The year {quoted(year)} is not one like 2023 or 2006-07.")
    return key


def _column_warnings(table: Table) -> Iterator[str]:
    for column in table.columns:
        place = table.place(column=column)
        if column.heading is None:
            if column.samples:
                yield f"{place} could not be placed, and was left out."
        elif column.heading.loose and not column.chosen:
            yield f"{place}: {taken_loosely(column.title, column.heading.meaning)}"
        elif column.meaning is Meaning.CALVES and _is_past_calfhood(column.part.split()):
            yield f"{place} was taken as calves, though the calf factor is for under 3 months."
    for whole, parts in sums_of_others(table.columns).items():
        names = listed(quoted(part.title) for part in parts)
        yield f"{table.place(column=whole)} is the sum of {names}, and was not counted again."


def _is_past_calfhood(words: Sequence[str]) -> bool:
    in_months = not {"wk", "wks", "week", "weeks", "days", "lb", "lbs"} & set(words)
    return in_months and any(word.isdecimal() and int(word) > 4 for word in words)
