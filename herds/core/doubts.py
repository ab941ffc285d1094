"""What is left over once a table's shape is known. Whatever could change a count is asked about."""

import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from aer.core.messages import Message
from herds.core.captions import NOTE, is_caption, read_footnote
from herds.core.cells import NumberStyle, has_value, is_number
from herds.core.columns import Column, clashes, sums_of_others
from herds.core.facets import NO_FACETS, Statistic, is_date, only_facets, read_facets
from herds.core.grids import Cell
from herds.core.headers import is_figure
from herds.core.headings import Meaning, is_animals, read_animals
from herds.core.remarks import NO_HEADINGS, Remarks, listed, quoted
from herds.core.summaries import RELATION_WORDS, relation
from herds.core.tables import Row, SheetTable
from herds.core.words import (
    FILLER,
    WORDS,
    any_of,
    is_harmless,
    is_like_a_farm,
    may_name_animals,
    spaced,
)

_OF_A_FARM = (Meaning.OWNER, Meaning.ADDRESS, Meaning.CITY, Meaning.COUNTY, Meaning.CONTACT_NAME)
_PLACES = any_of(WORDS["places"])
_OF_EACH = re.compile(rf"\b(per|each|por|cada) ({'|'.join(map(spaced, WORDS['pens']))})\b")


def account_for(table: SheetTable, remarks: Remarks) -> None:
    """Asks, or where no count is at stake warns, of each column and line that was not placed."""
    for first, second in clashes(table.columns):
        text: str = Message(
            "{place} and {second} seem to hold the same thing. Say what each holds, or remove one.",
            place=table.place(column=first),
            second=str(second),
        )
        if second.chosen:
            remarks.problems.append(text)
        else:
            remarks.ask_about_column(second.key, text, lasting=False)
    for column in table.columns:
        if column.samples and not column.chosen:
            _account_for_column(table, column, remarks)
        elif column.samples and column.meaning is Meaning.IGNORE and may_name_animals(column.title):
            remarks.caveats.append(
                Message(
                    "The file's counts of {wording} were left out.", wording=quoted(column.wording)
                )
            )
    for whole, parts in sums_of_others(table.columns).items():
        names = listed(quoted(part.title) for part in parts)
        remarks.notes.append(
            Message(
                "{place} is checked against {names}.", place=table.place(column=whole), names=names
            )
        )
    for row in table.above:
        if _may_hold_counts(row):
            text = " ".join(map(str, row.filled))
            remarks.ask(
                NO_HEADINGS,
                Message(
                    "{place}: {text} has numbers, but no headings over it. Give it headings, "
                    "or leave such lines out.",
                    place=table.place(None if table.turned else row),
                    text=quoted(text),
                ),
                Meaning.IGNORE,
            )


def _account_for_column(table: SheetTable, column: Column, remarks: Remarks) -> None:
    place = table.place(column=column)
    if not column.meaning and (found := _summed_up(table, column)):
        remarks.notes.append(
            Message(
                "{place} is {relation_words} of the counts beside it, and is not counted.",
                place=place,
                relation_words=RELATION_WORDS[found],
            )
        )
    elif cause := doubt_about(table, column):
        text: str = Message(
            "{place} {cause}. Say what it holds, or leave it out.", place=place, cause=cause
        )
        remarks.ask_about_column(
            column.wording, text, *table.likely_meanings(column), lasting=column.has_title
        )
    elif not column.meaning:
        remarks.warnings.append(
            Message("{place} could not be placed, and was left out.", place=place)
        )


def doubt_about(table: SheetTable, column: Column) -> str:
    """Why the column could change a count. Nothing where it plainly cannot."""
    if column.meaning not in (None, Meaning.IGNORE, *_OF_A_FARM) or table.is_equipment:
        return ""
    cells = {row[column] for row in table.rows if len(row.filled) > 1 or not table.has_counts}
    cells = set(filter(has_value, cells))
    words = sorted(cell for cell in cells if isinstance(cell, str) and not is_number(cell))
    if not table.names_farms and len(words) > 1 and table.has_counts:
        is_remark = column.meaning is Meaning.IGNORE or is_harmless(column.title)
        if not is_remark and not table.caption.names_a_farm:
            return Message("may tell farms apart, and no other column names them")
    if column.meaning in _OF_A_FARM:
        return ""
    if table.has_counts and (unit := next(filter(_names_a_unit, words), None)):
        return Message("says {unit}, which may be the unit of the counts", unit=quoted(unit))
    if not column.meaning and _may_multiply(table, column):
        return Message("may multiply the counts, which are given for each house or pen")
    if column.meaning or (column.has_title and _is_no_count(table, column)):
        return ""
    numbers = [cell for cell in cells if is_number(cell)]
    if len(numbers) >= len(words) and any(re.search("[1-9]", str(n)) for n in numbers):
        return Message("could not be placed, and its numbers may be animals")
    if table.has_counts and (kind := next(filter(_names_a_kind_of_figure, words), None)):
        return Message("says {kind}, which may be what the counts are", kind=quoted(kind))
    is_classed = table.column(Meaning.ANIMAL_CLASS) or any(
        not (each.slot.loose or each.meaning is Meaning.BIRDS) for each in table.animal_columns
    )
    if table.has_counts and not is_classed and _often_name_animals(words):
        return Message("could not be placed, and may say which animals are counted")
    numbered = [word for word in words if re.match(r"\D{0,12}[0-9]", word) and not is_date(word)]
    if any(may_name_animals(f"{column.title} {word}") for word in numbered):
        return Message("could not be placed, and may count animals")
    if _is_dated(column) and _may_have_flocks(table):
        return Message("could not be placed, and may say when a flock came or went")
    return ""


