"""Reading a table of head counts into entries: what one row says of one farm in one year."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from aer.core.decimals import ZERO, figure, total
from herds.core.cells import (
    has_value,
    id_key,
    read_date,
    read_degrees,
    read_id,
    read_year,
    writes_day_first,
)
from herds.core.columns import Column, sums_of_others
from herds.core.headings import (
    ANIMALS,
    COUNTS,
    DATES,
    IDS,
    Meaning,
    read_animals,
    squeezed,
)
from herds.core.remarks import Remarks, listed, quoted
from herds.core.rows import Kind, RowReader, SortedRow
from herds.core.tables import Row, Table
from herds.core.totals import Tally, check_totals

LONGEST = {Meaning.OWNER: 120, Meaning.ADDRESS: 200, Meaning.CITY: 80, Meaning.COUNTY: 80}


class Slot(NamedTuple):
    """A class, or a part of one. A farm's different slots are added; the same slot never is."""

    meaning: Meaning
    part: str = ""


@dataclass(slots=True)
class Entry:
    """`details` are by the names of Farm's fields. A count of None is a blank cell."""

    table: Table
    row: Row
    details: dict[str, Any]
    counts: dict[Slot, Decimal | None]
    year: str | None = None
    start: date | None = None
    end: date | None = None
    as_of: date | None = None
    other_type: str = ""

    @property
    def place(self) -> str:
        return self.table.place(self.row)

    @property
    def farm_key(self) -> tuple[str, ...]:
        for kind in IDS:
            if identifier := self.details.get(kind):
                return kind, id_key(identifier)
        return squeezed(self.details["name"]), squeezed(self.details["address"]), ""


def read_entries(table: Table, mapping: Mapping[str, Meaning], remarks: Remarks) -> list[Entry]:
    return _EntryReader(table, mapping, remarks).entries()


def unknown_classes(table: Table) -> list[str]:
    """What a table with a row for each class calls classes that are not known."""
    column = table.column(Meaning.ANIMAL_CLASS)
    rows = RowReader(table, Remarks()).sorted_rows() if table.is_long else ()
    names = (str(each.row[column]) for each in rows if each.kind is Kind.FARM)
    return [name for name in dict.fromkeys(names) if has_value(name) and not read_animals(name)]


