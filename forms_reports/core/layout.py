"""A form as rows and cells. The page, the PDF and the workbook are all drawn from this."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from aer.core.decimals import NOT_SET, figure, round_to, trimmed
from aer.core.weights import TRACE_PLACES, pounds_text
from forms_reports.core.wording import RATE_NOT_SET, fee_text

Value = Decimal | int | str | None


class Cell(NamedTuple):
    """`text` is printed, and `value` goes to a spreadsheet. `working` names its explanation.

    `note` is printed in small type; a spreadsheet gives its parts, `extras`, columns of their own.
    A page shows `brief` in place of `text`, where there is one.
    """

    text: str = ""
    value: Value = None
    is_figure: bool = False
    working: str = ""
    note: str = ""
    extras: tuple[Value, ...] = ()
    span: int = 1
    brief: str = ""


@dataclass(frozen=True)
class Column:
    """`letter` is the district's. On paper, spare width is shared out by `stretch`."""

    heading: str
    letter: str = ""
    is_figure: bool = False
    stretch: int = 1
    extras: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return f"{self.heading} ({self.letter})" if self.letter else self.heading


@dataclass(frozen=True)
class Row:
    """The first cell names the row."""

    cells: Sequence[Cell]
    is_total: bool = False


@dataclass(frozen=True)
class FormTable:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    if_empty: str = ""


@dataclass(frozen=True)
class Fields:
    """Labeled boxes, under a statement that they answer to if there is a `preamble`."""

    title: str
    lines: Sequence[Sequence[tuple[str, str]]]
    preamble: str = ""

    @property
    def entries(self) -> list[tuple[str, str]]:
        return [entry for line in self.lines for entry in line]


@dataclass(frozen=True)
class Form:
    name: str
    title: str
    tables: Sequence[FormTable] = ()
    fields: Sequence[Fields] = ()
    notes: Sequence[str] = ()
    is_wide: bool = False


BLANK = Cell()


def words(text: str, note: str = "", span: int = 1) -> Cell:
    return Cell(text, text, note=note, extras=(note,) if note else (), span=span)


def number(value: Decimal | int | None, places: int | None = None, working: str = "") -> Cell:
    if value is None:
        return Cell(NOT_SET, NOT_SET, is_figure=True, working=working)
    shown = trimmed(Decimal(value)) if places is None else round_to(Decimal(value), places)
    return Cell(f"{shown:,f}", shown, is_figure=True, working=working)


def toxic_pounds(pounds: Decimal | None, working: str = "") -> Cell:
    """Paper keeps as many of the six places as are not zero, so that the forms add up."""
    cell = number(pounds, TRACE_PLACES, working)
    if pounds is None:
        return cell
    return cell._replace(text=figure(round_to(pounds, TRACE_PLACES)), brief=pounds_text(pounds))


def money(amount: Decimal | None, working: str = "", note: str = "") -> Cell:
    """None is an amount that waits for a rate."""
    value = RATE_NOT_SET if amount is None else round_to(amount, 2)
    return Cell(fee_text(amount), value, True, working, note, (note,) if note else ())


def sum_of_fees(amount: Decimal, is_complete: bool, working: str) -> Cell:
    """A sum that lacks a rate is marked as a minimum, and never reads as a bare $0.00."""
    if is_complete or amount <= 0:
        return money(amount if is_complete else None, working)
    return money(amount, working)._replace(text=fee_text(amount, False), extras=("at least",))
