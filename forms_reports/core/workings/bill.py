"""The numbered lines of Form S."""

from collections.abc import Iterator

from aer.core.decimals import dollars, percent
from aer.core.messages import Message, counted
from forms_reports.core.lines import FeeLine, fee_lines, unnumbered_lines
from forms_reports.core.printout import Printout
from forms_reports.core.statement import Statement
from forms_reports.core.surcharges import Surcharge
from forms_reports.core.wording import day_text, fee_text, joined, missing_rates_note
from forms_reports.core.workings.fees import TO_THE_CENT
from forms_reports.core.workings.parts import ADDS_ROUNDED, Input, NoSuchFigure, Working, equation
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
            inputs.append(
                Input(taken_off[0], dollars(taken_off[1]), note=Message("As on the account."))
            )
            terms = joined([terms, inputs[-1].text], " − ")
        formula = [equation(terms, line.text)]
    elif line.number in (1, 2):
        inputs = list(_criteria_fees(statement) if line.number == 1 else _toxic_fees(statement))
        formula = sum_formula(inputs, line.text)
    elif line.number == 7:
        inputs, rounding = list(_surcharge_inputs(statement, lines[3])), TO_THE_CENT
        formula = list(_surcharge_formula(statement, line))
    else:
        inputs = [
            Input(Message("Installments"), line.text, note=Message("As recorded for this report."))
        ]
        formula, rounding = (
            [Message("What was paid ahead of the report comes off its fee.")],
            Message("None."),
        )
    if not line.is_complete:
        formula.append(missing_rates_note(statement))
    elif line.amount < 0:
        formula.append(Message("An amount below zero is a credit."))
    title = Message(
        "Form S, line {number}: {name}", number=line.number, name=line.short_label or line.label
    )
    return Working(title, line.text, "S", inputs, formula, rounding)


def amount_enclosed(printout: Printout) -> Working:
    signature = printout.signature
    if signature is None or signature.amount_enclosed is None:
        raise NoSuchFigure("enclosed")
    amount = dollars(signature.amount_enclosed)
    return Working(
        title=Message("Form S, line 9: Amount enclosed"),
        result=amount,
        form="S",
        inputs=[
            Input(Message("Amount enclosed"), amount, note=Message("As entered by the signer."))
        ],
        formula=[Message("It counts as paid once the district has recorded the payment.")],
    )


def _criteria_fees(statement: Statement) -> Iterator[Input]:
    for line in statement.criteria_fees:
        yield Input(line.pollutant.name, fee_text(line.fee), f"fee.{line.key}")


def _toxic_fees(statement: Statement) -> Iterator[Input]:
    for line in statement.toxic_fees:
        yield Input(line.pollutant.name, fee_text(line.fee), f"toxic.{line.key}")
    if flat := statement.flat_toxic_fees:
        yield Input(Message("Base fee"), fee_text(flat.base_fee), "flat.base")
        yield Input(Message("Device fees"), fee_text(flat.device_fees), "flat.devices")


def _surcharge_inputs(statement: Statement, fee: FeeLine) -> Iterator[Input]:
    year, rules, filed = (
        statement.year,
        statement.schedule.surcharges,
        statement.report.submitted_on,
    )
    yield Input(fee.title, fee.text, fee.working)
    yield Input(Message("Due date"), year.due_text, citation=year.citation)
    yield Input(
        Message("Filing date"),
        day_text(filed) if filed else Message("taken as on time"),
        note=Message(
            "In Pacific time. Until a report is first signed, the site uses today's date."
        ),
    )
    steps = joined(
        Message("{share} from day {day}", share=percent(step.share), day=step.from_day)
        for step in rules.late
    )
    share = percent(statement.bill.late.share)
    yield Input(
        Message("Surcharge for filing late"),
        share,
        citation=rules.citation,
        note=joined([steps, "."], ""),
    )
    rule = Message(
        "Within {amendment_days} days of the due date, an amendment that raises the "
        "fee adds nothing if {amendment_paid_share} of the new fee had been paid, and "
        "else {amendment_share} of what it adds and is unpaid. Later, it adds "
        "{late_amendment_share}.",
        amendment_days=rules.amendment_days,
        amendment_paid_share=percent(rules.amendment_paid_share),
        amendment_share=percent(rules.amendment_share),
        late_amendment_share=percent(rules.late_amendment_share),
    )
    for position, part in enumerate(statement.bill.amendments, start=1):
        label = Message("Surcharge for amendment {position}", position=position)
        yield Input(label, percent(part.share), citation=rules.citation, note=rule)


def _surcharge_formula(statement: Statement, line: FeeLine) -> Iterator[str]:
    bill = statement.bill
    if bill.late.days_late:
        base = Message("the fee first filed, less what came by the due date")
        charge = _charge(bill.late, base, bill.complete)
        yield Message("Filed {charge}", charge=charge)
    else:
        yield Message("Filing on or before the due date adds nothing.")
    for position, part in enumerate(bill.amendments, start=1):
        if part.share:
            charge = _charge(part, Message("what it added, unpaid"), bill.complete)
            yield Message("Amendment {position}, {charge}", position=position, charge=charge)
        else:
            yield Message("Amendment {position} adds nothing.", position=position)
    if bill.waived:
        yield Message("Waived by the district: {waived}", waived=dollars(bill.waived))
    if bill.amendments or bill.waived:
        yield Message("Together: {text}", text=line.text)


def _charge(part: Surcharge, base: str, is_complete: bool) -> str:
    return counted(
        "{count} day after the due date: {share} × {base} ({what}) = {amount}",
        "{count} days after the due date: {share} × {base} ({what}) = {amount}",
        part.days_late,
        share=percent(part.share),
        base=fee_text(part.base, is_complete),
        what=base,
        amount=fee_text(part.amount, is_complete),
    )
