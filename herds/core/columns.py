"""Settling what each column holds: from its heading, its cells and the user's own choices."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from xlsxwriter.utility import xl_col_to_name

from aer.core.messages import Message
from herds.core.cells import has_value, is_number, year_in
from herds.core.contents import are_line_numbers, held_by, is_text, may_be_a_time, mostly
from herds.core.facets import NO_FACETS, Facets, Statistic, is_date, read_facets
from herds.core.grids import Cell
from herds.core.headings import (
    CONTACT,
    IDENTITY,
    NOT_OF_COLUMNS,
    PRACTICES,
    Heading,
    Meaning,
    is_animals,
    is_count,
    is_only_units,
    read_animals,
)
from herds.core.remarks import NUMBERED
from herds.core.slots import Slot, parts_of
from herds.core.words import any_of, is_harmless, may_name_animals, spaced, squeezed, word_set

Title = tuple[str, Heading | None]

# How many of a column's cells are looked at, to see what it holds.
CELLS_SAMPLED = 200
_MAY_REPEAT = (Meaning.IGNORE, Meaning.ROW_TOTAL, Meaning.PEN, *CONTACT, *PRACTICES)
_KINDS = any_of(["type", "types", "class", "category", "species", "kind"])
_NEED_VALUES = (Meaning.MONTH, Meaning.PLACED, Meaning.REMOVED, Meaning.FLOCK, Meaning.DAYS)
_CORNERS = (Meaning.ANIMAL_CLASS, Meaning.POPULATION)
_BESIDE_SWINE = word_set("beside_swine")
_ON_HAND = {"on hand", "inventory", "present", "head", "head count", "actual", "existencia"}


@dataclass(frozen=True)
class Column:
    """`key` names it in a mapping. One with no `heading` could not be placed.

    In a turned table it is one of the sheet's rows, with this `line` number.
    One that `holds_dry_cows` counts milking cows, once the row's dry cows are taken from it.
    """

    index: int
    key: str
    heading: Heading | None
    samples: tuple[str, ...] = ()
    chosen: bool = False
    line: int | None = None
    holds_dry_cows: bool = False

    def __str__(self) -> str:
        place = (
            Message("row {line}", line=self.line)
            if self.line
            else Message("column {letter}", letter=xl_col_to_name(self.index))
        )
        return (
            Message("{place} ({title})", place=place, title=self.title) if self.has_title else place
        )

    @property
    def has_title(self) -> bool:
        return self.key != f"Column {xl_col_to_name(self.index)}"

    @property
    def title(self) -> str:
        return self.key.removesuffix(_place_in_key(self.index, self.line))[:80]

    @property
    def is_numbered(self) -> bool:
        return bool(re.fullmatch("[1-9][0-9]?", self.title))

    @property
    def wording(self) -> str:
        """What one answer holds for: "Springers Jan" and "Springers Feb" are one question."""
        if self.is_numbered:
            return NUMBERED
        facets, rest = read_facets(self.title)
        return rest if rest and facets.is_head and (facets.is_timed or facets.pen) else self.key

    @property
    def meaning(self) -> Meaning | None:
        return self.heading.meaning if self.heading else None

    @property
    def part(self) -> str:
        return self.heading.part if self.heading else ""

    @property
    def year(self) -> str | None:
        return self.heading.year if self.heading else None

    @property
    def facets(self) -> Facets:
        return self.heading.facets if self.heading else NO_FACETS

    @property
    def slot(self) -> Slot:
        assert self.heading
        if self.chosen or self.meaning is Meaning.OTHER_ANIMALS:
            return Slot.apart(self.heading.meaning, self.wording)
        return Slot.of(self.heading)

    def meant_as(self, meaning: Meaning | None) -> "Column":
        """A count keeps the time, place and scale that its heading gives."""
        if meaning is Meaning.MILKING_AND_DRY:
            return replace(self.meant_as(Meaning.MILKING_COWS), holds_dry_cows=True)
        across = {Meaning.FARM_COUNTS: Facets(farm=self.title)}
        if self.is_numbered:
            across[Meaning.PEN] = Facets(pen=Message("pen {title}", title=self.title))
            across[Meaning.MONTH] = read_facets(f"month {self.title}")[0]
        if meaning in across:
            return replace(self, heading=Heading(Meaning.POPULATION, facets=across[meaning]))
        facets = NO_FACETS
        if is_count(meaning) or meaning is Meaning.ROW_TOTAL:
            facets = self.facets if self.heading else read_facets(self.title)[0]
            facets = replace(facets, statistic=None, wording="")
        return replace(self, heading=Heading(meaning).under(facets) if meaning else None)


def _place_in_key(index: int, line: int | None) -> str:
    """What tells apart the keys of columns with one heading."""
    return f" [row {line}]" if line else f" [{xl_col_to_name(index)}]"


def settle_columns(
    titles: Sequence[Title],
    rows: Sequence[Sequence[Cell]],
    mapping: Mapping[str, Meaning],
    *,
    top: int | None = None,
) -> list[Column]:
    """`mapping` is by squeezed key. A column with neither heading nor values is no column.

    `top` is the index of the sheet's row at which a turned table starts.
    """
    repeats = Counter(squeezed(text) for text, _ in titles)
    columns, values = [], {}
    for index, (text, heading) in enumerate(titles):
        letter, line = xl_col_to_name(index), None if top is None else top + index + 1
        key = text + _place_in_key(index, line) if repeats[squeezed(text)] > 1 else text
        cells = (row[index] for row in rows if index < len(row) and has_value(row[index]))
        values[index] = list(islice(cells, CELLS_SAMPLED))
        column = Column(
            index,
            key if squeezed(text) else f"Column {letter}",
            heading,
            samples=tuple(str(cell)[:40] for cell in values[index][:3]),
            line=line,
        )
        choice = mapping.get(squeezed(column.key)) or mapping.get(squeezed(column.wording))
        if choice and choice not in NOT_OF_COLUMNS:
            is_as_read = (
                choice is column.meaning is not Meaning.FARM_COUNTS and column.facets.is_head
            )
            column = replace(column if is_as_read else column.meant_as(choice), chosen=True)
        if text or column.samples:
            columns.append(column)
    return _best_of_each(_by_layout(_by_values(columns, values)))


def _by_values(columns: list[Column], values: Mapping[int, list[Cell]]) -> list[Column]:
    """A column of months, classes or units is one, whatever is over it."""
    taken = {column.meaning for column in columns}
    has_months = any(column.facets.is_timed for column in columns)
    is_wide = any(map(is_animals, taken))
    is_named = not taken.isdisjoint(IDENTITY)

    def settled(column: Column) -> Column:
        cells, meaning = values[column.index], column.meaning
        if column.chosen:
            return column
        if not cells:
            return column.meant_as(Meaning.IGNORE) if meaning in _NEED_VALUES else column
        is_bare = not column.has_title or is_only_units(column.title)
        if column is columns[0] and is_bare and are_line_numbers(cells):
            return column.meant_as(Meaning.IGNORE)
        found = held_by(cells)
        if not meaning and _KINDS.search(spaced(column.title)) and not is_harmless(column.title):
            is_of_animals = mostly([str(cell) for cell in cells], may_name_animals)
            found = Meaning.ANIMAL_CLASS if is_of_animals else found
        if meaning in (Meaning.PLACED, Meaning.REMOVED) and not mostly(cells, is_date):
            return replace(column, heading=read_animals(column.title))
        if meaning is Meaning.POPULATION and mostly(cells, is_date):
            has_end = not taken.isdisjoint((Meaning.REMOVED, Meaning.END))
            is_end = column.facets.statistic is Statistic.MOVEMENT and Meaning.PLACED in taken
            return column.meant_as(Meaning.REMOVED if is_end and not has_end else None)
        if meaning is Meaning.MONTH and not any(map(may_be_a_time, cells)):
            return column.meant_as(None)
        if meaning is Meaning.UNIT and Meaning.FUEL not in taken:
            return column if mostly(cells, is_text) else column.meant_as(None)
        if meaning is Meaning.YEAR and (found is Meaning.MONTH or mostly(cells, is_date)):
            return column.meant_as(Meaning.MONTH)
        if meaning is Meaning.YEAR and has_months and not all(year_in(str(c)) for c in cells):
            return column.meant_as(None)
        if meaning is Meaning.ANIMAL_CLASS and found not in (None, Meaning.NAME):
            return column.meant_as(found) if found is not meaning else column
        if found is Meaning.NAME:
            is_corner = not column.has_title or meaning in _CORNERS
            return column.meant_as(found) if is_corner and not is_named else column
        is_open = meaning in (None, Meaning.FARM_COUNTS) or (
            meaning is Meaning.POPULATION and mostly(cells, is_text)
        )
        if meaning is Meaning.IGNORE:
            is_open = found is Meaning.STATISTIC and any(spaced(str(c)) in _ON_HAND for c in cells)
        is_spare = found in taken or (found is Meaning.ANIMAL_CLASS and is_wide)
        if is_open and found and (found is Meaning.PEN or not is_spare):
            return column.meant_as(found)
        if is_open and meaning is Meaning.POPULATION and not any(map(is_number, cells)):
            return column if column.heading and column.heading.rank else column.meant_as(None)
        return column

    return list(map(settled, columns))


def _best_of_each(columns: list[Column]) -> list[Column]:
    """Of "Farm name" and "Name", the plainer wording is used. Equals are left to clash."""

    def precedence(column: Column) -> tuple[bool, bool, int]:
        return not column.chosen, not column.samples, column.heading.rank if column.heading else 0

    best: dict[Meaning | None, tuple[bool, bool, int]] = {}
    for column in columns:
        best[column.meaning] = min(precedence(column), best.get(column.meaning, precedence(column)))

    def settled(column: Column) -> Column:
        may_repeat = column.meaning in (None, Meaning.ROW_TOTAL, Meaning.PEN)
        is_single = not (may_repeat or is_count(column.meaning))
        is_outranked = is_single and best[column.meaning] < precedence(column)
        return column.meant_as(Meaning.IGNORE) if is_outranked else column

    return list(map(settled, columns))


def _by_layout(columns: list[Column]) -> list[Column]:
    """Some headings mean one thing beside a column for each class, and another without."""
    meanings = Counter(column.meaning for column in columns)
    animals = [column for column in columns if is_animals(column.meaning)]
    has_classes = Meaning.ANIMAL_CLASS in meanings
    # "Type | Birds": the row says which birds.
    is_refined = has_classes and all(c.slot.loose or c.meaning is Meaning.BIRDS for c in animals)
    is_named = any(meaning in meanings for meaning in IDENTITY)
    is_terse = Meaning.MILKING_COWS not in meanings and any(
        squeezed(column.wording) == "dry" for column in animals
    )
    is_of_swine = {column.meaning for column in animals} == {Meaning.SWINE}
    has_farms = not (is_named or animals) and meanings[Meaning.FARM_COUNTS] > 1

    def settled(column: Column) -> Column:
        heading, meaning = column.heading, column.meaning
        if column.chosen:
            return column
        if not heading and is_of_swine and (part := spaced(column.wording)) in _BESIDE_SWINE:
            facets = read_facets(column.title)[0]
            return replace(column, heading=Heading(Meaning.SWINE, part).under(facets))
        if not heading:
            # By itself "Milk" may be pounds of it. Beside "Dry", it is short for the cows.
            is_cows = squeezed(column.wording) == "milk" and is_terse
            return column.meant_as(Meaning.MILKING_COWS) if is_cows else column
        if meaning is Meaning.FARM_COUNTS:
            is_farm = not is_named and not animals and any(map(is_number, column.samples))
            return column.meant_as(meaning if is_farm else None)
        if has_farms and meaning in (Meaning.POPULATION, Meaning.ROW_TOTAL):
            over_farms = heading.facets.statistic if not heading.facets.farm else None
            if over_farms in (Statistic.TOTAL, Statistic.AVERAGE, Statistic.EXTREME):
                return column.meant_as(Meaning.IGNORE)
        if is_named and heading.facets.farm:  # Two labels cannot both name the farm.
            return column.meant_as(None)
        if animals and meaning is Meaning.ANIMAL_CLASS and not is_refined:
            return column.meant_as(Meaning.IGNORE)
        if animals and meaning is Meaning.POPULATION:
            is_plain = not (heading.facets.is_timed or heading.facets.pen or heading.facets.flock)
            is_total = is_plain and heading.facets.is_head
            return column.meant_as(Meaning.ROW_TOTAL if is_total else None)
        if animals and meaning is Meaning.ROW_TOTAL and heading.part == "cows":
            return column if Meaning.MILKING_COWS in meanings else column.meant_as(None)
        if not animals and meaning is Meaning.ROW_TOTAL:
            return replace(column, heading=replace(heading, meaning=Meaning.POPULATION, part=""))
        return column

    return list(map(settled, columns))


def clashes(columns: Sequence[Column]) -> list[tuple[Column, Column]]:
    """Columns that claim the same thing. Those that the user gave one class are added instead."""
    claims: dict[Heading, list[Column]] = defaultdict(list)
    for column in columns:
        is_summed = column.chosen and is_count(column.meaning)
        if column.heading and column.meaning not in _MAY_REPEAT and not is_summed:
            claims[replace(column.heading, rank=0)] += [column] * column.facets.is_head
    return [(rivals[0], other) for rivals in claims.values() for other in rivals[1:]]


def sums_of_others(columns: Sequence[Column]) -> dict[Column, list[Column]]:
    """Each column for a whole class, such as "Heifers", that stands beside the class's parts."""
    together = defaultdict(list)
    for column in columns:
        if is_animals(column.meaning) and column.facets.is_head:
            together[replace(column.facets, statistic=None)].append(column)
    sums = {}
    for group in together.values():
        for whole in group:
            others = [c for c in group if c is not whole and c.heading and not c.heading.is_total]
            parts = parts_of(whole.slot, [column.slot for column in others])
            sums[whole] = [column for column in others if column.slot in parts]
    return {whole: parts for whole, parts in sums.items() if parts}