def _is_no_count(table: SheetTable, column: Column) -> bool:
    """Acres are not. Nor is a capacity or a weight of the whole herd, beside its head counts."""
    facets, rest = read_facets(column.title)
    is_of_the_herd = (FILLER | {"herd", "total", "size", "milk"}).issuperset(rest.split())
    is_beside = table.has_counts and not facets.is_head and is_of_the_herd
    is_a_farm = is_like_a_farm(column.title) and not table.names_farms
    return (is_harmless(column.title) and not is_a_farm) or is_beside


def _may_multiply(table: SheetTable, column: Column) -> bool:
    """As `Houses` does, where a heading, title or note says that a count is `per house`."""
    if not _PLACES.search(spaced(column.title)) or not all(map(is_number, column.samples)):
        return False
    cells = {cell for row in table.grid.rows for cell in row if isinstance(cell, str)}
    return any(_OF_EACH.search(spaced(cell)) and not is_harmless(cell) for cell in cells)


def _is_dated(column: Column) -> bool:
    return bool(column.samples) and all(map(is_date, column.samples))


def _may_have_flocks(table: SheetTable) -> bool:
    dated = [c for c in table.columns if _is_dated(c) and not is_harmless(c.title)]
    kinds = (Meaning.BROILERS, Meaning.LAYERS, Meaning.BIRDS, Meaning.SWINE, Meaning.POPULATION)
    has_added = any(column.meaning and column.meaning.is_added for column in table.columns)
    return len(dated) > 1 and (has_added or bool(table.having(*kinds)))


def _often_name_animals(words: list[str]) -> bool:
    """A few owners' names will have "Swine" in them."""
    return 4 * sum(map(may_name_animals, words)) > len(words)


def _names_a_unit(text: str) -> bool:
    facets = read_footnote(text).facets if len(text) < 200 else NO_FACETS
    return bool(facets.scale or facets.statistic is Statistic.ANIMAL_UNITS)


def _names_a_kind_of_figure(text: str) -> bool:
    facets = only_facets(text)
    return bool(facets and not facets.is_head)


def _quantity(cell: Cell) -> Decimal | None:
    with suppress(ValueError):
        return NumberStyle(frozenset(".")).read(str(cell).replace(",", "") if cell != "" else "")
    return None


def _summed_up(table: SheetTable, column: Column) -> str:
    """`sum`, `mean` or `maximum`, where every row's number is that of the counts beside it."""
    counts = [each for each in table.count_columns if not each.facets.statistic]
    groups = [counts, [each for each in counts if is_animals(each.meaning)]]
    for group in filter(None, groups):
        found = set(_relations(table, column, group))
        is_year = len({each.facets.month for each in group}) == 12
        if len(found) == 1 and (found == {"sum"} or (is_year and found != {""})):
            return found.pop()
        if is_year and found and found <= {"mean", "maximum", "minimum"}:
            return "mean or maximum"
    return ""


def _relations(table: SheetTable, column: Column, counts: list[Column]) -> Iterator[str]:
    """Row by row, until one has none. A sum of one number, or of two just once, may be chance."""
    evidence = 0
    for row in table.rows:
        if stated := _quantity(row[column]):
            others = [n for each in counts if (n := _quantity(row[each])) is not None]
            evidence += max(sum(map(bool, others)) - 1, 0)
            found = "sum" if others == [stated] else relation(stated, others)
            yield found
            if not found:
                return
    if evidence < 2:
        yield ""


def _may_hold_counts(row: Row) -> bool:
    filled = row.filled
    figures = sum(map(is_figure, filled))
    if not figures or is_caption(filled) or NOTE.match(str(filled[0])):
        return False
    label = " ".join(str(cell) for cell in filled if not is_number(cell))
    if read_facets(label)[0].statistic is Statistic.TOTAL or is_harmless(label):
        return False
    heading = read_animals(label)
    return figures > 1 or not label or bool(heading and is_animals(heading.meaning))
