"""Reading the cells that tell a farm's rows apart: month, pen, statistic, unit and class."""

import re
from dataclasses import replace

from aer.core.messages import Message
from herds.core.ages import AGE_UNITS
from herds.core.cells import has_value, is_number, read_date, read_year, writes_day_first
from herds.core.columns import Column
from herds.core.facets import (
    NO_FACETS,
    Facets,
    Statistic,
    is_date,
    on_day,
    only_facets,
    read_facets,
)
from herds.core.grids import Cell
from herds.core.headings import DATES, Heading, Meaning, animal_meanings, is_class, read_animals
from herds.core.remarks import NO_CLASS, Remarks, quoted
from herds.core.rows import RowReader
from herds.core.slots import Slot
from herds.core.tables import Row
from herds.core.words import is_harmless, may_name_animals, spaced, words_of

_TIMES = (Meaning.YEAR, Meaning.MONTH, Meaning.AS_OF)
_OTHERS = (Meaning.PEN, Meaning.FLOCK, Meaning.STATISTIC, Meaning.UNIT)


class LabelReader:
    def __init__(self, reader: RowReader) -> None:
        self.reader, self.table, self.remarks = reader, reader.table, reader.remarks
        self.columns = self.table.having(*_TIMES, *_OTHERS)
        self.day_first = writes_day_first(reader.cells(self.table.having(*DATES, Meaning.MONTH)))
        self._facets: dict[tuple[Cell, ...], Facets] = {}

    def facets_of(self, row: Row) -> Facets:
        cells = tuple(row[column] for column in self.columns)
        if (facets := self._facets.get(cells)) is None:
            facets, problems = NO_FACETS, len(self.remarks.problems)
            for column in self.columns:
                found = self.reader.read(row, column, self._read, column) or NO_FACETS
                facets = found.within(facets)
            if len(self.remarks.problems) == problems:
                self._facets[cells] = facets
        return facets

    def _read(self, cell: Cell, column: Column) -> Facets:
        if column.meaning is Meaning.YEAR:
            said = only_facets(str(cell))
            return said if said and said.statistic else Facets(year=read_year(cell))
        if not has_value(cell):
            return NO_FACETS
        if column.meaning in _TIMES:
            return self._time(cell, column)
        text, said = str(cell), only_facets(str(cell))
        if column.meaning in (Meaning.PEN, Meaning.FLOCK):
            said = said or only_facets(re.sub(r"(?i)\b(pen|house|barn|corral|flock)s\b", "", text))
            if said and said.statistic:  # An average of pens is no count of the farm.
                is_mean = said.statistic is Statistic.AVERAGE
                return replace(said, statistic=Statistic.UNKNOWN) if is_mean else said
            is_flock = column.meaning is Meaning.FLOCK or (said and said.flock)
            name = f"{column.title} {text}" if len(text) < 4 and column.has_title else text
            return Facets(flock=name) if is_flock else Facets(pen=name)
        return self._kind_of_figure(text)

    def _time(self, cell: Cell, column: Column) -> Facets:
        text = str(cell)
        if numbered := re.fullmatch(r"(20[0-9]{2}(?=..))?(0?[1-9]|1[0-2])(\.0)?", text):
            if "quarter" in spaced(column.title) or spaced(column.title) in ("qtr", "trimestre"):
                return Facets(quarter=int(numbered[2]))
            if column.meaning is Meaning.MONTH:
                return Facets(year=numbered[1], month=int(numbered[2]))
        if not is_date(cell) and (said := only_facets(text)):
            return said
        try:
            day = read_date(cell, self.day_first)
        except ValueError:
            if is_date(cell) or is_number(cell):
                raise
            return Facets(statistic=Statistic.UNKNOWN, wording=text)
        return on_day(day) if day else NO_FACETS

    def _kind_of_figure(self, text: str) -> Facets:
        facets, rest = read_facets(text)
        if only_facets(text) or (rest in ("birds", "cows", "each", "ea", "pigs", "aves")):
            return facets
        return Facets(statistic=Statistic.UNKNOWN, wording=text)

    def class_named(self, row: Row) -> str:
        """With the row's age, where that has a column of its own."""
        return f"{row[self.table.column(Meaning.ANIMAL_CLASS)]} {self.age_of(row)}".strip()

    def age_of(self, row: Row) -> str:
        """A bare number is in the unit that its heading gives."""
        column = self.table.column(Meaning.AGE)
        age = str(row[column])
        words = set(words_of(f"{age} {column.title}")) if column and age else set()
        is_bare = AGE_UNITS.isdisjoint(words_of(age)) and re.search("[0-9]", age)
        return f"{age} {min(words & AGE_UNITS, default='')}".strip() if is_bare else age

    def slot_named(self, name: str, row: Row, count: object, around: Heading | None) -> Slot | None:
        """`around` is the class of the row's section or table. None leaves the count out."""
        heading = read_animals(name) if name else None
        if heading and heading.meaning is Meaning.ROW_TOTAL and not self.remarks.has_answer(name):
            return Slot(Meaning.ROW_TOTAL, heading.part)
        if heading and is_class(heading.meaning) and not self.remarks.has_answer(name):
            is_other = heading.meaning is Meaning.OTHER_ANIMALS
            return Slot.apart(heading.meaning, name) if is_other else Slot.of(heading)
        is_unsaid = not name or (heading and heading.meaning is Meaning.POPULATION)
        if around and is_unsaid:
            return Slot.of(around)
        if self.remarks.has_answer(key := name or NO_CLASS):
            place = self.table.place(row, self.table.column(Meaning.ANIMAL_CLASS))
            answer = ask_about_class(name, place, self.remarks)
            if answer:
                return None if answer is Meaning.IGNORE else Slot.apart(answer, key)
        if name.casefold() == "null":  # A database's own word that it records no class.
            return Slot.apart(Meaning.OTHER_ANIMALS, Message("no class is recorded"))
        if name and is_harmless(name) and not may_name_animals(name):
            self.remarks.warnings.append(
                Message("Rows of {name} are not head, and were left out.", name=quoted(name))
            )
            return None
        return Slot.apart(Meaning.POPULATION, name) if count else None


def ask_about_class(name: str, place: str, remarks: Remarks) -> Meaning | None:
    if name:
        text = Message(
            "{place}: {name} is not a known class. Say which animals these are.",
            place=place,
            name=quoted(name),
        )
    else:
        text = Message(
            "{place}: the counts have no class of animal. Say which animals these are.", place=place
        )
    answers = (*animal_meanings(), Meaning.OTHER_ANIMALS, Meaning.IGNORE)
    return remarks.ask(name or NO_CLASS, text, *answers, lasting=has_value(name))
