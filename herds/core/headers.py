"""Finding a sheet's heading rows, and reading the bands stacked over each column as one heading."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from herds.core.captions import NOTE, is_caption
from herds.core.cells import has_value, is_number, year_in
from herds.core.columns import Title
from herds.core.facets import Facets, read_facets
from herds.core.grids import Cell, Grid
from herds.core.headings import (
    DIMENSIONS,
    IDENTITY,
    Heading,
    Meaning,
    is_animals,
    is_count,
    is_only_units,
    read_animals,
    read_heading,
)
from herds.core.vocabulary import cached_by_vocabulary
from herds.core.words import (
    FARM_WORDS,
    FILLER,
    GATHERING,
    WORDS,
    is_harmless,
    is_like_a_farm,
    may_name_animals,
    squeezed,
    words_of,
)

FUEL_HEADINGS = frozenset(map(squeezed, WORDS["equipment"]["fuel"]))
MOST_BANDS = 3


@dataclass(frozen=True)
class Header:
    """`first` and `last` are indexes of rows. `captions` are bands that span every count."""

    first: int
    last: int
    titles: list[Title]
    captions: tuple[str, ...] = ()

    @property
    def score(self) -> int:
        return len({h for _, h in self.titles if h and h.meaning is not Meaning.FARM_COUNTS})

    def indexes(self, *meanings: Meaning) -> list[int]:
        return [i for i, (_, h) in enumerate(self.titles) if h and h.meaning in meanings]

    @property
    def count_indexes(self) -> list[int]:
        return [i for i, (_, h) in enumerate(self.titles) if h and is_count(h.meaning)]


def find_headers(grid: Grid, choices: Mapping[str, Meaning]) -> Iterator[Header]:
    free_from = 0
    for index, cells in enumerate(grid.rows):
        if index < free_from or not _could_be_headings(cells, is_first=not free_from):
            continue
        if not any(_known(str(cell), choices) for cell in cells if cell != ""):
            continue
        header = _with_bands(grid, index, free_from)
        if header and _heads_a_table(grid, header, choices, is_first=not free_from):
            yield header
            free_from = header.last + 1


def likeliest_header(grid: Grid) -> Header | None:
    """Where no row has known headings, the widest row of words stands in, for the user to map."""
    widths = {
        index: len(cells) - cells.count("")
        for index, cells in enumerate(grid.rows[:100])
        if _could_be_headings(cells)
    }
    index = max(widths, key=widths.__getitem__, default=None)
    if index is None or (widths[index] < 2 and not _figures_below(grid, index)):
        return None
    return stacked([grid.rows[index]], index)


def is_figure(cell: Cell) -> bool:
    """A number that is not a year."""
    return cell != "" and is_number(cell) and not (len(str(cell)) == 4 and year_in(str(cell)))


def _known(text: str, choices: Mapping[str, Meaning]) -> Meaning | None:
    heading = read_heading(text) or read_heading(text, True)
    return heading.meaning if heading else choices.get(squeezed(text))


def _could_be_headings(cells: Sequence[Cell], *, is_first: bool = False) -> bool:
    """Only a sheet's first headings may be numbers, and then they must count up from 1."""
    if not any(map(is_figure, reversed(cells))):
        return any(cells)
    figures = [str(cell) for cell in cells if is_figure(cell)] if is_first else []
    return len(figures) > 1 and figures == [str(n) for n in range(1, len(figures) + 1)]


