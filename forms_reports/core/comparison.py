"""The same report under each manure practice, with and without best management practices."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from aer.core.decimals import HUNDRED, ZERO
from aer.core.messages import Message
from emissions.core.editions import Practice
from emissions.core.herd import with_practices
from forms_reports.core.layout import (
    BLANK,
    Cell,
    Column,
    FormTable,
    Row,
    money,
    number,
    sum_of_fees,
    words,
)
from forms_reports.core.statement import Statement, build_statement
from forms_reports.core.summary import pounds_cell

_COLUMNS = (
    Column(Message("Where all the manure goes")),
    Column(Message("Best management practices")),
    Column(Message("Organic gases (VOC), tons"), is_figure=True),
    Column(Message("Particulate matter (PM), tons"), is_figure=True),
    Column(Message("Ammonia, lb"), is_figure=True),
    Column(Message("Fee"), is_figure=True, extras=(Message("Note on the fee"),)),
    Column(Message("Change in the fee"), is_figure=True),
)


@dataclass(frozen=True)
class Outcome:
    """`fee` is line 3 of Form S, which adds only the lines that have rates."""

    pounds: dict[str, Decimal]
    voc_tons: Decimal
    pm_tons: Decimal
    fee: Decimal
    is_priced: bool

    @classmethod
    def of(cls, statement: Statement, pm_from: Statement | None = None) -> "Outcome":
        """With `pm_from`, particulate matter and its line of the fee are that statement's."""
        dust = pm_from or statement
        own_pm_fee, pm_fee = _pm_fee(statement), _pm_fee(dust)
        return cls(
            pounds={key: statement.pounds.get(key, ZERO) for key in ("VOC", "NH3")}
            | {"PM": dust.pounds.get("PM", ZERO)},
            voc_tons=statement.tons("VOC"),
            pm_tons=dust.tons("PM"),
            fee=statement.bill.total - (own_pm_fee or ZERO) + (pm_fee or ZERO),
            is_priced=pm_fee is not None and set(statement.bill.missing) <= {"PM"},
        )


@dataclass(frozen=True)
class Alternative:
    practice: Practice
    bmp: bool
    outcome: Outcome


def alternatives(statement: Statement) -> list[Alternative]:
    """None for a report with no animals. Equipment and own factors stay as they are."""
    results, practices = statement.results, statement.edition.practices
    has_animals = any(
        r.activity and r.activity.counts_animals and r.process.throughput for r in results
    )
    if not (has_animals and practices):
        return []
    # BMP change nothing but PM, and no manure practice changes PM, so one statement serves.
    with_bmp = _under(statement, practices[0], bmp=True)
    without_bmp = [(practice, _under(statement, practice, bmp=False)) for practice in practices]
    return [
        Alternative(practice, bmp, Outcome.of(other, pm_from=with_bmp if bmp else None))
        for practice, other in without_bmp
        for bmp in (False, True)
    ]


def has_own_controls(statement: Statement) -> bool:
    """Whether some livestock row takes no control from a practice, and so never changes."""
    return any(
        entry.control is not None or (entry.controlled and entry.factor is not None)
        for result in statement.results
        if result.activity and result.activity.is_livestock
        for entry in result.process.pollutants
    )


def comparison_table(statement: Statement, others: Sequence[Alternative]) -> FormTable:
    reported = Outcome.of(statement)
    rows = [
        Row(
            [words(Message("As in this report"), span=2), *_figures(reported), BLANK], is_total=True
        )
    ]
    rows += [
        Row(
            [
                words(Message(other.practice.name)),
                words(Message("Yes") if other.bmp else Message("No")),
                *_figures(other.outcome),
                _difference(reported, other.outcome),
            ]
        )
        for other in others
    ]
    return FormTable(Message("Emissions and fee under each practice"), _COLUMNS, rows)


def _under(statement: Statement, practice: Practice, bmp: bool) -> Statement:
    year, edition = statement.year, statement.edition
    report = with_practices(statement.report, {practice.key: HUNDRED}, bmp, edition)
    return build_statement(report, year, edition, statement.schedule)


def _pm_fee(statement: Statement) -> Decimal | None:
    return next(line.fee for line in statement.criteria_fees if line.key == "PM")


def _figures(outcome: Outcome) -> list[Cell]:
    return [
        number(outcome.voc_tons, 2),
        number(outcome.pm_tons, 2),
        pounds_cell(outcome.pounds["NH3"]),
        sum_of_fees(outcome.fee, outcome.is_priced, working=""),
    ]


def _difference(reported: Outcome, other: Outcome) -> Cell:
    if not (reported.is_priced and other.is_priced):
        return Cell(Message("not known"), Message("not known"), is_figure=True)
    change = other.fee - reported.fee
    cell = money(change)
    return cell._replace(text=f"+{cell.text}") if change > 0 else cell
