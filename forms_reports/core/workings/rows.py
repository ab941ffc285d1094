"""The pounds of one pollutant from one process."""

from collections.abc import Iterator
from decimal import Decimal

from aer.core.decimals import NOT_SET, figure, percent
from emissions.core.averages import arithmetic_of
from emissions.core.calculation import Emission, ProcessResult
from emissions.core.checks import Place, Step
from forms_reports.core.statement import Statement
from forms_reports.core.wording import joined
from forms_reports.core.workings.parts import HALF_UP, Input, NoSuchFigure, Working

ENTERED = "As entered in the report."


def row_pounds(statement: Statement, process: str, key: str) -> Working:
    row = next((row for row in statement.rows if row.result.reference == process), None)
    emission = row.result.emission(key) if row else None
    if row is None or emission is None:
        raise NoSuchFigure(process, key)
    result, pollutant = row.result, emission.pollutant
    rounding = f"Pounds go to {pollutant.places} decimal places; {HALF_UP}."
    if emission.factor_was_rounded:
        rounding = (
            f"The {statement.edition.name} rounds the factor after control to 2 decimal places "
            f"first. {rounding}"
        )
    return Working(
        title=f"{pollutant} from {result.title}, row {row.reference}",
        result=_pounds(emission),
        form="TAC" if pollutant.is_toxic else row.reference.partition("-")[0],
        inputs=[
            *_throughput(result, emission, statement),
            _factor(emission),
            *_controls(emission),
        ],
        formula=list(_formula(emission)),
        rounding=rounding,
        place=Place.in_process(result, Step.POLLUTANT, "", key),
    )


def substance_pounds(statement: Statement, position: str, kind: str) -> Working:
    listed = {str(n): entry for n, entry in enumerate(statement.report.substances, start=1)}
    pounds = getattr(listed.get(position), f"{kind}_lb", None)
    if pounds is None:
        raise NoSuchFigure(position, kind)
    text = f"{figure(pounds)} lb"
    return Working(
        title=f"{listed[position].name}, {kind}",
        result=text,
        form="TAC",
        inputs=[Input(f"Pounds {kind}", text, note=ENTERED)],
        formula=["It is printed for information. It is not an emission, and is not billed."],
    )


def _pounds(emission: Emission) -> str:
    pounds = emission.pounds
    return NOT_SET if pounds is None else f"{figure(pounds, emission.pollutant.places)} lb"


def _amount(value: Decimal | None, unit: str | None) -> str:
    return NOT_SET if value is None else joined([figure(value), unit], " ")


def _throughput(result: ProcessResult, emission: Emission, statement: Statement) -> Iterator[Input]:
    process, unit, per, edition = result.process, result.unit, emission.per, statement.edition
    bands = (f"{figure(head)} aged {band} months" for band, head in process.age_bands.items())
    origin = joined(arithmetic_of(process, statement.year), "\n") or ENTERED
    note = joined([origin, joined(bands, " + "), process.throughput_comment], " ")
    yield Input("Throughput", _amount(process.throughput, unit), note=note)
    if not (unit and per) or unit is per:
        return
    if emission.usage is None:
        yield Input(f"Throughput in {per}", NOT_SET)
        return
    heat = edition.heat_contents.get(result.fuel) if result.fuel else None
    label, converted = f"Throughput in {per}", _amount(emission.usage, per)
    if heat and edition.conversion(unit, per, None) is None:
        note = f"This fuel holds {figure(heat.mmbtu)} mmbtu per {heat.per}."
        yield Input(label, converted, citation=heat.citation, note=note)
    else:
        yield Input(label, converted, note=f"Converted from {unit.label} to {per.label}.")


def _factor(emission: Emission) -> Input:
    text = _amount(emission.factor, f"lb per {emission.per or 'unit'}")
    entry, default = emission.entry, emission.default
    if not (entry and emission.has_own_factor):
        citation = default.citation if default else None
        return Input("Emission factor", text, citation=citation, note=emission.origin)
    files = joined(attachment.name for attachment in entry.attachments)
    notes = [
        f"Site-specific. Source: {emission.origin}.",
        entry.comment,
        files and f"Attached: {files}.",
    ]
    return Input("Emission factor", text, note=joined(notes, "\n"))


def _controls(emission: Emission) -> Iterator[Input]:
    entry, parts = emission.entry, emission.control_parts
    for part in parts:
        share = "" if part.percent == 100 else f"For {figure(part.percent)}% of the manure."
        label = f"Control: {part.name}" if part.citation else part.name
        yield Input(label, percent(part.control), citation=part.citation, note=share)
    if entry and entry.controlled and emission.has_own_factor:
        note = "The factor already includes control, so none is applied to it."
        if entry.control is not None:
            note += f" The {percent(entry.control)} entered beside it is only recorded."
        yield Input("Control", "none applied", note=note)
    elif not parts:
        yield Input("Control", "none")


def _formula(emission: Emission) -> Iterator[str]:
    yield "pounds = throughput × factor × (1 − control)"
    usage, factor, controlled = emission.usage, emission.factor, emission.controlled_factor
    if usage is None or factor is None or controlled is None:
        yield "Pounds need a factor, and a throughput in a unit that fits it."
        return
    if len(emission.control_parts) > 1:
        terms = (f"{figure(p.percent)}% × {percent(p.control)}" for p in emission.control_parts)
        yield f"control = {joined(terms, ' + ')} = {percent(emission.control)}"
    if emission.control or controlled != factor:
        sign = "rounds to" if emission.factor_was_rounded else "="
        yield f"{figure(factor)} × (1 − {figure(emission.control)}) {sign} {figure(controlled)}"
    yield f"{figure(usage)} × {figure(controlled)} = {_pounds(emission)}"
