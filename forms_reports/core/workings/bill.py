"""The numbered lines of Form S."""

from collections.abc import Iterator

from aer.core.decimals import dollars, percent
from forms_reports.core.lines import Line, fee_lines, unnumbered_lines
from forms_reports.core.printout import Printout
from forms_reports.core.statement import Statement
from forms_reports.core.surcharges import Surcharge
from forms_reports.core.wording import counted, day_text, fee_text, joined, missing_rates_note
from forms_reports.core.workings.fees import TO_THE_CENT
from forms_reports.core.workings.parts import ADDS_ROUNDED, Input, NoSuchFigure, Working
from forms_reports.core.workings.totals import sum_formula

# The lines that each of these is made from, and the sign between them.
_MADE_FROM = {3: ((1, 2), " + "), 6: ((3, 4, 5), " − "), 8: ((6, 7), " + ")}


def fee_line(statement: Statement, number: str) -> Working:
    lines = fee_lines(statement)
    line = next((line for line in lines.values() if str(line.number) == number), None)
    if line is None:
        raise NoSuchFigure(number)
    rounding = ADDS_ROUNDED
    if line.number in _MADE_FROM:
        parts, sign = _MADE_FROM[line.number]
        inputs = [Input(lines[n].title, lines[n].text, lines[n].working) for n in parts]
        terms = joined((term.text for term in inputs), sign)
        if taken_off := unnumbered_lines(statement).get(line.number):
            inputs.append(Input(taken_off[0], dollars(taken_off[1]), note="As on the account."))
            terms += f" − {inputs[-1].text}"
        formula = [f"{terms} = {line.text}"]
    elif line.number in (1, 2):
        inputs = list(_criteria_fees(statement) if line.number == 1 else _toxic_fees(statement))
        formula = sum_formula(inputs, line.text)
    elif line.number == 7:
        inputs, rounding = list(_surcharge_inputs(statement, lines[3])), TO_THE_CENT
        formula = list(_surcharge_formula(statement, line))
    else:
        inputs = [Input("Installments", line.text, note="As recorded for this report.")]
        formula, rounding = ["What was paid ahead of the report comes off its fee."], "None."
    if not line.is_complete:
        formula.append(missing_rates_note(statement))
    elif line.amount < 0:
        formula.append("An amount below zero is a credit.")
    title = f"Form S, line {line.number}: {line.label.partition(' (')[0]}"
    return Working(title, line.text, "S", inputs, formula, rounding)


def amount_enclosed(printout: Printout) -> Working:
    signature = printout.signature
    if signature is None or signature.amount_enclosed is None:
        raise NoSuchFigure("enclosed")
    amount = dollars(signature.amount_enclosed)
    return Working(
        title="Form S, line 9: Amount enclosed",
        result=amount,
        form="S",
        inputs=[Input("Amount enclosed", amount, note="As entered by the signer.")],
        formula=["It counts as paid once the district has recorded the payment."],
    )


def _criteria_fees(statement: Statement) -> Iterator[Input]:
    for line in statement.criteria_fees:
        yield Input(line.pollutant.name, fee_text(line.fee), f"fee.{line.key}")


def _toxic_fees(statement: Statement) -> Iterator[Input]:
    for line in statement.toxic_fees:
        yield Input(line.pollutant.name, fee_text(line.fee), f"toxic.{line.key}")
    if flat := statement.flat_toxic_fees:
        yield Input("Base fee", fee_text(flat.base_fee), "flat.base")
        yield Input("Device fees", fee_text(flat.device_fees), "flat.devices")


def _surcharge_inputs(statement: Statement, fee: Line) -> Iterator[Input]:
    year, rules, filed = (
        statement.year,
        statement.schedule.surcharges,
        statement.report.submitted_on,
    )
    yield Input(fee.title, fee.text, fee.working)
    yield Input("Due date", year.due_text, citation=year.citation)
    yield Input(
        "Filing date",
        day_text(filed) if filed else "taken as on time",
        note="In Pacific time. Until a report is first signed, the site uses today's date.",
    )
    steps = joined(f"{percent(step.share)} from day {step.from_day}" for step in rules.late)
    share = percent(statement.bill.late.share)
    yield Input("Surcharge for filing late", share, citation=rules.citation, note=f"{steps}.")
    rule = (
        f"Within {rules.amendment_days} days of the due date, an amendment that raises the fee "
        f"adds nothing if {percent(rules.amendment_paid_share)} of the new fee had been paid, and "
        f"else {percent(rules.amendment_share)} of what it adds and is unpaid. Later, it adds "
        f"{percent(rules.late_amendment_share)}."
    )
    for position, part in enumerate(statement.bill.amendments, start=1):
        label = f"Surcharge for amendment {position}"
        yield Input(label, percent(part.share), citation=rules.citation, note=rule)


def _surcharge_formula(statement: Statement, line: Line) -> Iterator[str]:
    bill = statement.bill
    if bill.late.days_late:
        base = "the fee first filed, less what came by the due date"
        yield f"Filed {_charge(bill.late, base, bill.complete)}"
    else:
        yield "Filing on or before the due date adds nothing."
    for position, part in enumerate(bill.amendments, start=1):
        if part.share:
            yield f"Amendment {position}, {_charge(part, 'what it added, unpaid', bill.complete)}"
        else:
            yield f"Amendment {position} adds nothing."
    if bill.waived:
        yield f"Waived by the district: {dollars(bill.waived)}"
    if bill.amendments or bill.waived:
        yield f"Together: {line.text}"


def _charge(part: Surcharge, base: str, is_complete: bool) -> str:
    return (
        f"{counted(part.days_late, 'day')} after the due date: {percent(part.share)} × "
        f"{fee_text(part.base, is_complete)} ({base}) = {fee_text(part.amount, is_complete)}"
    )
