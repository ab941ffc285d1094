"""A bank's or a lockbox's file, as a list of checks. Any fault refuses the whole file."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import TypeVar

from aer.core.decimals import dollars, places_in, round_to, total
from aer.core.errors import BadInput
from billing.core.bank_columns import Column, columns_in, names_day_of_deposit, places_read
from billing.core.checks import LONGEST_TEXT, Check, Stub, checks_of, counted_once, repeated_amounts
from billing.core.marks import is_flag, is_not_banked, is_taken_back, warning_in
from herds.core.cells import (
    NumberStyle,
    has_value,
    read_date,
    read_id,
    read_words,
    writes_day_first,
)
from herds.core.files import read_grids
from herds.core.files.survey import UNCALCULATED
from herds.core.grids import Cell, Grid

MOST_CHECKS = 20_000
MOST_PROBLEMS = 20
ROWS_ABOVE_HEADINGS = 50
EARLIEST = date(2000, 1, 1)

_MONEY = (Column.AMOUNT, Column.PAID, Column.DEBIT)
_TOTAL = re.compile(
    r"((grand|batch|deposit|file|control|daily|lockbox|net|sub)( ?#?[0-9]+)?[ -]?)?(totals?|sum)"
    r"( (amount|deposits?|deposited|checks|credits|for .*|of .*))?( ?\(.*\))?\W*",
    re.IGNORECASE,
)
_BALANCE = re.compile(
    r"((beginning|opening|starting|ending|closing)( ledger)? balance|balance (brought )?forward)"
    r"( as of .*)?\W*",
    re.IGNORECASE,
)
_NEGATIVE = re.compile(r"\((.*)\)|[-−–](.*)|(.*)(?:[-−–]|DR)", re.IGNORECASE)
_CHECK_IN_WORDS = re.compile(r"\b(?:check|cheque|chk|ck)\.? ?(?:no\.?|#)? ?([0-9]{1,12})\b", re.I)
_IN_CENTS = re.compile(r"(?<!and )(?<![a-z])(cents|pennies|implied)(?![a-z])", re.IGNORECASE)
_LABELLED = re.compile(r"(?:([^:0-9]+): *|([^:0-9]+ date) +)(.*)", re.IGNORECASE)
_DIGITS = re.compile(r"""[+="]*([0-9]+)"?""")

Value = TypeVar("Value")


@dataclass
class BankFile:
    """`states_total` is whether it has a total of its own, which its checks have then met."""

    checks: list[Check] = field(default_factory=list)
    states_total: bool = False
    ignored_columns: list[str] = field(default_factory=list)

    @property
    def total(self) -> Decimal:
        return total(check.amount for check in self.checks)


def read_bank_file(content: bytes, today: date) -> BankFile:
    grids = [grid for grid in read_grids(content) if not grid.hidden]
    tops = [(grid, top) for grid in grids if (top := _row_of_headings(grid)) is not None]
    if not tops:
        raise BadInput(
            "No row of headings was found. The file needs a column headed Amount, and at least "
            "one headed Check number, Reference, Facility ID or Payer."
        )
    file, problems = BankFile(), list[str]()
    for grid, top in tops:
        problems += _Sheet(grid, top, today, is_named=len(tops) > 1).read_into(file)
    if (more := len(problems) - MOST_PROBLEMS) > 0:
        problems[MOST_PROBLEMS:] = [f"There are {more:,} more problems."]
    if problems:
        raise BadInput(*problems)
    if not file.checks:
        raise BadInput("The file has headings, but no checks.")
    if len(file.checks) > MOST_CHECKS:
        raise BadInput(f"The file has more than {MOST_CHECKS:,} checks. Split it.")
    return file


def _row_of_headings(grid: Grid) -> int | None:
    naming = {Column.CHECK, Column.REFERENCE, Column.FACILITY, Column.PAYER}
    known = {
        number: len(columns)
        for number, row in enumerate(grid.rows[:ROWS_ABOVE_HEADINGS])
        if Column.AMOUNT in (columns := columns_in(row)) and naming & columns.keys()
    }
    return max(known, key=known.__getitem__, default=None)


class _Sheet:
    def __init__(self, grid: Grid, top: int, today: date, is_named: bool) -> None:
        self.rows, self.top, self.today = grid.rows, top, today
        self.name, self.is_text = grid.name if is_named else "", bool(grid.delimiter)
        self.headings = grid.rows[top]
        self.columns = columns_in(self.headings)
        body = grid.rows[top + 1 :]
        amounts = (_unsigned(self._cell(row, Column.AMOUNT))[0] for row in body)
        self.style = NumberStyle.of(amounts, (), grid.delimiter)
        self.day_first = writes_day_first(self._cell(row, Column.DATE) for row in body)
        money = (self._cell(self.headings, each) for each in _MONEY)
        self.says_cents = any(_IN_CENTS.search(str(heading)) for heading in money)
        days = {day for row in grid.rows[:top] for day in self._days_stated(row)}
        self.stated_day = days.pop() if len(days) == 1 else None

    def read_into(self, file: BankFile) -> Iterator[str]:
        """Yields the problems."""
        if len(places := self.columns[Column.AMOUNT]) > 1:
            names = " and ".join(f"“{str(self.headings[place])[:40]}”" for place in places)
            yield (
                f"{self._place(self.top)}: {names} could each be the amount. Keep the one that "
                "the payer paid, and rename or delete the rest."
            )
            return
        stubs: list[Stub] = []
        totals = list(self._totals_above())
        is_sound = True
        for number, row in enumerate(self.rows[self.top + 1 :], self.top + 1):
            try:
                if self._is_remark(row):
                    for day in self._days_stated(row):  # The next batch's.
                        self.stated_day = day
                    continue
                if self._is_total(row):
                    totals += [(number, stated) for stated in self._stated(row)]
                elif (stub := self._stub(number, row, stubs[-1] if stubs else None)).check.amount:
                    stubs.append(stub)
            except ValueError as error:
                is_sound = False
                yield f"{self._place(number)}: {error}."
        checks = list(checks_of(stubs, repeats_whole=Column.WHOLE in self.columns))
        if is_sound and (unmet := list(self._unmet(totals, checks))):
            checks = counted_once(checks, repeated_amounts(checks))
            if any(self._unmet(totals, checks)):
                yield from unmet
        file.checks += checks
        file.states_total |= bool(totals)
        file.ignored_columns += [
            name for name in self._ignored_columns() if name not in file.ignored_columns
        ]

    def _ignored_columns(self) -> Iterator[str]:
        read = places_read(self.columns)
        for place, heading in enumerate(self.headings):
            if place not in read and has_value(heading) and not is_flag(heading):
                yield str(heading)[:40]

    def _days_stated(self, row: list[Cell]) -> Iterator[date | None]:
        """As in "Deposit date: 6/2/2026". None stands for a span of days, or an impossible one."""
        parts = [part for cell in row for part in _label_and_value(cell) if part != ""]
        for place, (label, value) in enumerate(pairwise(parts)):
            if row != self.headings and names_day_of_deposit(label):
                following = (each for each in parts[place + 2 :] if each not in ("to", "-"))
                yield None if self._as_day(next(following, "")) else self._as_day(value)

    def _as_day(self, cell: Cell) -> date | None:
        with suppress(ValueError):
            day = read_date(cell, writes_day_first([cell]))
            return day if day and EARLIEST <= day <= self.today else None
        return None

    def _unmet(self, totals: list[tuple[int, Decimal]], checks: list[Check]) -> Iterator[str]:
        """A total is of the sheet, of its credits, or of the checks since the total before."""
        whole, start = total(check.amount for check in checks), 0
        deposited = total(check.amount for check in checks if check.amount > 0)
        for number, stated in totals:
            end = bisect_right(checks, number, key=lambda check: check.row)
            part = total(check.amount for check in checks[start:end]) if end > start else whole
            if stated not in (whole, deposited, part):
                yield (
                    f"{self._place(number)}: the total is {dollars(stated)}, but the checks add "
                    f"up to {dollars(part)}. A row may be missing or changed: get the file again."
                )
            start = end

    def _totals_above(self) -> Iterator[tuple[int, Decimal]]:
        for number, row in enumerate(self.rows[: self.top]):
            cells = [cell for cell in row if cell != ""]
            parts = str(cells[0]).split(":") if len(cells) == 1 else cells
            for label, value in zip(parts, parts[1:], strict=False):  # noqa: RUF007
                if _TOTAL.fullmatch(str(label)) and "checks" not in str(label).casefold():
                    with suppress(ValueError):
                        if (amount := self._money(value)) is not None:
                            yield number, amount

    def _is_remark(self, row: list[Cell]) -> bool:
        """A blank row, the headings again, the account's balance, or a note with no amount."""
        if row == self.headings or not any(map(has_value, row)):
            return True
        says_balance = any(_BALANCE.fullmatch(cell) for cell in row if isinstance(cell, str))
        if says_balance and not has_value(self._cell(row, Column.CHECK)):
            return True
        if any(has_value(self._cell(row, column)) for column in _MONEY):
            words = [str(cell) for cell in row if cell != ""]
            return len(words) == 1 and len(re.findall(r"[^\W\d]{2,}", words[0])) > 1
        day, number = (str(self._cell(row, column)) for column in (Column.DATE, Column.CHECK))
        return sum(map(has_value, row)) == 1 or not (number.isdigit() or day[:1].isdigit())

    def _is_total(self, row: list[Cell]) -> bool:
        """It says so, or it has nothing but an amount."""
        is_labelled = any(_TOTAL.fullmatch(cell) for cell in row if isinstance(cell, str))
        return sum(map(has_value, row)) == 1 or (
            is_labelled
            and not (str(self._cell(row, Column.CHECK)).isdigit() and sum(map(has_value, row)) > 3)
        )

    def _stated(self, row: list[Cell]) -> list[Decimal]:
        """A formula that was saved without its result states nothing."""
        amounts = () if UNCALCULATED in row else (self._paid(row), self._amount(row))
        return [amount for amount in amounts if amount is not None][:1]

    def _stub(self, number: int, row: list[Cell], above: Stub | None) -> Stub:
        if self.is_text and any(map(has_value, row[len(self.headings) :])):
            raise ValueError("it has more cells than there are headings. Put quotes around commas")
        paid, amount = self._paid(row), self._amount(row)
        if (amount := amount if paid is None else amount or paid) is None:
            raise ValueError("the amount is missing")
        kinds = self._texts(row, Column.KIND)
        if any(map(is_taken_back, kinds)):
            amount, paid = -abs(amount), paid and -abs(paid)
        elif amount and (status := next(filter(is_not_banked, kinds), None)):
            raise ValueError(
                f"it is marked “{status[:40]}”, so its money is not in the bank. Take the row out"
            )
        reference = " ".join(self._texts(row, Column.REFERENCE))[:LONGEST_TEXT]
        district_id = self._read(row, Column.FACILITY, read_id)
        warning = warning_in(self._worded_cells(row), is_negative=amount < 0)
        if above and paid is None and self._goes_on(row):
            bill = replace(above.check, reference=reference, district_id=district_id)
            warning = warning or bill.warning
            return Stub(replace(bill, row=number + 1, amount=amount, warning=warning), None)
        in_words = _CHECK_IN_WORDS.search(reference)
        check = Check(
            row=number + 1,
            sheet=self.name,
            amount=amount,
            received_on=self._read(row, Column.DATE, self._day),
            check_number=self._read(row, Column.CHECK, read_id)
            or (in_words[1] if in_words else ""),
            reference=reference,
            district_id=district_id,
            payer=self._read(row, Column.PAYER, lambda cell: read_words(cell, LONGEST_TEXT)),
            warning=warning,
        )
        return Stub(check, paid)

    def _worded_cells(self, row: list[Cell]) -> Iterator[tuple[Cell, Cell]]:
        """With their headings. A bank may put its warning in any column, or past the last."""
        for place, cell in enumerate(row):
            if place not in self.columns[Column.AMOUNT]:
                yield self.headings[place] if place < len(self.headings) else "", cell

    def _goes_on(self, row: list[Cell]) -> bool:
        """It is one more bill that the check above it pays."""
        return self.columns.keys() >= {Column.WHOLE, Column.CHECK} and not any(
            has_value(self._cell(row, column))
            for column in (Column.DATE, Column.CHECK, Column.PAYER, Column.DEBIT)
        )

    def _paid(self, row: list[Cell]) -> Decimal | None:
        if self.columns.get(Column.PAID) == self.columns[Column.AMOUNT]:
            return self._amount(row)
        return self._read(row, Column.PAID, self._money)

    def _amount(self, row: list[Cell]) -> Decimal | None:
        credit, debit = (
            self._read(row, each, self._money) for each in (Column.AMOUNT, Column.DEBIT)
        )
        return (credit or 0) - abs(debit) if debit else credit

    def _money(self, cell: Cell) -> Decimal | None:
        unsigned, sign = _unsigned(cell)
        if (amount := self.style.read(unsigned)) is None:
            return None
        digits = _DIGITS.fullmatch(str(unsigned))
        if amount and digits and (self.says_cents or digits[1].startswith("0")):
            raise ValueError(
                f"could be {dollars(amount / 100)} or {dollars(amount)}. Write it in dollars, "
                "with a decimal point"
            )
        if places_in(amount) > 2:
            raise ValueError("has a fraction of a cent")
        return round_to(amount, 2) * sign

    def _day(self, cell: Cell) -> date | None:
        if Column.DATE not in self.columns:
            return self.stated_day
        if (day := read_date(cell, self.day_first)) is None:
            raise ValueError("is missing")
        if not EARLIEST <= day <= self.today:
            raise ValueError("is in the future" if day > self.today else "is too long ago")
        return day

    def _read(self, row: list[Cell], column: Column, reader: Callable[[Cell], Value]) -> Value:
        cell = self._cell(row, column)
        try:
            return reader(cell)
        except ValueError as error:
            shown = f" “{str(cell)[:40]}”" if cell != "" else ""
            raise ValueError(f"the {column}{shown} {error}") from None

    def _texts(self, row: list[Cell], column: Column) -> list[str]:
        cells = (row[place] for place in self.columns.get(column, ()) if place < len(row))
        return [str(cell) for cell in cells if has_value(cell)]

    def _cell(self, row: list[Cell], column: Column) -> Cell:
        place = self.columns.get(column, [len(row)])[0]
        return row[place] if place < len(row) else ""

    def _place(self, number: int) -> str:
        return f"Sheet “{self.name}”, row {number + 1}" if self.name else f"Row {number + 1}"


def _label_and_value(cell: Cell) -> list[Cell]:
    parts = _LABELLED.fullmatch(cell) if isinstance(cell, str) else None
    return [parts[1] or parts[2], parts[3]] if parts else [cell]


def _unsigned(cell: Cell) -> tuple[Cell, int]:
    """Banks write a negative as -$5.00, ($5.00), 5.00- or 5.00 DR."""
    if isinstance(cell, Decimal):
        return abs(cell), -1 if cell < 0 else 1
    if isinstance(cell, date) or not has_value(cell):
        return cell, 1
    text = unicodedata.normalize("NFKC", cell)
    text = re.sub(r"^'|(US)?\$|USD|CR$", "", text, flags=re.IGNORECASE).strip()
    if negative := _NEGATIVE.fullmatch(text):
        return "".join(negative.groups("")).strip(), -1
    return text, 1