def _heads_a_table(
    grid: Grid, header: Header, choices: Mapping[str, Meaning], *, is_first: bool
) -> bool:
    meanings = [
        heading.meaning if heading else choices.get(squeezed(text))
        for text, heading in header.titles
    ]
    kinds = set(meanings) - {Meaning.IGNORE, None}
    has_numbers = any(cell != "" and is_number(cell) for cell in grid.rows[header.last])
    if len(kinds) >= 2 and kinds & set(IDENTITY) and not has_numbers:
        return True
    counts = [index for index, meaning in enumerate(meanings) if is_count(meaning)]
    figures = _figures_below(grid, header.last)
    if is_first and sum(map(is_animals, kinds)) >= 2 and not has_numbers:
        return True
    labels = [i for i, meaning in enumerate(meanings) if meaning in (*IDENTITY, *DIMENSIONS)]
    if has_numbers:  # A row of counts may look like years, but it follows its headings.
        is_labels = labels and all(isinstance(grid.rows[header.last][i], str) for i in labels)
        is_pair = is_caption([cell for cell in grid.rows[header.last] if cell != ""])
        return bool(figures and is_labels and not is_pair and (is_first or len(counts) > 1))
    if not is_first and len(figures) > 1 and sum(bool(text) for text, _ in header.titles) == 1:
        return False
    is_headed = all(i < len(header.titles) and header.titles[i][0] for i in figures)
    if is_headed and kinds & set(IDENTITY) and _are_text(labels, figures):
        return True
    if is_first:
        return bool(figures) and bool(figures.intersection(counts) or _are_text(labels, figures))
    return bool(figures.intersection(counts)) and (bool(labels) or figures.issuperset(counts[:2]))


def _are_text(labels: list[int], figures: set[int]) -> bool:
    return bool(labels) and bool(figures.difference(labels))


def _figures_below(grid: Grid, index: int) -> set[int]:
    """The columns with a number in the next row that is more than a line of text."""
    for cells in islice(grid.rows, index + 1, index + 5):
        found = {i for i, cell in enumerate(cells) if cell != "" and is_number(cell)}
        filled = [cell for cell in cells if cell != ""]
        if found or len(filled) > 1:
            return set() if is_caption(filled) else found
    return set()


def _with_bands(grid: Grid, index: int, free_from: int) -> Header | None:
    """This row with the bands above and below it. None where it is itself a title or a band."""
    rows, first, last = grid.rows, index, index
    header = stacked([rows[index]], index)
    while last - first < MOST_BANDS and last + 1 < len(rows):
        below = rows[last + 1]
        if not _could_be_headings(below) or _is_a_line(below, header):
            break
        joined, alone = stacked(rows[first : last + 2], first), stacked([below], last + 1)
        if _are_subheadings(header, below):
            header, last = joined, last + 1
        elif alone.score > header.score and _is_fuller(below, rows[last]):
            return None
        elif joined.score > max(header.score, alone.score):
            header, last = joined, last + 1
        else:
            break
    while last - first < MOST_BANDS and first > free_from and _is_band(rows[first - 1], header):
        first -= 1
    lines = [_spread(grid, number) for number in range(first, last)]
    return stacked([*lines, rows[last]], first)


def _is_a_line(cells: Sequence[Cell], header: Header) -> bool:
    """One cell at the left edge heads the rows under it, not a column."""
    filled = [index for index, cell in enumerate(cells) if cell != ""]
    headed = [index for index, (text, _) in enumerate(header.titles) if text]
    return len(headed) > 1 and filled == headed[:1]


def _is_fuller(cells: Sequence[Cell], other: Sequence[Cell]) -> bool:
    return len(cells) - cells.count("") >= len(other) - other.count("")


def _are_subheadings(header: Header, cells: Sequence[Cell]) -> bool:
    """Words under the counts' headings, and none where a row's own label would be."""
    if all(is_only_units(str(cell)) for cell in cells):
        return any(map(has_value, cells))
    filled = {index for index, cell in enumerate(cells) if has_value(cell)}
    labels = header.indexes(*IDENTITY, *DIMENSIONS)
    under_counts = filled.intersection(header.count_indexes)
    return bool(labels and under_counts) and filled.isdisjoint(labels)


def _is_band(cells: Sequence[Cell], header: Header) -> bool:
    filled = [index for index, cell in enumerate(cells) if cell != ""]
    if not filled or not _could_be_headings(cells):
        return False
    first = str(cells[filled[0]])
    left = next((index for index, (text, _) in enumerate(header.titles) if text), 0)
    if filled[0] > left:
        return True
    is_line = NOTE.match(first) or ":" in first or is_caption([cells[index] for index in filled])
    return not is_line and len(filled) > 1


def _spread(grid: Grid, index: int) -> list[Cell]:
    """A band's row, with a stop after each merged cell so that it spans no farther."""
    cells = list(grid.rows[index])
    for (top, left), (_, right) in grid.merged:
        if top == index and left < right < len(cells) - 1 and cells[right + 1] == "":
            cells[right + 1] = " "
    return cells


