"""The same report under each manure practice, with and without best management practices."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from aer.core.decimals import HUNDRED, ZERO
from emissions.core.editions import Practice
from emissions.core.herd import Herd, with_herd
from forms_reports.core.layout import BLANK, Cell, Column, Row, Table, money, number, words
from forms_reports.core.statement import Statement, build_statement
from forms_reports.core.summary import fee_cell, pounds_cell

_COLUMNS = (
    Column("Where all the manure goes"),
    Column("Best management practices"),
    Column("Organic gases (VOC), tons", is_figure=True),
    Column("Particulate matter (PM), tons", is_figure=True),
    Column("Ammonia, lb", is_figure=True),
    Column("Fee", is_figure=True, extras=("Note on the fee",)),
    Column("Change in the fee", is_figure=True),
)


@dataclass(frozen=True)
class Alternative:
    practice: Practice
    bmp: bool
    statement: Statement


def alternatives(statement: Statement) -> list[Alternative]:
    """None for a report with no animals. Equipment and own factors stay as they are."""
    results = (row.result for row in statement.rows)
    if not any(r.activity and r.activity.counts_animals and r.process.throughput for r in results):
        return []
    return [
        Alternative(practice, bmp, _under(statement, practice, bmp))
        for practice in statement.edition.practices
        for bmp in (False, True)
    ]


def has_own_controls(statement: Statement) -> bool:
    """Whether some livestock row takes no control from a practice, and so never changes."""
    return any(
        entry.control is not None or (entry.controlled and entry.factor is not None)
        for row in statement.rows
        if row.result.activity and row.result.activity.is_livestock
        for entry in row.result.process.pollutants
    )


def comparison_table(statement: Statement, others: Sequence[Alternative]) -> Table:
    rows = [Row([words("As in this report", span=2), *_figures(statement), BLANK], is_total=True)]
    rows += [
        Row(
            [
                words(other.practice.name),
                words("Yes" if other.bmp else "No"),
                *_figures(other.statement),
                _difference(statement, other.statement),
            ]
        )
        for other in others
    ]
    return Table("Emissions and fee under each practice", _COLUMNS, rows)


def _under(statement: Statement, practice: Practice, bmp: bool) -> Statement:
    herd = Herd(counts={}, disposal={practice.key: HUNDRED}, bmp=bmp)
    report = with_herd(statement.report, herd, statement.edition)
    return build_statement(report, statement.year, statement.edition, statement.schedule)


def _figures(statement: Statement) -> list[Cell]:
    return [
        number(statement.tons("VOC"), 2),
        number(statement.tons("PM"), 2),
        pounds_cell(statement.pounds.get("NH3", ZERO)),
        fee_cell(statement),
    ]


def _difference(reported: Statement, other: Statement) -> Cell:
    if not (reported.bill.complete and other.bill.complete):
        return Cell("not known", "not known", is_figure=True)
    change = other.bill.total - reported.bill.total
    cell = money(change)
    return replace(cell, text=f"+{cell.text}") if change > 0 else cell
