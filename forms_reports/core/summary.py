"""A statement's pounds and fee, gathered by pollutant, by source and by year."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from aer.core.decimals import HUNDRED, ZERO, figure, round_to
from aer.core.messages import Message
from aer.core.weights import pounds_text
from emissions.core.calculation import ProcessResult, pounds_by_pollutant
from emissions.core.pollutants import POLLUTANTS, Pollutant
from emissions.core.report import reference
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
from forms_reports.core.statement import Statement
from forms_reports.core.wording import joined


@dataclass(frozen=True)
class PollutantTotal:
    """The forms give no tons for a toxic, which is billed by the pound."""

    pollutant: Pollutant
    pounds: Decimal
    tons: Decimal | None

    @property
    def pounds_text(self) -> str:
        return pounds_text(self.pounds)


@dataclass(frozen=True)
class YearFigures:
    """An earlier year's draft has pounds, but no statement and so no fee."""

    year: str
    pounds: dict[str, Decimal]
    statement: Statement | None = None
    is_signed: bool = False

    @classmethod
    def of(cls, statement: Statement, is_signed: bool) -> "YearFigures":
        return cls(statement.year.key, statement.pounds, statement, is_signed)

    @property
    def label(self) -> str:
        return self.year if self.is_signed else Message("{year} draft", year=self.year)

    @property
    def is_illustrative(self) -> bool:
        return self.statement is not None and self.statement.schedule.is_illustrative


def pounds_cell(pounds: Decimal | None, working: str = "") -> Cell:
    """Two places, and as many more of a toxic's six as are not zero."""
    if pounds is None:
        return BLANK
    cell = number(pounds, 2 if pounds == round_to(pounds, 2) else None, working)
    return cell._replace(brief=pounds_text(pounds))


def fee_cell(statement: Statement, working: str = "") -> Cell:
    return sum_of_fees(statement.bill.total, statement.bill.complete, working)


def pollutant_totals(statement: Statement) -> list[PollutantTotal]:
    return [
        PollutantTotal(
            POLLUTANTS[key], lb, None if POLLUTANTS[key].is_toxic else statement.tons(key)
        )
        for key, lb in statement.pounds.items()
    ]


def origin_kind(statement: Statement) -> str:
    """A farm with one source learns more from its processes: the cows, heifers and calves."""
    return "process" if len({row.result.source_number for row in statement.rows}) == 1 else "source"


def pounds_by_origin(statement: Statement) -> dict[str, dict[str, Decimal]]:
    sources = {s.number: joined([reference(s), s.name], " ") for s in statement.report.sources}
    by_process = origin_kind(statement) == "process"
    origins: dict[str, list[ProcessResult]] = {}
    for result in sorted(statement.results, key=lambda r: r.source_number):
        process = joined([result.reference, result.title], " ")
        origins.setdefault(process if by_process else sources[result.source_number], []).append(
            result
        )
    return {name: pounds_by_pollutant(results) for name, results in origins.items()}


def pollutants_in(reports: Iterable[Statement | YearFigures]) -> list[Pollutant]:
    keys = {key for report in reports for key in report.pounds}
    return [pollutant for key, pollutant in POLLUTANTS.items() if key in keys]


def pollutant_table(statement: Statement) -> FormTable:
    columns = [
        Column(Message("Pollutant")),
        Column(Message("Pounds"), is_figure=True),
        Column(Message("Tons"), is_figure=True),
        Column(Message("Fee"), is_figure=True, extras=(Message("Note on the fee"),)),
    ]
    fees = {line.key: money(line.fee) for line in statement.criteria_fees}
    fees |= {line.key: money(line.fee) for line in statement.toxic_fees}
    rows = [
        Row(
            [
                words(str(total.pollutant)),
                pounds_cell(total.pounds),
                BLANK if total.tons is None else number(total.tons, 2),
                fees.get(
                    total.pollutant.key, Cell(Message("no fee"), Message("no fee"), is_figure=True)
                ),
            ]
        )
        for total in pollutant_totals(statement)
    ]
    if flat := statement.flat_toxic_fees:
        rows.append(Row([words(Message("Base fee for toxics"), span=3), money(flat.base_fee)]))
        rows.append(
            Row([words(Message("Device fees for toxics"), span=3), money(flat.device_fees)])
        )
    rows.append(Row([words(Message("Total fee"), span=3), fee_cell(statement)], is_total=True))
    return FormTable(Message("By pollutant"), columns, rows)


def origin_table(statement: Statement) -> FormTable:
    pollutants = pollutants_in([statement])
    by_process = origin_kind(statement) == "process"
    columns = [
        Column(Message("Process") if by_process else Message("Source")),
        *(Column(joined([p.name, "lb"]), is_figure=True) for p in pollutants),
    ]

    def row(label: str, pounds: dict[str, Decimal]) -> Row:
        return Row([words(label), *(pounds_cell(pounds.get(p.key)) for p in pollutants)])

    rows = [row(*origin) for origin in pounds_by_origin(statement).items()]
    if len(rows) > 1:
        rows.append(replace(row(Message("Total"), statement.pounds), is_total=True))
    return FormTable(Message("By process") if by_process else Message("By source"), columns, rows)


def year_table(years: Sequence[YearFigures]) -> FormTable:
    """`years` starts with this one and runs back."""
    this, last = years[:2]
    columns = [
        Column(Message("Pollutant")),
        *(
            Column(year.label, is_figure=True, extras=(Message("Note on {name}", name=year.label),))
            for year in years
        ),
        Column(Message("Change since {year}, %", year=last.year), is_figure=True),
    ]
    rows = [
        Row(
            [
                words(joined([str(pollutant), "lb"])),
                *(pounds_cell(year.pounds.get(pollutant.key)) for year in years),
                _change(last.pounds.get(pollutant.key), this.pounds.get(pollutant.key, ZERO)),
            ]
        )
        for pollutant in pollutants_in(years)
    ]
    not_filed = Cell(Message("not filed"), Message("not filed"), is_figure=True)
    fees = [fee_cell(y.statement) if y.statement else not_filed for y in years]
    rows.append(Row([words(Message("Total fee")), *fees, BLANK], is_total=True))
    return FormTable(Message("Beside earlier years"), columns, rows)


def _change(before: Decimal | None, now: Decimal) -> Cell:
    if not before:
        return BLANK
    change = round_to((now - before) / before * HUNDRED, 1) + ZERO  # Adding zero turns -0.0 to 0.0.
    return number(change, 1)._replace(text=f"{'+' if change > 0 else ''}{figure(change, 1)}")