def stacked(rows: Sequence[Sequence[Cell]], first: int) -> Header:
    """An upper heading spans the columns to its right, as a merged cell does."""
    width = max(map(len, rows))
    lines = [[*map(str, row), *[""] * width][:width] for row in rows]
    is_equipment = any(squeezed(text) in FUEL_HEADINGS for line in lines for text in line)
    spans = [""] * len(lines)
    stacks = []
    for column in zip(*lines, strict=True):
        own = [level for level, text in enumerate(column) if text]
        start = own[0] if own else 0
        spans = [*spans[:start], *column[start:]]
        stacks.append([text for text in spans if text.strip()])
    captions = _shared_bands(stacks) if len(lines) > 1 else ()
    titles = [
        _title((*(text for text in stack[:-1] if text not in captions), *stack[-1:]), is_equipment)
        for stack in stacks
    ]
    return Header(first, first + len(rows) - 1, titles, captions)


def _shared_bands(stacks: list[list[str]]) -> tuple[str, ...]:
    """A band that is over every count tells none apart, so unless it is known it is a title."""
    counts = [s for s in stacks if s and (h := read_heading(s[-1])) and is_count(h.meaning)]
    shared = [text for text in counts[0][:-1] if all(text in s for s in counts)] if counts else []
    return tuple(text for text in shared if not read_animals(text))


@cached_by_vocabulary
def _title(stack: tuple[str, ...], is_equipment: bool) -> Title:
    text = " ".join(stack)
    whole = read_heading(text, is_equipment) if text else None
    stack = stack if whole else tuple(part for band in stack for part in _farm_and_rest(band))
    farm = "" if whole else next(filter(_is_a_farm, stack), "")
    if found := farm and _of_a_farm(farm, [band for band in stack if band != farm]):
        return found
    if len(stack) < 2:
        return text, whole
    own = read_heading(stack[-1], is_equipment)
    if whole:
        is_plain = own and replace(own, rank=0) == replace(whole, rank=0)
        return stack[-1] if is_plain else text, whole
    if is_only_units(stack[-1]):
        return _title(stack[:-1], is_equipment)
    if own and not (is_count(own.meaning) or own.meaning is Meaning.ROW_TOTAL):
        return stack[-1], own
    for start in range(1, len(stack)):
        if inner := read_animals(" ".join(stack[start:])):
            heading = _under_bands(inner, stack[:start])
            return " ".join(stack[start:]) if heading == inner else text, heading
    is_apart = is_harmless(stack[-1]) and not any(map(may_name_animals, stack))
    return stack[-1] if is_apart else text, None


def _farm_and_rest(band: str) -> tuple[str, ...]:
    """`Alder Dairy heifers` is two labels. Only the end is tried: `Dry Creek Dairy` is one."""
    words = band.split()
    for end in range(len(words) - 1, 1, -1):
        name, rest = " ".join(words[:end]), " ".join(words[end:])
        if squeezed(words[end - 1]) in FARM_WORDS and _is_a_farm(name) and read_animals(rest):
            return name, rest
    return (band,)


def _is_a_farm(band: str) -> bool:
    return is_like_a_farm(band) and not GATHERING.issuperset(words_of(band))


def _of_a_farm(farm: str, others: list[str]) -> Title | None:
    """A farm's name by itself heads its counts only if no column names the farms."""
    heading = _title(tuple(others), False)[1] if others else Heading(Meaning.FARM_COUNTS)
    if not heading or not (
        is_count(heading.meaning) or heading.meaning in (Meaning.ROW_TOTAL, Meaning.FARM_COUNTS)
    ):
        return None
    return " ".join([farm, *others]), heading.under(Facets(farm=farm))


def _under_bands(heading: Heading, bands: Sequence[str]) -> Heading | None:
    """None where a band has words that may change what is counted."""
    for band in reversed(bands):
        facets, rest = read_facets(band)
        named = read_heading(band)
        is_same = named and named.meaning in (heading.meaning, heading.called)
        is_corner = named and named.meaning in (*IDENTITY, *DIMENSIONS)
        if not (is_same or is_corner or (FILLER | GATHERING).issuperset(rest.split())) or (
            heading.meaning is Meaning.POPULATION and not (is_corner or is_only_units(rest))
        ):
            return None
        heading = heading.under(facets)
    return heading