class _EntryReader(RowReader):
    def __init__(self, table: Table, mapping: Mapping[str, Meaning], remarks: Remarks) -> None:
        super().__init__(table, remarks)
        self.choices = {squeezed(key): meaning for key, meaning in mapping.items()}
        self.day_first = writes_day_first(self.cells(table.having(*DATES)))
        self.sums = sums_of_others(table.columns)
        self.row_totals = table.having(Meaning.ROW_TOTAL)
        self.by_year: dict[str | None, list[Column]] = defaultdict(list)
        for column in table.having(*COUNTS):
            self.by_year[column.year].append(column)
        self.slots = {column.index: _slot_of(column) for column in table.having(*COUNTS)}

    def entries(self) -> list[Entry]:
        entries: list[Entry] = []
        tallies = []
        for each in self.sorted_rows():
            row, is_farm = each.row, each.kind is Kind.FARM
            counts = {
                column.index: self.read(row, column, self.numbers.read, vital=is_farm)
                for column in self.figures
            }
            found = list(self._entries(each, counts)) if is_farm else []
            entries += found
            year = found[0].year if found else None
            tallies.append(Tally(row, each.kind, counts, self._class_name(row), year))
        check_totals(self.table, tallies, self.remarks)
        return entries

    def _entries(self, each: SortedRow, counts: dict[int, Decimal | None]) -> Iterator[Entry]:
        row, table = each.row, self.table
        details = self._details(row)
        year = self.read(row, table.column(Meaning.YEAR), read_year) or each.year
        start, end, as_of = (
            self.read(row, table.column(meaning), read_date, self.day_first) for meaning in DATES
        )
        if start and end and end < start:
            self.remarks.problems.append(
                f"{table.place(row, table.column(Meaning.END))}: the last day is before the first."
            )
        other_type = self.words(row, Meaning.OTHER_TYPE, 200)
        counts = self._without_sums(row, counts)
        for column_year, columns in (self.by_year or {None: []}).items():
            slots = self._slots(row, columns, counts)
            self._check_row_total(row, column_year, slots)
            yield Entry(
                table, row, details, slots, column_year or year, start, end, as_of, other_type
            )

    def _details(self, row: Row) -> dict[str, Any]:
        details: dict[str, Any] = self.identify(row)
        details |= {str(key): self.words(row, key, most) for key, most in LONGEST.items()}
        details["county"] = re.sub(r"(?i) (county|co\.?)$", "", details["county"])
        if details["county"].isupper() or details["county"].islower():
            details["county"] = details["county"].title()
        column = self.table.column
        details["zip_code"] = self.read(row, column(Meaning.ZIP_CODE), _read_zip, vital=False) or ""
        for meaning, most in ((Meaning.LATITUDE, 90), (Meaning.LONGITUDE, 180)):
            details[str(meaning)] = self.read(row, column(meaning), read_degrees, most, vital=False)
        return details

    def _class_name(self, row: Row) -> str:
        return str(row[self.table.column(Meaning.ANIMAL_CLASS)]) if self.table.is_long else ""

    def _slots(
        self, row: Row, columns: list[Column], counts: dict[int, Decimal | None]
    ) -> dict[Slot, Decimal | None]:
        slots = {}
        for column in columns:
            count = counts[column.index]
            if column.meaning is not Meaning.POPULATION:
                slots[self.slots[column.index]] = count
            elif slot := self._slot_named_in(row, count):
                slots[slot] = count
        return slots

    def _slot_named_in(self, row: Row, count: Decimal | None) -> Slot | None:
        name = self._class_name(row)
        if choice := self.choices.get(squeezed(name)):
            return Slot(choice, name) if choice in (*ANIMALS, Meaning.OTHER_ANIMALS) else None
        heading = read_animals(name)
        if heading and heading.meaning is Meaning.ROW_TOTAL:
            self.remarks.notes.append(f"Rows of {quoted(name)} add up others, and are not counted.")
        elif heading and heading.meaning is not Meaning.POPULATION:
            if heading.loose:
                self.remarks.warnings.append(taken_loosely(name, heading.meaning))
            is_other = heading.meaning is Meaning.OTHER_ANIMALS
            return Slot(heading.meaning, name if is_other or heading.loose else heading.part)
        elif count:
            place = self.table.place(row, self.table.column(Meaning.ANIMAL_CLASS))
            cause = f"{quoted(name)} is not a known class" if name else "the class is missing"
            self.remarks.problems.append(f"{place}: {cause}. Say which animals these are.")
        return None

    def _without_sums(
        self, row: Row, counts: dict[int, Decimal | None]
    ) -> dict[int, Decimal | None]:
        """A whole class beside its parts counts only where the parts are blank."""
        counts = dict(counts)
        for whole, parts in self.sums.items():
            stated, added = counts[whole.index], total(counts[p.index] or ZERO for p in parts)
            if stated and added and stated != added:
                self.remarks.problems.append(
                    f"{self.table.place(row, whole)}: {figure(stated)} is not the sum of "
                    f"{listed(quoted(part.title) for part in parts)}, which is {figure(added)}. "
                    "Correct it, or say whether this column is to be added or left out."
                )
            if added:
                counts[whole.index] = None
        return counts

    def _check_row_total(
        self, row: Row, year: str | None, slots: dict[Slot, Decimal | None]
    ) -> None:
        for column in self.row_totals:
            if column.year != year or column.part == "cows" or self.table.is_long:
                continue
            stated = self.read(row, column, self.numbers.read, vital=False)
            everything = total(count or ZERO for count in slots.values())
            classes = total(n or ZERO for slot, n in slots.items() if slot.meaning in ANIMALS)
            if stated is not None and stated not in (everything, classes):
                self.remarks.warnings.append(
                    f"{self.table.place(row, column)}: the total is {figure(stated)}, but the "
                    f"row's classes add up to {figure(everything)}. The classes were used."
                )


def taken_loosely(wording: str, meaning: Meaning) -> str:
    return f"{quoted(wording)} does not say which class, and was taken as {meaning.label.lower()}."


def _slot_of(column: Column) -> Slot:
    assert column.heading
    is_apart = column.chosen or column.heading.is_total or column.meaning is Meaning.OTHER_ANIMALS
    return Slot(column.heading.meaning, column.key if is_apart else column.part)


def _read_zip(cell: Any) -> str:
    if len(code := read_id(cell)) > 10:
        raise ValueError("is not a ZIP code")
    return code
