"""Which of a file's tables are read. Each of the others is remarked on, or asked about."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from aer.core.messages import Message
from herds.core.cells import is_number
from herds.core.doubts import account_for
from herds.core.entries import read_entries
from herds.core.grids import Grid
from herds.core.headings import Meaning
from herds.core.remarks import Remarks, listed, quoted
from herds.core.tables import SheetTable
from herds.core.words import is_harmless, is_like_a_farm, may_name_animals, squeezed

CELLS_SEARCHED = 2000


def tables_to_read(
    grids: Sequence[Grid], found: Sequence[SheetTable], remarks: Remarks, *, counts_required: bool
) -> tuple[list[SheetTable], list[SheetTable]]:
    """The tables of herds, and those of equipment."""
    tables = [table for table in found if not _is_unwanted(table, remarks)]
    possible = [table for table in tables if may_be_a_herd(table)]
    if not all(table.grid.hidden for table in possible):
        possible = [
            t for t in possible if not t.grid.hidden or _is_wanted_though_hidden(t, remarks)
        ]
    summaries = _summaries_by_other_things(possible, remarks)
    possible = [table for table in possible if id(table) not in summaries]
    herds = [table for table in possible if table.has_counts]
    if not herds and not counts_required:
        herds = [table for table in possible if table.names_farms]
    equipment = [table for table in tables if table.is_equipment and not table.grid.hidden]
    if not herds and not any(table.rows for table in equipment):
        for table in possible or tables[:1]:
            account_for(table, remarks)
        remarks.problems += _what_is_missing(found, is_asked=bool(remarks.questions))
        remarks.stop_at_problems()
    used = set(map(id, herds + equipment))
    only_questions = Remarks(questions=remarks.questions, answers=remarks.answers)
    for table in possible + equipment:
        account_for(table, remarks if id(table) in used else only_questions)
    for table in found:
        if id(table) not in used and table.rows:
            _remark_on_table(table, remarks, is_summary=id(table) in summaries)
    with_tables = {id(table.grid) for table in found}
    for grid in grids:
        if id(grid) not in with_tables:
            _remark_on_sheet(grid, remarks)
    return herds, equipment


def may_be_a_herd(table: SheetTable) -> bool:
    """A sheet of other things, such as prices, has neither farms nor animals."""
    if table.is_equipment:
        return False
    if table.names_farms or (
        table.has_counts and (table.animal_columns or table.column(Meaning.ANIMAL_CLASS))
    ):
        return True
    if table.has_counts and not is_harmless(table.sheet):
        return True
    labels = [text for column in table.columns for text in (column.title, *column.samples)]
    is_of_herds = table.caption.animals or any(map(_is_of_herds, labels))
    return bool(is_of_herds) and _has_numbers(table)


def _is_of_herds(text: str) -> bool:
    return may_name_animals(text) or is_like_a_farm(text)


def _has_numbers(table: SheetTable) -> bool:
    return any(is_number(cell) for row in table.rows for cell in row.filled)


def _is_unwanted(table: SheetTable, remarks: Remarks) -> bool:
    """By the user, who gave `ignore` for the sheet's name."""
    if not table.sheet or remarks.answers.get(squeezed(table.sheet)) is not Meaning.IGNORE:
        return False
    return all(squeezed(column.key) != squeezed(table.sheet) for column in table.columns)


def _is_wanted_though_hidden(table: SheetTable, remarks: Remarks) -> bool:
    """A hidden sheet is most often an old copy, but past months are hidden too."""
    caption = table.caption
    if not (
        table.has_counts and (caption.facets.is_timed or caption.facets.pen or caption.animals)
    ):
        return False
    text = Message(
        "Sheet {sheet} is hidden. Say whether its counts are wanted.", sheet=quoted(table.sheet)
    )
    return remarks.ask(table.sheet, text, Meaning.HEAD, Meaning.IGNORE) is Meaning.HEAD


def _summaries_by_other_things(tables: list[SheetTable], remarks: Remarks) -> set[int]:
    """The ids of tables that name no farms, but add up to all those that do: by county, say."""
    named = [table for table in tables if table.has_counts and table.names_farms]
    others = [t for t in tables if t.has_counts and not (t.names_farms or t.caption.names_a_farm)]
    if not (named and others):
        return set()
    whole = _sums(named, remarks)
    return {
        id(table)
        for table in others
        if len(own := _sums([table], remarks)) > 1 and all(whole[c] == n for c, n in own.items())
    }


def _sums(tables: list[SheetTable], remarks: Remarks) -> dict[Meaning, Decimal]:
    sums: dict[Meaning, Decimal] = defaultdict(Decimal)
    for table in tables:
        for entry in read_entries(table, {}, Remarks(answers=remarks.answers)):
            for slot, count in entry.counts.items():
                if count and not entry.facets.statistic:
                    sums[slot.meaning] += count
    return sums


def _remark_on_table(table: SheetTable, remarks: Remarks, *, is_summary: bool) -> None:
    causes = {
        Message("sums up the farms"): is_summary,
        Message("is not wanted"): _is_unwanted(table, remarks),
        Message("is hidden"): table.grid.hidden,
        Message("lacks farm names or head counts"): True,
    }
    cause = next(cause for cause, holds in causes.items() if holds)
    said = remarks.warnings if _has_numbers(table) and not is_summary else remarks.notes
    said.append(
        Message(
            "{place}: this table {cause}, and was left out.",
            place=table.place(table.rows[0]),
            cause=cause,
        )
    )


def _remark_on_sheet(grid: Grid, remarks: Remarks) -> None:
    cells = [cell for row in grid.rows for cell in row if cell != ""][:CELLS_SEARCHED]
    sheet = quoted(grid.name)
    has_numbers = any(map(is_number, cells))
    if has_numbers and not grid.hidden and any(_is_of_herds(str(cell)) for cell in cells):
        text = Message(
            "Sheet {sheet} has no known headings, and may count animals. Give it "
            "headings, or leave it out.",
            sheet=sheet,
        )
        remarks.ask(grid.name, text, Meaning.IGNORE)
    if cells:
        (remarks.warnings if has_numbers else remarks.notes).append(
            Message("Sheet {sheet} has no known headings, and was left out.", sheet=sheet)
        )


def _what_is_missing(tables: Sequence[SheetTable], *, is_asked: bool) -> Iterator[str]:
    if not tables:
        yield Message(
            'The file has no row of headings, such as "Facility name" and "Milking cows".'
        )
        return
    table = max(tables, key=lambda table: len(table.rows))
    if table.has_counts:
        yield Message("Every table of head counts was left out.")
    elif not is_asked:
        yield Message(
            '{place} has no column of head counts, such as "Milking cows".', place=table.place()
        )
    unplaced = [column for column in table.columns if not column.meaning]
    if len(unplaced) > is_asked:
        yield Message("These could not be placed: {unplaced}.", unplaced=listed(unplaced))
