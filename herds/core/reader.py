"""From a file's bytes to its farms.

    bytes -> grids -> tables, with each column's meaning -> entries -> one year's -> farms

The entries are one long table, whatever the file's shape. No step drops what could change a count:
it asks a question, which the user's `mapping` answers.
"""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from aer.core.errors import BadInput
from aer.core.messages import Message
from emissions.core.editions import AddedClass
from herds.core.cells import year_in
from herds.core.columns import Column, clashes
from herds.core.doubts import doubt_about
from herds.core.entries import Entry, read_entries, unknown_classes
from herds.core.equipment import with_equipment
from herds.core.farms import class_of, gather_farms
from herds.core.files import read_grids
from herds.core.grids import Grid
from herds.core.headings import Meaning, is_animals, vocabulary_of
from herds.core.labels import ask_about_class
from herds.core.records import HerdClass, HerdFile
from herds.core.remarks import OWN_KEYS, Remarks, quoted
from herds.core.selection import may_be_a_herd, tables_to_read
from herds.core.tables import SheetTable, find_tables
from herds.core.vocabulary import NOTHING_ADDED, Vocabulary
from herds.core.words import squeezed
from herds.core.years import one_year


def read_herds(
    content: bytes,
    *,
    year: str | int | None = None,
    mapping: Mapping[str, str] | None = None,
    added: Iterable[AddedClass] = (),
) -> HerdFile:
    """Read a CSV, xlsx, xls or ods file, or raise BadInput with every problem in it.

    `mapping` says what a heading or any other wording means: `{"Springers": "heifers"}`. Where the
    file needs such answers, the error is `Unanswered`, and has the questions. `added` are the
    classes that the year's edition adds.
    """
    layout = Layout.of(content, mapping or {}, added)
    if unused := layout.unused_mappings:
        raise BadInput(
            *(
                Message("The file has no column or class called {key}.", key=quoted(key))
                for key in unused
            )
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
    tables: list[SheetTable]
    mapping: dict[str, Meaning]
    vocabulary: Vocabulary = NOTHING_ADDED

    @classmethod
    def of(
        cls, content: bytes, mapping: Mapping[str, str], added: Iterable[AddedClass] = ()
    ) -> "Layout":
        vocabulary = vocabulary_of(tuple(added))
        meanings = _meanings(mapping, vocabulary)
        with vocabulary.in_force():
            grids = read_grids(content)
            return cls(grids, find_tables(grids, meanings), meanings, vocabulary)

    def with_mapping(self, mapping: Mapping[str, str]) -> "Layout":
        if (meanings := _meanings(mapping, self.vocabulary)) == self.mapping:
            return self
        return self._laid_out(meanings, self.vocabulary)

    def with_classes(self, added: Iterable[AddedClass]) -> "Layout":
        """As another edition has it. An answer that names a class it lacks is asked again."""
        if (vocabulary := vocabulary_of(tuple(added))) is self.vocabulary:
            return self
        return self._laid_out(answers_within(self.mapping, vocabulary), vocabulary)

    def _laid_out(self, meanings: dict[str, Meaning], vocabulary: Vocabulary) -> "Layout":
        with vocabulary.in_force():
            return Layout(self.grids, find_tables(self.grids, meanings), meanings, vocabulary)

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
        with self.vocabulary.in_force():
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
        with self.vocabulary.in_force():
            tables = [table for table in self.tables if may_be_a_herd(table)]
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
        with self.vocabulary.in_force():
            return self._read(_asked_year(year), counts_required, reading or Reading())

    def _read(self, asked: str | None, counts_required: bool, reading: Reading) -> HerdFile:
        remarks = reading.remarks
        remarks.take_answers(self.mapping)
        remarks.warnings += [
            Message(
                "Some text reads as {garbled}. If that is wrong, save the file as UTF-8.",
                garbled=quoted(grid.garbled),
            )
            for grid in self.grids
            if grid.garbled
        ]
        herds, equipment = tables_to_read(
            self.grids, self.tables, remarks, counts_required=counts_required
        )
        entries = [entry for table in herds for entry in read_entries(table, {}, remarks)]
        reading.entries = entries
        if remarks.questions or remarks.problems:
            _ask_about_classes(entries, remarks)
            # What follows from these is not worth asking, but the cells should get their marks.
            with suppress(BadInput):
                aside = Remarks(answers=remarks.answers)
                taken_year, entries = _of_one_year(entries, asked, aside)
                gather_farms(entries, taken_year, aside)
            remarks.stop_at_problems()
        taken_year, entries = _of_one_year(entries, asked, remarks)
        farms = gather_farms(entries, taken_year, remarks)
        farms = with_equipment(farms, equipment, taken_year, remarks)
        remarks.stop_at_problems()
        if not farms:
            raise BadInput(Message("The file has headings, but no farms under them."))
        meanings = {
            slot.meaning
            for entry in entries
            for slot in entry.counts
            if entry.facets.is_head and slot not in (entry.left_out or ())
        }
        counted = {class_of(meaning) for meaning in meanings if is_animals(meaning)}
        counted.update(animals for farm in farms for animals in farm.head)
        has_head = any(entry.facets.is_head for entry in entries)
        if counts_required and entries and not (counted or has_head or equipment):
            raise BadInput(
                Message("The file has no head counts, once its other figures are left out.")
            )
        if counted:
            remarks.warnings += [
                Message("{farm} has no head counts.", farm=str(farm))
                for farm in farms
                if not (farm.head or farm.notes)
            ]
        return HerdFile(
            farms=tuple(farms),
            classes=tuple(HerdClass.in_order(counted)),
            year=taken_year,
            warnings=tuple(dict.fromkeys(remarks.warnings)),
            notes=tuple(dict.fromkeys(remarks.notes)),
            caveats=tuple(dict.fromkeys(remarks.caveats)),
        )


def answers_within(mapping: Mapping[str, str], vocabulary: Vocabulary) -> dict[str, Meaning]:
    """Stored answers, less those that name a class which only another edition adds."""
    known = {*Meaning, *vocabulary.classes}
    return {key: Meaning(meaning) for key, meaning in mapping.items() if meaning in known}


def _meanings(mapping: Mapping[str, str], vocabulary: Vocabulary) -> dict[str, Meaning]:
    known = [*Meaning, *vocabulary.classes]
    if unknown := [meaning for meaning in mapping.values() if meaning not in known]:
        raise BadInput(
            Message(
                "A column cannot be {unknown}. Use {options}.",
                unknown=quoted(unknown[0]),
                options=", ".join(known),
            )
        )
    return {key: Meaning(meaning) for key, meaning in mapping.items()}


def _of_one_year(
    entries: list[Entry], asked: str | None, remarks: Remarks
) -> tuple[str | None, list[Entry]]:
    year, taken = one_year(entries, asked, remarks)
    if len(taken) < len(entries):
        kept = set(map(id, taken))
        for entry in (entry for entry in entries if id(entry) not in kept):
            entry.left_out = dict.fromkeys(entry.counts, Message("Another year"))
    return year, taken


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
        raise BadInput(
            Message("The year {year} is not one like 2023 or 2006-07.", year=quoted(year))
        )
    return key
