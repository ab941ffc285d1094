"""Form S: the tons that are billed, and what is due."""

from collections.abc import Iterator

from aer.core.decimals import dollars, percent
from forms_reports.core.fees import CriteriaFee
from forms_reports.core.layout import (
    BLANK,
    Column,
    Form,
    FormTable,
    Row,
    money,
    number,
    sum_of_fees,
    words,
)
from forms_reports.core.ledger import EXTENSION
from forms_reports.core.lines import fee_lines, unnumbered_lines
from forms_reports.core.printout import Printout, Signature
from forms_reports.core.schedules import RULE_301
from forms_reports.core.statement import Statement
from forms_reports.core.surcharges import Surcharge
from forms_reports.core.wording import cited, counted, day_text, joined, missing_rates_note

TITLE = "Fees due summary"

_POLLUTANT_COLUMNS = (
    Column("Pollutant", stretch=6),
    Column("Permitted, from Form C, tons", "a", is_figure=True, stretch=2),
    Column("Non-permitted, from Form CU, tons", "b", is_figure=True, stretch=2),
    Column("From Form CR, tons", "c", is_figure=True),
    Column("Total emissions as billed, tons", "d", is_figure=True, stretch=2),
    Column("Emission fee due", "e", is_figure=True, stretch=3),
)
_LINE_COLUMNS = (
    Column("Line", stretch=10),
    Column("Amount", is_figure=True, extras=("Note on the amount",)),
)


def form_s(printout: Printout) -> Form:
    statement = printout.statement
    pollutants = [_pollutant_row(line) for line in statement.criteria_fees]
    lines = [*_line_rows(statement), _enclosed_row(printout.signature)]
    tables = [
        FormTable("Criteria pollutants", _POLLUTANT_COLUMNS, pollutants),
        FormTable("Fees and payments", _LINE_COLUMNS, lines),
    ]
    return Form("S", TITLE, tables, notes=list(filter(None, _notes(statement))))


def _pollutant_row(line: CriteriaFee) -> Row:
    return Row(
        [
            words(line.pollutant.name),
            number(line.permitted_tons, 2, f"total.C.{line.key}"),
            number(line.non_permitted_tons, 2, f"total.CU.{line.key}"),
            BLANK,
            number(line.billable_tons, 0, f"billed.{line.key}"),
            money(line.fee, f"fee.{line.key}"),
        ]
    )


def _line_rows(statement: Statement) -> Iterator[Row]:
    bill = statement.bill
    unnumbered = unnumbered_lines(statement)
    is_itemized = bool(bill.amendments or bill.waived)
    for line in fee_lines(statement).values():
        if line.number in unnumbered:
            title, taken_off = unnumbered[line.number]
            yield Row([words(title), money(taken_off, line.working)])
        is_credit = line.number in (6, 8) and line.amount < 0 and line.is_complete
        label = line.title + (": a credit" if is_credit else "")
        if line.number == 7 and bill.late.share and not is_itemized:
            label += f": {_terms(bill.late, bill.complete)}"
        amount = sum_of_fees(line.amount, line.is_complete, line.working)
        yield Row([words(label), amount], is_total=line.number in (3, 8))
        if line.number == 7 and is_itemized:
            yield from _surcharge_rows(statement)


def _surcharge_rows(statement: Statement) -> Iterator[Row]:
    bill = statement.bill
    for part in (bill.late, *bill.amendments):
        if part.share:
            cause = "filing late" if part is bill.late else "an amendment that raised the fee"
            label = words(f"Of line 7, for {cause}: {_terms(part, bill.complete)}")
            yield Row([label, sum_of_fees(part.amount, bill.complete, "line.7")])
    if bill.waived:
        yield Row([words("Of line 7, waived by the district"), money(-bill.waived, "line.7")])


def _terms(part: Surcharge, is_complete: bool) -> str:
    when = f"{counted(part.days_late, 'day')} after the due date"
    base = dollars(part.base) if is_complete else "the balance"
    return f"{percent(part.share)} of {base}, {when}"


def _enclosed_row(signature: Signature | None) -> Row:
    label = "9. Amount enclosed"
    if signature is None:
        return Row([words(label), BLANK])
    check, amount = signature.check_number, signature.amount_enclosed
    label += f", check number {check}" if check else ""
    return Row([words(label), BLANK if amount is None else money(amount, "enclosed")])


def _notes(statement: Statement) -> Iterator[str]:
    year, schedule = statement.year, statement.schedule
    yield missing_rates_note(statement)
    basis = "by extension" if year.citation == EXTENSION else year.citation.standing
    filed = statement.report.submitted_on
    known_by = " ID" if statement.report.facility.id else "'s name"
    yield (
        f"Due no later than {year.due_text} ({basis}). "
        + (f"Filing date for the surcharge: {day_text(filed)}. " if filed else "")
        + "On a check, write the reference from the remittance slip or, without one, "
        + f"the facility{known_by} and “{year.key} AER”."
    )
    yield (
        "Column (d) adds (a) to (c) and rounds to a whole ton; under a pollutant's threshold it "
        "is 0 and nothing is due. Methane has no fee. Form CR is for other industries."
    )
    charged = (schedule.scale(line.key) for line in statement.criteria_fees if line.fee)
    sources = dict.fromkeys(cited(scale.citation or schedule.citation) for scale in charged)
    if sources:
        tiers = f"The usual free tons and tier limits are {RULE_301.tiers.citation.standing}."
        yield f"Rates: {joined(sources, '; ')}. {tiers}"
    if statement.bill.surcharge or statement.bill.waived:
        yield f"Surcharges: {cited(schedule.surcharges.citation)}."
