"""Checking a table's total rows against the rows that they add up. They are never counted."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from aer.core.decimals import ZERO, figure
from aer.core.messages import Message, joined
from herds.core.headings import read_animals
from herds.core.remarks import Remarks, listed
from herds.core.rows import RowKind
from herds.core.tables import Row, SheetTable

# Averages that a spreadsheet shows rounded need not add up to the last digit.
TOLERANCE = Decimal("0.5")
MOST_NAMED = 10

Sums = dict[tuple[int, object], Decimal]


@dataclass(frozen=True, slots=True)
class RowCounts:
    """A row's counts by column index. `animals` is its class, where each row has one."""

    row: Row
    kind: RowKind
    counts: dict[int, Decimal | None]
    animals: str
    year: str | None
    is_summary: bool = False

    @property
    def group(self) -> object:
        heading = read_animals(self.animals)
        return (heading.meaning, heading.part) if heading and not heading.is_total else None


def check_totals(table: SheetTable, tallies: Sequence[RowCounts], remarks: Remarks) -> None:
    """A total may be of the whole table, of one year, or of the rows since the last total."""
    if all(tally.kind is RowKind.FARM for tally in tallies):
        return
    whole: Sums = {}
    years: dict[str | None, Sums] = defaultdict(dict)
    for tally in tallies:
        _add(tally, whole, years[tally.year])
    section: Sums = {}
    previous, unnamed = RowKind.FARM, []
    for tally in tallies:
        if tally.kind is not RowKind.FARM:
            nearest = section if len(section) and tally is not tallies[-1] else whole
            if not _check(table, tally, [nearest, section, whole, *years.values()], remarks):
                unnamed.append(tally.row)
        elif previous is not RowKind.FARM:
            section = {}
        _add(tally, section)
        previous = tally.kind
    if unnamed:
        remarks.problems.append(_without_a_name(table, unnamed))


def _without_a_name(table: SheetTable, rows: list[Row]) -> str:
    lacking = (
        Message("facility name or ID") if table.names_farms else Message("class, month or pen")
    )
    others = [table.place(row).lower() for row in rows[1:MOST_NAMED]]
    others += [Message("{count} more", count=f"{len(rows) - MOST_NAMED:,}")] * (
        len(rows) > MOST_NAMED
    )
    said = Message(
        "{place} has head counts, but no {lacking}.", place=table.place(rows[0]), lacking=lacking
    )
    return joined(
        " ", [said, others and Message("The same goes for {others}.", others=listed(others))]
    )


def _add(tally: RowCounts, *sums: Sums) -> None:
    if tally.kind is RowKind.FARM and not tally.is_summary:
        for index, count in tally.counts.items():
            for key in {(index, None), (index, tally.group)}:
                for each in sums:
                    each[key] = each.get(key, ZERO) + (count or ZERO)


def _check(table: SheetTable, tally: RowCounts, candidates: list[Sums], remarks: Remarks) -> bool:
    """False where it is no total, but a row that lacks its name."""
    group = tally.group if any(key[1] == tally.group for key in candidates[2]) else None

    def misses(sums: Sums) -> dict[int, tuple[Decimal, Decimal]]:
        pairs = {
            index: (stated, sums.get((index, group), ZERO))
            for index, stated in tally.counts.items()
            if stated is not None
        }
        return {index: (a, b) for index, (a, b) in pairs.items() if abs(a - b) > TOLERANCE}

    missed = min(map(misses, candidates), key=len)
    place = table.place(tally.row)
    if not missed:
        remarks.notes.append(
            Message("{place} holds totals. They match the rows, and are not counted.", place=place)
        )
    elif tally.kind is RowKind.UNNAMED:
        return False
    else:
        remarks.warnings += [
            Message(
                "{place}: the total is {stated}, but the rows add up to {added}. "
                "The rows were used.",
                place=table.place(tally.row, column),
                stated=figure(missed[column.index][0]),
                added=figure(missed[column.index][1]),
            )
            for column in table.columns
            if column.index in missed
        ]
    return True
