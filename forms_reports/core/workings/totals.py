"""The pounds and tons that add other figures."""

from collections.abc import Sequence

from aer.core.decimals import ZERO, figure
from aer.core.messages import Message
from emissions.core.pollutants import CRITERIA, POLLUTANTS
from forms_reports.core.fees import ToxicFee
from forms_reports.core.pounds import BForm, FormRow
from forms_reports.core.statement import Statement
from forms_reports.core.wording import joined
from forms_reports.core.workings.parts import (
    ADDS_ROUNDED,
    HALF_UP,
    Input,
    NoSuchFigure,
    Working,
    equation,
)

MOST_TERMS_WRITTEN_OUT = 8


def sum_formula(inputs: Sequence[Input], result: str) -> list[str]:
    if not inputs:
        return [Message("There is nothing to add, so it is {result}.", result=result)]
    if len(inputs) == 1:
        return [Message("There is one figure to add, so it is {result}.", result=result)]
    if len(inputs) > MOST_TERMS_WRITTEN_OUT:
        return [
            Message(
                "The sum of these {count} figures is {result}.",
                count=f"{len(inputs):,}",
                result=result,
            )
        ]
    return [equation(joined((term.text for term in inputs), " + "), result)]


def form_pounds(statement: Statement, name: str, key: str) -> Working:
    form = _b_form(statement, name, key)
    inputs, result = _row_inputs(form.rows, key), f"{figure(form.pounds[key], 2)} lb"
    title = Message(
        "{pollutant} on Form {name}, in pounds", pollutant=str(CRITERIA[key]), name=name
    )
    return Working(title, result, name, inputs, sum_formula(inputs, result), ADDS_ROUNDED)


def form_tons(statement: Statement, name: str, key: str) -> Working:
    form = _b_form(statement, name, key)
    pounds, result = (
        f"{figure(form.pounds[key], 2)} lb",
        Message("{tons} tons", tons=figure(form.tons[key], 2)),
    )
    return Working(
        title=Message(
            "{pollutant} on Form {name}, in tons", pollutant=str(CRITERIA[key]), name=name
        ),
        result=result,
        form=name,
        inputs=[Input(Message("Form {name}, line 2", name=name), pounds, f"pounds.{name}.{key}")],
        formula=[equation(f"{pounds} ÷ 2,000", result)],
        rounding=Message("To 2 decimal places; {half_up}.", half_up=HALF_UP),
    )


def summary_tons(statement: Statement, name: str, key: str) -> Working:
    if key not in CRITERIA:
        raise NoSuchFigure(name, key)
    permitted = name == "C"
    inputs = [
        Input(
            Message("Form {name}", name=form.name),
            Message("{tons} tons", tons=figure(form.tons[key], 2)),
            f"tons.{form.name}.{key}",
        )
        for form in statement.b_forms.values()
        if form.permitted == permitted and key in form.tons
    ]
    tons = statement.permitted_tons if permitted else statement.non_permitted_tons
    result = Message("{tons} tons", tons=figure(tons.get(key, ZERO), 2))
    title = (
        Message("{pollutant} from permitted sources", pollutant=str(CRITERIA[key]))
        if permitted
        else Message("{pollutant} from non-permitted sources", pollutant=str(CRITERIA[key]))
    )
    return Working(title, result, name, inputs, sum_formula(inputs, result), ADDS_ROUNDED)


def gross_pounds(statement: Statement, key: str) -> Working:
    line = toxic_line(statement, key)
    inputs, result = _row_inputs(statement.rows, key), f"{figure(line.gross_lb, 6)} lb"
    title = Message("{pollutant}, gross pounds", pollutant=str(line.pollutant))
    return Working(title, result, "TACS", inputs, sum_formula(inputs, result), ADDS_ROUNDED)


def recycling_credit(statement: Statement, key: str) -> Working:
    line = toxic_line(statement, key)
    inputs = [
        Input(
            _row_label(row),
            f"{figure(emission.recycled_lb, 6)} lb",
            note=Message("Entered as recycled."),
        )
        for row, emission in statement.toxic_rows
        if emission.key == key and emission.recycled_lb
    ]
    result = f"{figure(line.credit_lb, 6)} lb"
    formula = [
        Message(
            "The credit adds the pounds recycled on the rows marked for waste credit (provisional)."
        ),
        *sum_formula(inputs, result),
    ]
    rounding = Message("Each row goes to 6 decimal places; {half_up}.", half_up=HALF_UP)
    return Working(
        Message("{pollutant}, recycling credit", pollutant=str(line.pollutant)),
        result,
        "TACS",
        inputs,
        formula,
        rounding,
    )


def net_pounds(statement: Statement, key: str) -> Working:
    line = toxic_line(statement, key)
    gross, credit, net = (
        f"{figure(lb, 6)} lb" for lb in (line.gross_lb, line.credit_lb, line.net_lb)
    )
    formula = f"{gross} − {credit} = {net}"
    if line.credit_lb > line.gross_lb:
        formula = Message("{formula}, since it cannot go below zero", formula=formula)
    return Working(
        title=Message("{pollutant}, net pounds", pollutant=str(line.pollutant)),
        result=billed_pounds(line),
        form="TACS",
        inputs=[
            Input(Message("Gross emissions"), gross, f"gross.{key}"),
            Input(Message("Recycling credit"), credit, f"credit.{key}"),
        ],
        formula=[formula],
        rounding=Message("To the nearest whole pound; {half_up}.", half_up=HALF_UP)
        if line.potency is None
        else Message("None: the three-part fee uses net pounds as they are."),
    )


def billed_pounds(line: ToxicFee) -> str:
    return f"{figure(line.whole_lb) if line.potency is None else figure(line.net_lb, 6)} lb"


def toxic_line(statement: Statement, key: str) -> ToxicFee:
    for line in statement.toxic_fees:
        if line.key == key:
            return line
    raise NoSuchFigure(key)


def _b_form(statement: Statement, name: str, key: str) -> BForm:
    form = statement.b_forms.get(name)
    if form is None or key not in form.pounds:
        raise NoSuchFigure(name, key)
    return form


def _row_label(row: FormRow) -> str:
    return joined([row.reference, row.result.title], ": ")


def _row_inputs(rows: Sequence[FormRow], key: str) -> list[Input]:
    places = POLLUTANTS[key].places
    return [
        Input(
            _row_label(row),
            f"{figure(emission.pounds, places)} lb",
            f"row.{row.result.reference}.{key}",
        )
        for row in rows
        if (emission := row.result.emission(key)) and emission.pounds is not None
    ]
