"""Turning a table of any shape into the long table: entries that each say what their counts are."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from typing import Any

from aer.core.decimals import ZERO, figure, total
from aer.core.messages import Message, joined
from herds.core.captions import Caption
from herds.core.cells import id_key, is_unknown, read_date
from herds.core.columns import Column, sums_of_others
from herds.core.details import READERS, VITAL
from herds.core.facets import NO_FACETS, Facets, Statistic, read_facets
from herds.core.grids import Cell
from herds.core.headings import IDS, Meaning, is_animals, read_animals
from herds.core.labels import LabelReader
from herds.core.remarks import Remarks, quoted
from herds.core.rows import RowKind, RowReader, SortedRow
from herds.core.slots import Slot
from herds.core.tables import Row, SheetTable
from herds.core.totals import RowCounts, check_totals
from herds.core.words import may_name_animals, squeezed

Counts = dict[int, Decimal | None]

_DAIRY = (Meaning.MILKING_COWS, Meaning.DRY_COWS, Meaning.HEIFERS, Meaning.CALVES)
_TIMES = (Meaning.MONTH, Meaning.AS_OF)


@dataclass(slots=True)
class Entry:
    """What one row says of one farm, at one time and place, as one kind of figure.

    `details` are by the names of Farm's fields. A count of None is a blank cell. `columns` are
    where the counts stand, and `left_out` says why any was not counted. The `unknown` are
    None too, but the file does not mean by it that there are no animals.
    """

    table: SheetTable
    row: Row
    details: dict[str, Any]
    counts: dict[Slot, Decimal | None]
    year: str | None = None
    start: date | None = None
    end: date | None = None
    as_of: date | None = None
    other_type: str = ""
    facets: Facets = NO_FACETS
    columns: tuple[Column, ...] = ()
    is_flock: bool = False
    days: Decimal | None = None
    notes: tuple[str, ...] = ()
    left_out: dict[Slot, str] | None = None
    unknown: tuple[Slot, ...] = ()

    @property
    def place(self) -> str:
        return self.table.place(self.row)

    @property
    def farm_key(self) -> tuple[str, ...]:
        details = self.details
        for kind in IDS:
            if identifier := details.get(kind):
                return kind, id_key(identifier)
        return squeezed(details.get("name", "")), squeezed(details.get("address", "")), ""

    def column_of(self, slot: Slot) -> Column:
        return self.columns[list(self.counts).index(slot)]

    def wording_of(self, slot: Slot) -> str:
        """What the file calls these animals."""
        column, classes = self.column_of(slot), self.table.column(Meaning.ANIMAL_CLASS)
        if column.meaning is not Meaning.POPULATION:
            return column.wording
        return str(self.row[classes]) or slot.meaning.label

    def leave_out(self, slot: Slot, why: str) -> None:
        self.left_out = (self.left_out or {}) | {slot: why}


def read_entries(
    table: SheetTable, mapping: Mapping[str, Meaning], remarks: Remarks
) -> list[Entry]:
    remarks.take_answers(mapping)
    return _EntryReader(table, remarks).entries()


def unknown_classes(table: SheetTable) -> list[str]:
    """What a table with a row for each class calls classes that are not known."""
    slots = (slot for entry in read_entries(table, {}, Remarks()) for slot in entry.counts)
    unknown = (slot.part for slot in slots if slot.meaning is Meaning.POPULATION and slot.part)
    return list(dict.fromkeys(unknown))


def taken_loosely(wording: str, meaning: Meaning) -> str:
    return Message(
        "{wording} does not say which class, and was taken as {meaning}.",
        wording=quoted(wording),
        meaning=meaning.label.lower(),
    )


class _EntryReader(RowReader):
    def __init__(self, table: SheetTable, remarks: Remarks) -> None:
        super().__init__(table, remarks)
        self.label_reader = LabelReader(self)
        self.read_count = cache(self.numbers.read)
        self.within = cache(_within)
        self.detail_columns = {c.meaning: c for c in reversed(table.having(*READERS)) if c.meaning}
        self.slots = {column.index: column.slot for column in self.figures}
        is_one_class = len({column.meaning for column in self.figures}) == 1
        self.ages = table.column(Meaning.AGE) if is_one_class else None
        counted = {c.meaning for c in self.figures if c.facets.is_head}
        self.aside = {
            c.index for c in self.figures if not c.facets.is_head and c.meaning in counted
        }
        self.has_all_cows = any(column.holds_dry_cows for column in self.figures)
        self.row_totals = table.having(Meaning.ROW_TOTAL)
        self.sums = sums_of_others(table.columns) if self.row_totals else {}
        self.short_of_total: dict[int, bool] = {}
        groups = defaultdict(list)
        for column in table.count_columns:
            groups[column.facets, column.facets.wording].append(column)
        self.groups = [(facets, tuple(group)) for (facets, _), group in groups.items()]
        self.has_own_time = bool(table.having(*_TIMES)) or any(f.is_timed for f, _ in self.groups)
        self.first_day = table.column(Meaning.PLACED) or table.column(Meaning.START)
        self.last_day = table.column(Meaning.REMOVED) or table.column(Meaning.END)
        is_of_flocks = table.having(Meaning.PLACED, Meaning.REMOVED, Meaning.FLOCK)
        self.has_flocks = bool(
            table.column(Meaning.DAYS) or (is_of_flocks and self.first_day and self.last_day)
        )
        if not self.has_flocks:
            self.first_day, self.last_day = table.column(Meaning.START), table.column(Meaning.END)

    def entries(self) -> list[Entry]:
        entries: list[Entry] = []
        tallies = []
        for each in self.sorted_rows():
            row, is_farm = each.row, each.kind is RowKind.FARM
            counts = {
                column.index: self.read(
                    row, column, self.read_count, vital=is_farm and column.index not in self.aside
                )
                for column in self.figures
            }
            found = list(self._entries(each, counts)) if is_farm else []
            entries += found
            name = self.label_reader.class_named(row) if self.table.is_long else ""
            year = found[0].year if found else None
            is_summary = bool(found) and all(e.facets.statistic is Statistic.TOTAL for e in found)
            tallies.append(RowCounts(row, each.kind, counts, name, year, is_summary))
        check_totals(self.table, tallies, self.remarks)
        self._ask_about_larger_totals()
        return entries

    def _entries(self, each: SortedRow, counts: Counts) -> Iterator[Entry]:
        row, labels = each.row, self.label_reader
        details = self._details(row, each.caption)
        start, end, days = self._period(row)
        other_type = self.words(row, Meaning.OTHER_TYPE, 200)
        name = labels.class_named(row) if self.table.column(Meaning.ANIMAL_CLASS) else ""
        named = read_animals(name) if name else None
        own = labels.facets_of(row)
        if named and not self.remarks.has_answer(name):
            own = self.within(named.facets, own, named.facets.wording + own.wording)
        around = self._facets_around(each)
        notes = self._check_row_totals(row, counts)
        times = self.read(row, self.table.column(Meaning.TIMES), self._read_times)
        for across, columns in self.groups or [(NO_FACETS, ())]:
            said = self.within(across, own, across.wording + own.wording)
            facets = self.within(said, around, said.wording + around.wording)
            if times:
                facets = replace(facets, scale=(facets.scale or 1) * times)
            slots: dict[Slot, Decimal | None] = {}
            places = []
            unknown: tuple[Slot, ...] = ()
            for column in columns:
                count = counts[column.index]
                if (slot := self._slot(column, name, count, each)) is None:
                    continue
                if count is None and facets.is_head and is_unknown(row[column]):
                    unknown += (slot,)
                if count and facets.scale:
                    count *= facets.scale
                if slot not in slots:
                    slots[slot] = count
                    places.append(column)
                elif count is not None:  # Columns that the user gave one meaning are added.
                    slots[slot] = (slots[slot] or ZERO) + count
            own_notes = self._take_out_dry_cows(row, slots, places) if self.has_all_cows else ()
            yield Entry(
                self.table, row, details | {"name": facets.farm[:120]} if facets.farm else details,
                slots, facets.year or each.year, start, end, said.day, other_type, facets,
                columns if len(places) == len(columns) else tuple(places),
                self.has_flocks and facets.statistic is not Statistic.TOTAL, days,
                notes + own_notes, unknown=unknown,
            )  # fmt: skip

    def _take_out_dry_cows(
        self, row: Row, slots: dict[Slot, Decimal | None], columns: list[Column]
    ) -> tuple[str, ...]:
        """From the count of milking and dry cows together. Returns what the farm should know."""
        dry = total(n for slot, n in slots.items() if n and slot.meaning is Meaning.DRY_COWS)
        for (slot, cows), column in zip(slots.items(), columns, strict=True):
            if not (cows and column.holds_dry_cows):
                continue
            place = self.table.place(row, column)
            if dry > cows:
                self.remarks.problems.append(
                    Message("{place} is less than the dry cows that it includes.", place=place)
                )
            elif dry:
                slots[slot] = cows - dry
                self.remarks.notes.append(
                    Message(
                        "{place} less the dry cows gives the milking cows.",
                        place=self.table.place(column=column),
                    )
                )
            else:
                note = Message(
                    "{wording} has no dry cows beside it, so all were taken as milking cows.",
                    wording=quoted(column.wording),
                )
                self.remarks.warnings.append(joined(": ", [self.table.place(row), note]))
                return (note,)
            break
        return ()

    def _read_times(self, cell: Cell) -> int:
        times = self.read_count(cell)
        if not times or times % 1:
            raise ValueError(Message("is not a whole number of houses or flocks"))
        return int(times)

    def _slot(
        self, column: Column, name: str, count: Decimal | None, each: SortedRow
    ) -> Slot | None:
        own, labels = self.slots[column.index], self.label_reader
        if column.meaning is Meaning.POPULATION:
            return labels.slot_named(name, each.row, count, each.caption.animals)
        if self.ages and own.meaning in (Meaning.CALVES, Meaning.HEIFERS) and each.row[self.ages]:
            aged = f"{own.meaning.label} {labels.age_of(each.row)}"
            return labels.slot_named(aged, each.row, count, None)
        if own.meaning is Meaning.OTHER_ANIMALS and own.part.casefold().startswith(
            ("other", "otros")
        ):
            kind = read_animals(self.words(each.row, Meaning.OTHER_TYPE, 200))
            if kind and kind.meaning.is_added:
                return Slot.of(kind)
        is_vague = own.loose or own.meaning is Meaning.BIRDS
        if is_vague and (read_animals(name) or may_name_animals(name)):
            return labels.slot_named(name, each.row, count, column.heading)
        around = each.caption.animals
        is_plainer = is_vague and around and Slot.of(around).is_within(own)
        return Slot.of(around) if around and is_plainer else own

    def _facets_around(self, each: SortedRow) -> Facets:
        """A title's year is only a hint, and its month gives way to the table's own."""
        caption, table = each.caption, self.table
        facets = caption.facets
        if facets is NO_FACETS:
            return facets
        if facets.year == table.caption.facets.year:
            facets = replace(facets, year=None)
        if self.has_own_time:
            facets = replace(facets, quarter=None, month=None, day=None)
        if facets.statistic is Statistic.ANIMAL_UNITS and self._has_own_animal_units():
            facets = replace(facets, statistic=None, wording="")
        if facets.scale and (line := caption.scale_in_doubt) and self._has_several_kinds():
            text = Message(
                "{place} has the line {line}. Say how its counts are given.",
                place=table.place(),
                line=quoted(line),
            )
            answer = self.remarks.ask(line, text, Meaning.THOUSANDS, Meaning.HEAD)
            facets = replace(facets, scale=None if answer is Meaning.HEAD else facets.scale)
        return facets

    def _has_own_animal_units(self) -> bool:
        said = (read_facets(column.title)[0] for column in self.table.columns)
        return any(facets.statistic is Statistic.ANIMAL_UNITS for facets in said)

    def _has_several_kinds(self) -> bool:
        """Birds are often counted in thousands. Anything else in the table is worth a question."""
        birds = (Meaning.LAYERS, Meaning.BROILERS, Meaning.BIRDS)
        around = self.table.caption.animals
        is_of_birds = around and around.meaning in birds and not self.table.is_long
        kinds = {c.meaning for c in self.figures} - {
            *birds,
            *[Meaning.POPULATION] * bool(is_of_birds),
        }
        return bool(kinds)

    def _details(self, row: Row, caption: Caption) -> dict[str, Any]:
        details = {}
        for meaning, cell in () if self.table.names_farms else caption.details.items():
            try:
                details[str(meaning)] = READERS[meaning](cell)
            except ValueError as cause:
                said = self.remarks.problems if meaning in VITAL else self.remarks.warnings
                said.append(
                    Message(
                        "{place}: {cell} {cause}.",
                        place=self.table.place(),
                        cell=quoted(cell),
                        cause=str(cause),
                    )
                )
        for meaning, column in self.detail_columns.items():
            if row[column] != "":
                value = self.read(row, column, READERS[meaning], vital=meaning in VITAL)
                if value not in ("", None):
                    details[meaning.value] = value
        return details

    def _period(self, row: Row) -> tuple[date | None, date | None, Decimal | None]:
        day_first = self.label_reader.day_first
        start = self.read(row, self.first_day, read_date, day_first)
        end = self.read(row, self.last_day, read_date, day_first)
        days = self.read(row, self.table.column(Meaning.DAYS), self.read_count)
        if start and end and end < start:
            self.remarks.problems.append(
                Message(
                    "{place}: the last day is before the first.",
                    place=self.table.place(row, self.last_day),
                )
            )
        if start and days and not end:
            end = start + timedelta(days=min(int(days), 9999))
        return start, end, days

    def _check_row_totals(self, row: Row, counts: Counts) -> tuple[str, ...]:
        notes = []
        for column in self.row_totals:
            stated = self.read(row, column, self.read_count, vital=False)
            if stated is None or column.part == "cows":
                continue
            when = replace(column.facets, statistic=None)
            added = [
                (c.meaning, counts[c.index] or ZERO)
                for c in self.figures
                if c.facets.statistic in (None, Statistic.AVERAGE, Statistic.TOTAL)
                and (when == NO_FACETS or replace(c.facets, statistic=None) == when)
                and not any(counts[part.index] for part in self.sums.get(c, ()))
            ]
            everything = total(count for _, count in added)
            is_right = stated in (everything, total(n for m, n in added if is_animals(m)))
            is_larger = stated > everything and self.short_of_total.get(column.index, True)
            self.short_of_total[column.index] = is_larger
            if not is_right:
                notes.append(
                    Message(
                        "The total is {stated}, but the row's classes add up to {everything}. The "
                        "classes were used.",
                        stated=figure(stated),
                        everything=figure(everything),
                    )
                )
                self.remarks.warnings.append(
                    Message(
                        "{place}: the total is {stated}, but the row's classes add up to "
                        "{everything}. The classes were used.",
                        place=self.table.place(row, column),
                        stated=figure(stated),
                        everything=figure(everything),
                    )
                )
        return tuple(notes)

    def _ask_about_larger_totals(self) -> None:
        """A total that is always more than the classes may be the only count of another class."""
        for column in self.row_totals:
            is_complete = all(self.table.column(meaning) for meaning in _DAIRY)
            if self.short_of_total.get(column.index) and not (is_complete or column.chosen):
                self.remarks.ask_about_column(
                    column.key,
                    Message(
                        "{place} is more than the classes add up to. Say which animals it counts, "
                        "or leave it out.",
                        place=self.table.place(column=column),
                    ),
                    lasting=False,
                )


def _within(inner: Facets, outer: Facets, wordings: str) -> Facets:
    """Equal facets may differ in their `wordings`, which a cache must keep apart."""
    return inner.within(outer)
