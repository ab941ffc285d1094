"""What a column's cells show that it holds, whatever its heading says."""

from collections.abc import Callable, Sequence
from typing import Any

from herds.core.cells import is_number
from herds.core.facets import Statistic, is_date, only_facets
from herds.core.grids import Cell
from herds.core.headings import Meaning, is_class, read_animals
from herds.core.words import is_like_a_farm


def held_by(cells: list[Cell]) -> Meaning | None:
    if not mostly(cells, is_text) or mostly(cells, is_date):
        return None
    texts = [str(cell) for cell in cells]
    classes = [h for h in map(read_animals, texts) if h and is_class(h.meaning)]
    if 2 * len(classes) >= len(texts):
        return Meaning.ANIMAL_CLASS
    facets = [only_facets(text) for text in texts]
    if mostly(facets, lambda each: bool(each and each.is_timed)):
        return Meaning.MONTH
    if mostly(facets, lambda each: bool(each and (each.pen or each.flock))):
        return Meaning.PEN
    kinds = {each.statistic for each in facets if each}
    if all(facets) and (kinds - {None, Statistic.OTHER_TIME} or any(f and f.scale for f in facets)):
        return Meaning.STATISTIC
    return Meaning.NAME if mostly(texts, is_like_a_farm) else None


def mostly(items: Sequence[Any], test: Callable[[Any], bool]) -> bool:
    return 2 * sum(map(test, items)) > len(items)


def are_line_numbers(cells: list[Cell]) -> bool:
    numbers = [str(cell) for cell in cells if is_number(cell)]
    start = int(numbers[:1] == ["1"])
    return bool(numbers) and numbers == [str(start + n) for n in range(len(numbers))]


def may_be_a_time(cell: Cell) -> bool:
    return not isinstance(cell, str) or any(map(str.isdigit, cell)) or bool(only_facets(cell))


def is_text(cell: Cell) -> bool:
    return not is_number(cell)
