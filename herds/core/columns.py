"""Settling what each column of a table holds, from its heading and the user's own choices."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from xlsxwriter.utility import xl_col_to_name

from herds.core.cells import has_value
from herds.core.grids import Cell
from herds.core.headings import ANIMALS, COUNTS, Heading, Meaning, squeezed

Title = tuple[str, Heading | None]


@dataclass(frozen=True)
class Column:
    """`key` names it in a mapping. One with no `heading` could not be placed."""

    index: int
    key: str
    heading: Heading | None
    samples: tuple[str, ...] = ()
    chosen: bool = False

    def __str__(self) -> str:
        letter = f"column {xl_col_to_name(self.index)}"
        return letter if self.key.lower() == letter.lower() else f"{letter} ({self.title})"

    @property
    def title(self) -> str:
        return self.key.removesuffix(f" [{xl_col_to_name(self.index)}]")[:80]

    @property
    def meaning(self) -> Meaning | None:
        return self.heading.meaning if self.heading else None

    @property
    def part(self) -> str:
        return self.heading.part if self.heading else ""

    @property
    def year(self) -> str | None:
        return self.heading.year if self.heading else None

    def meant_as(self, meaning: Meaning | None) -> "Column":
        return replace(self, heading=Heading(meaning, year=self.year) if meaning else None)


def settle_columns(
    titles: Sequence[Title], rows: Sequence[Sequence[Cell]], mapping: Mapping[str, Meaning]
) -> list[Column]:
    """`mapping` is by squeezed key. A column with neither heading nor values is no column."""
    repeats = Counter(squeezed(text) for text, _ in titles)
    columns = []
    for index, (text, heading) in enumerate(titles):
        letter = xl_col_to_name(index)
        key = f"{text} [{letter}]" if repeats[squeezed(text)] > 1 else text
        column = Column(index, key if squeezed(text) else f"Column {letter}", heading)
        column = replace(column, samples=_samples(rows, index))
        choice = mapping.get(squeezed(column.key))
        if choice:
            column = column if choice is column.meaning else column.meant_as(choice)
            column = replace(column, chosen=True)
        if text or column.samples:
            columns.append(column)
    return _by_layout(_best_of_each(columns))


def _samples(rows: Sequence[Sequence[Cell]], index: int) -> tuple[str, ...]:
    found: list[str] = []
    for row in rows:
        if index < len(row) and has_value(row[index]):
            found.append(str(row[index])[:40])
            if len(found) == 3:
                break
    return tuple(found)


def _best_of_each(columns: list[Column]) -> list[Column]:
    """Of "Farm name" and "Name", the plainer wording is used. Equals are left to clash."""

    def standing(column: Column) -> tuple[bool, bool, int]:
        return not column.chosen, not column.samples, column.heading.rank if column.heading else 0

    def is_outranked(column: Column) -> bool:
        rivals = (c for c in columns if (c.meaning, c.year) == (column.meaning, column.year))
        return any(standing(rival) < standing(column) for rival in rivals)

    def settled(column: Column) -> Column:
        if column.meaning is Meaning.POPULATION and is_outranked(column):
            return column.meant_as(None)
        if column.meaning and column.meaning not in COUNTS and is_outranked(column):
            return column.meant_as(Meaning.IGNORE)
        return column

    return list(map(settled, columns))


def _by_layout(columns: list[Column]) -> list[Column]:
    """Some headings mean one thing beside a column for each class, and another without."""
    plain = {c.meaning for c in columns if c.heading and not c.heading.loose}
    is_wide = any(column.meaning in ANIMALS for column in columns)

    def settled(column: Column) -> Column:
        if column.chosen or not column.heading:
            return column
        if column.heading.loose and column.meaning in plain:
            return column.meant_as(None)
        if is_wide and column.meaning is Meaning.ANIMAL_CLASS:
            return column.meant_as(Meaning.IGNORE)
        if is_wide and column.meaning is Meaning.POPULATION:
            return column.meant_as(Meaning.ROW_TOTAL)
        if not is_wide and column.meaning is Meaning.POPULATION:
            return column if Meaning.ANIMAL_CLASS in plain else column.meant_as(None)
        if not is_wide and column.meaning is Meaning.ROW_TOTAL:
            is_count = Meaning.ANIMAL_CLASS in plain and Meaning.POPULATION not in plain
            return column.meant_as(Meaning.POPULATION) if is_count else column
        return column

    return list(map(settled, columns))


def clashes(columns: Sequence[Column]) -> list[tuple[Column, Column]]:
    """Columns that claim the same thing. Those that the user gave one class are added instead."""
    claims = defaultdict(list)
    for column in columns:
        if column.heading and column.meaning not in (Meaning.IGNORE, Meaning.ROW_TOTAL):
            is_added = column.chosen and column.meaning in (*ANIMALS, Meaning.OTHER_ANIMALS)
            if not is_added:
                claims[replace(column.heading, rank=0)].append(column)
    return [(first, second) for first, *others in claims.values() for second in others]


def sums_of_others(columns: Sequence[Column]) -> dict[Column, list[Column]]:
    """Each column for a whole class, such as "Heifers", that stands beside the class's parts."""

    def is_part_of(part: Column, whole: Column) -> bool:
        if part.year != whole.year or part is whole:
            return False
        if whole.meaning is Meaning.BIRDS and part.meaning in (Meaning.LAYERS, Meaning.BROILERS):
            return True
        is_total = bool(whole.heading and whole.heading.is_total)
        return part.meaning is whole.meaning and (bool(part.part) or is_total)

    wholes = [c for c in columns if c.meaning in ANIMALS and not c.part and not c.chosen]
    sums = {whole: [c for c in columns if is_part_of(c, whole)] for whole in wholes}
    return {whole: parts for whole, parts in sums.items() if parts}
