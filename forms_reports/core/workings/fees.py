"""The fee for one pollutant."""

from collections.abc import Iterator
from functools import reduce

from aer.core.decimals import NOT_SET, figure
from aer.core.messages import Message, counted
from emissions.core.pollutants import POLLUTANTS
from forms_reports.core.fees import CriteriaFee, TierCharge
from forms_reports.core.schedules import RULE_301, Schedule
from forms_reports.core.statement import Statement
from forms_reports.core.wording import fee_text, joined, rate_text
from forms_reports.core.workings.parts import HALF_UP, Input, NoSuchFigure, Working, equation
from forms_reports.core.workings.totals import billed_pounds, toxic_line

TO_THE_CENT = Message("To the cent; {half_up}.", half_up=HALF_UP)
WAITING = Message("A rate is not set, so this fee is not known yet. It is not zero.")
THREE_PARTS = Message("This is one part of the three-part toxics fee, whose method is provisional.")


def billed_tons(statement: Statement, key: str) -> Working:
    line = _criteria_line(statement, key)
    permitted, others = (
        Message("{tons} tons", tons=figure(t, 2))
        for t in (line.permitted_tons, line.non_permitted_tons)
    )
    is_over = line.tons >= line.threshold_tons
    return Working(
        title=Message("{pollutant}, tons as billed", pollutant=str(line.pollutant)),
        result=_tons_billed(line),
        form="S",
        inputs=[
            Input(Message("Form C, line 7"), permitted, f"total.C.{key}"),
            Input(Message("Form CU, line 7"), others, f"total.CU.{key}"),
            _threshold(line, statement.schedule),
        ],
        formula=[
            equation(
                joined([permitted, others], " + "),
                Message("{tons} tons", tons=figure(line.tons, 2)),
            ),
            Message("That is at or over the threshold, so it is billed.")
            if is_over
            else Message("That is under the threshold, so it is billed as 0 tons."),
        ],
        rounding=Message("To a whole ton; {half_up}.", half_up=HALF_UP)
        if is_over
        else Message("None: the threshold is tested before any rounding to whole tons."),
    )


def criteria_fee(statement: Statement, key: str) -> Working:
    line, schedule = _criteria_line(statement, key), statement.schedule
    inputs = [Input(Message("Tons as billed"), _tons_billed(line), f"billed.{key}")]
    if line.billable_tons:
        inputs += _tier_inputs(line, schedule)
        formula: list[str] = [
            Message("Each ton after the free ones pays the rate of the tier that it falls in.")
        ]
        formula += [
            joined(
                [
                    _tons_of(charge),
                    f"{charge.tons:,} × {rate_text(charge.rate)} = {rate_text(charge.amount)}",
                ],
                ": ",
            )
            for charge in line.charges
            if charge.rate is not None
        ]
        formula.append(
            WAITING if line.fee is None else Message("The fee is {fee}.", fee=fee_text(line.fee))
        )
    else:
        inputs.append(_threshold(line, schedule))
        formula = [Message("No tons are billed, so nothing is due, whatever the rate.")]
    title = Message("Fee for {name}", name=line.pollutant.name.lower())
    return Working(title, fee_text(line.fee), "S", inputs, formula, TO_THE_CENT)


def toxic_fee(statement: Statement, key: str) -> Working:
    line, schedule = toxic_line(statement, key), statement.schedule
    citation = schedule.toxic_rate(key).citation or schedule.citation
    terms = [billed_pounds(line), rate_text(line.rate)]
    inputs = [Input(Message("Net emissions"), terms[0], f"net.{key}")]
    if line.threshold_lb is not None:
        inputs.append(
            Input(Message("Threshold"), f"{figure(line.threshold_lb)} lb", citation=citation)
        )
    if line.potency is not None:
        terms.insert(1, figure(line.potency))
        inputs.append(Input(Message("Potency weight"), terms[1], citation=citation))
        citation = schedule.citation
    inputs.append(
        Input(
            Message("Rate per pound"), terms[-1], citation=None if line.rate is None else citation
        )
    )
    if not line.billed:
        formula: list[str] = [
            Message("The net pounds are under the threshold, so nothing is due.")
            if line.threshold_lb
            else Message("The net pounds come to zero, so nothing is due.")
        ]
    else:
        product = f"{joined(terms, ' × ')} = {fee_text(line.fee)}"
        formula = [WAITING if line.fee is None else product]
    if line.potency is not None:
        formula.append(THREE_PARTS)
    title = Message("Fee for {name}", name=line.pollutant.name.lower())
    return Working(title, fee_text(line.fee), "TACS", inputs, formula, TO_THE_CENT)


