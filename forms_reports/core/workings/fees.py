"""The fee for one pollutant."""

from collections.abc import Iterator

from aer.core.decimals import NOT_SET, figure
from emissions.core.pollutants import POLLUTANTS
from forms_reports.core.fees import CriteriaFee, TierCharge
from forms_reports.core.schedules import RULE_301, Schedule
from forms_reports.core.statement import Statement
from forms_reports.core.wording import counted, fee_text, joined, rate_text
from forms_reports.core.workings.parts import HALF_UP, Input, NoSuchFigure, Working
from forms_reports.core.workings.totals import billed_pounds, toxic_line

TO_THE_CENT = f"To the cent; {HALF_UP}."
WAITING = "A rate is not set, so this fee is not known yet. It is not zero."
THREE_PARTS = "This is one part of the three-part toxics fee, whose method is provisional."


def billed_tons(statement: Statement, key: str) -> Working:
    line = _criteria_line(statement, key)
    permitted, others = (
        f"{figure(t, 2)} tons" for t in (line.permitted_tons, line.non_permitted_tons)
    )
    is_over = line.tons >= line.threshold_tons
    return Working(
        title=f"{line.pollutant}, tons as billed",
        result=counted(line.billable_tons, "ton"),
        form="S",
        inputs=[
            Input("Form C, line 7", permitted, f"total.C.{key}"),
            Input("Form CU, line 7", others, f"total.CU.{key}"),
            _threshold(line, statement.schedule),
        ],
        formula=[
            f"{permitted} + {others} = {figure(line.tons, 2)} tons",
            "That is at or over the threshold, so it is billed."
            if is_over
            else "That is under the threshold, so it is billed as 0 tons.",
        ],
        rounding=f"To a whole ton; {HALF_UP}."
        if is_over
        else "None: the threshold is tested before any rounding to whole tons.",
    )


def criteria_fee(statement: Statement, key: str) -> Working:
    line, schedule = _criteria_line(statement, key), statement.schedule
    inputs = [Input("Tons as billed", counted(line.billable_tons, "ton"), f"billed.{key}")]
    if line.billable_tons:
        inputs += _tier_inputs(line, schedule)
        formula = ["Each ton after the free ones pays the rate of the tier that it falls in."]
        formula += [
            f"{_tons_of(charge)}: {charge.tons:,} × {rate_text(charge.rate)} = "
            f"{rate_text(charge.amount)}"
            for charge in line.charges
            if charge.rate is not None
        ]
        formula.append(WAITING if line.fee is None else f"The fee is {fee_text(line.fee)}.")
    else:
        inputs.append(_threshold(line, schedule))
        formula = ["No tons are billed, so nothing is due, whatever the rate."]
    title = f"Fee for {line.pollutant.name.lower()}"
    return Working(title, fee_text(line.fee), "S", inputs, formula, TO_THE_CENT)


def toxic_fee(statement: Statement, key: str) -> Working:
    line, schedule = toxic_line(statement, key), statement.schedule
    citation = schedule.toxic_rate(key).citation or schedule.citation
    terms = [billed_pounds(line), rate_text(line.rate)]
    inputs = [Input("Net emissions", terms[0], f"net.{key}")]
    if line.threshold_lb is not None:
        inputs.append(Input("Threshold", f"{figure(line.threshold_lb)} lb", citation=citation))
    if line.potency is not None:
        terms.insert(1, figure(line.potency))
        inputs.append(Input("Potency weight", terms[1], citation=citation))
        citation = schedule.citation
    inputs.append(
        Input("Rate per pound", terms[-1], citation=None if line.rate is None else citation)
    )
    if not line.billed:
        reason = "are under the threshold" if line.threshold_lb else "come to zero"
        formula = [f"The net pounds {reason}, so nothing is due."]
    else:
        product = f"{joined(terms, ' × ')} = {fee_text(line.fee)}"
        formula = [WAITING if line.fee is None else product]
    if line.potency is not None:
        formula.append(THREE_PARTS)
    title = f"Fee for {line.pollutant.name.lower()}"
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
        title, rate, amount = "Base fee for toxics", flat.base_fee, flat.base_fee
        formula = "It is due once, since these substances are at or over their thresholds."
    else:
        title, rate, amount = "Device fees for toxics", flat.device_rate, flat.device_fees
        sources = counted(len(flat.source_numbers), "source")
        names = joined(f"ES{number}" for number in flat.source_numbers)
        inputs.append(Input("Sources that emit any of them", sources, note=names))
        formula = f"{sources} × {rate_text(rate)} = {fee_text(amount)}"
    citation = None if rate is None else statement.schedule.citation
    inputs.append(Input("Rate", rate_text(rate), citation=citation))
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
    return Input("Threshold", f"{figure(line.threshold_tons)} tons", citation=citation)


def _tier_inputs(line: CriteriaFee, schedule: Schedule) -> Iterator[Input]:
    """Free tons and limits are provisional where they are the usual ones, else the schedule's."""
    scale, usual = schedule.scale(line.key), RULE_301.tiers
    own = scale.citation or schedule.citation
    if scale.free_tons is None:
        yield Input("Free tons", NOT_SET)
    else:
        is_usual = scale.free_tons == usual.free_tons.get(line.key)
        yield Input(
            "Free tons", figure(scale.free_tons), citation=usual.citation if is_usual else own
        )
    if limits := tuple(tier.up_to_tons for tier in scale.tiers if tier.up_to_tons is not None):
        text = f"{joined(map(figure, limits), ' and ')} tons"
        yield Input(
            "Tiers end at", text, citation=usual.citation if limits == usual.limits else own
        )
    for charge in line.charges:
        label = f"Rate for {_tons_of(charge).lower()}"
        yield Input(label, rate_text(charge.rate), citation=None if charge.rate is None else own)


def _tons_of(charge: TierCharge) -> str:
    if charge.tons == 1:
        return f"Ton {charge.first_ton:,}"
    return f"Tons {charge.first_ton:,} to {charge.last_ton:,}"