def flat_fee(statement: Statement, part: str) -> Working:
    flat = statement.flat_toxic_fees
    if flat is None:
        raise NoSuchFigure(part)
    inputs = [
        Input(POLLUTANTS[key].name, billed_pounds(toxic_line(statement, key)), f"net.{key}")
        for key in flat.substances
    ]
    if part == "base":
        title, rate, amount = Message("Base fee for toxics"), flat.base_fee, flat.base_fee
        formula: str = Message(
            "It is due once, since these substances are at or over their thresholds."
        )
    else:
        title, rate, amount = Message("Device fees for toxics"), flat.device_rate, flat.device_fees
        sources = counted("{count} source", "{count} sources", len(flat.source_numbers))
        names = joined(f"ES{number}" for number in flat.source_numbers)
        inputs.append(Input(Message("Sources that emit any of them"), sources, note=names))
        formula = equation(joined([sources, rate_text(rate)], " × "), fee_text(amount))
    citation = None if rate is None else statement.schedule.citation
    inputs.append(Input(Message("Rate"), rate_text(rate), citation=citation))
    formulas = [WAITING if rate is None else formula, THREE_PARTS]
    return Working(title, fee_text(amount), "TACS", inputs, formulas)


def _criteria_line(statement: Statement, key: str) -> CriteriaFee:
    for line in statement.criteria_fees:
        if line.key == key:
            return line
    raise NoSuchFigure(key)


def _threshold(line: CriteriaFee, schedule: Schedule) -> Input:
    is_usual = line.threshold_tons == RULE_301.thresholds.tons[line.key]
    own = schedule.scale(line.key).citation or schedule.citation
    citation = RULE_301.thresholds.citation if is_usual else own
    return Input(
        Message("Threshold"),
        Message("{tons} tons", tons=figure(line.threshold_tons)),
        citation=citation,
    )


def _tier_inputs(line: CriteriaFee, schedule: Schedule) -> Iterator[Input]:
    """Free tons and limits are provisional where they are the usual ones, else the schedule's."""
    scale, usual = schedule.scale(line.key), RULE_301.tiers
    own = scale.citation or schedule.citation
    if scale.free_tons is None:
        yield Input(Message("Free tons"), NOT_SET)
    else:
        is_usual = scale.free_tons == usual.free_tons.get(line.key)
        yield Input(
            Message("Free tons"),
            figure(scale.free_tons),
            citation=usual.citation if is_usual else own,
        )
    if limits := tuple(tier.up_to_tons for tier in scale.tiers if tier.up_to_tons is not None):
        text = Message("{tons} tons", tons=reduce(_both, map(figure, limits)))
        yield Input(
            Message("Tiers end at"),
            text,
            citation=usual.citation if limits == usual.limits else own,
        )
    for charge in line.charges:
        label = Message("Rate for {tons}", tons=_tons_of(charge).lower())
        yield Input(label, rate_text(charge.rate), citation=None if charge.rate is None else own)


def _both(one: str, other: str) -> str:
    return Message("{one} and {other}", one=one, other=other)


def _tons_billed(line: CriteriaFee) -> str:
    return counted("{count} ton", "{count} tons", line.billable_tons)


def _tons_of(charge: TierCharge) -> str:
    if charge.tons == 1:
        return Message("Ton {first_ton}", first_ton=f"{charge.first_ton:,}")
    return Message(
        "Tons {first_ton} to {last_ton}",
        first_ton=f"{charge.first_ton:,}",
        last_ton=f"{charge.last_ton:,}",
    )
