"""The pounds of one pollutant from one process."""

from collections.abc import Iterator
from decimal import Decimal

from aer.core.decimals import NOT_SET, figure, percent
from aer.core.messages import Message
from emissions.core.averages import arithmetic_of
from emissions.core.calculation import Emission, ProcessResult
from emissions.core.checks import Place, Step
from forms_reports.core.statement import Statement
from forms_reports.core.wording import joined
from forms_reports.core.workings.parts import HALF_UP, Input, NoSuchFigure, Working

ENTERED = Message("As entered in the report.")


def row_pounds(statement: Statement, process: str, key: str) -> Working:
    row = next((row for row in statement.rows if row.result.reference == process), None)
    emission = row.result.emission(key) if row else None
    if row is None or emission is None:
        raise NoSuchFigure(process, key)
    result, pollutant = row.result, emission.pollutant
    rounding = Message(
        "Pounds go to {places} decimal places; {half_up}.", places=pollutant.places, half_up=HALF_UP
    )
    if emission.factor_was_rounded:
        rounding = Message(
            "The {name} rounds the factor after control to 2 decimal places first. {rounding}",
            name=Message(statement.edition.name),
            rounding=rounding,
        )
    return Working(
        title=Message(
            "{pollutant} from {title}, row {reference}",
            pollutant=str(pollutant),
            title=result.title,
            reference=row.reference,
        ),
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
    name, text = listed[position].name, f"{figure(pounds)} lb"
    if kind == "produced":
        title, label = Message("{name}, produced", name=name), Message("Pounds produced")
    else:
        title, label = Message("{name}, used", name=name), Message("Pounds used")
    return Working(
        title=title,
        result=text,
        form="TAC",
        inputs=[Input(label, text, note=ENTERED)],
        formula=[
            Message("It is printed for information. It is not an emission, and is not billed.")
        ],
    )


def _pounds(emission: Emission) -> str:
    pounds = emission.pounds
    return NOT_SET if pounds is None else f"{figure(pounds, emission.pollutant.places)} lb"


def _amount(value: Decimal | None, unit: str | None) -> str:
    return NOT_SET if value is None else joined([figure(value), unit], " ")


def _throughput(result: ProcessResult, emission: Emission, statement: Statement) -> Iterator[Input]:
    process, unit, per, edition = result.process, result.unit, emission.per, statement.edition
    bands = (
        Message("{head} aged {band} months", head=figure(head), band=band)
        for band, head in process.age_bands.items()
    )
    origin = joined(arithmetic_of(process, statement.year), "\n") or ENTERED
    note = joined([origin, joined(bands, " + "), process.throughput_comment], " ")
    yield Input(Message("Throughput"), _amount(process.throughput, unit), note=note)
    if not (unit and per) or unit is per:
        return
    if emission.usage is None:
        yield Input(Message("Throughput in {per}", per=per), NOT_SET)
        return
    heat = edition.heat_contents.get(result.fuel) if result.fuel else None
    label, converted = Message("Throughput in {per}", per=per), _amount(emission.usage, per)
    if heat and edition.conversion(unit, per, None) is None:
        note = Message(
            "This fuel holds {mmbtu} mmbtu per {per}.", mmbtu=figure(heat.mmbtu), per=heat.per
        )
        yield Input(label, converted, citation=heat.citation, note=note)
    else:
        yield Input(
            label,
            converted,
            note=Message(
                "Converted from {name} to {other_name}.", name=unit.label, other_name=per.label
            ),
        )


def _factor(emission: Emission) -> Input:
    text = _amount(emission.factor, Message("lb per {unit}", unit=emission.per or Message("unit")))
    entry, default = emission.entry, emission.default
    if not (entry and emission.has_own_factor):
        citation = default.citation if default else None
        return Input(Message("Emission factor"), text, citation=citation, note=emission.origin)
    files = joined(attachment.name for attachment in entry.attachments)
    notes = [
        Message("Site-specific. Source: {origin}.", origin=emission.origin),
        entry.comment,
        files and Message("Attached: {files}.", files=files),
    ]
    return Input(Message("Emission factor"), text, note=joined(notes, "\n"))


def _controls(emission: Emission) -> Iterator[Input]:
    entry, parts = emission.entry, emission.control_parts
    for part in parts:
        name = Message(part.name)
        share = (
            ""
            if part.percent == 100
            else Message("For {percent}% of the manure.", percent=figure(part.percent))
        )
        label = Message("Control: {name}", name=name) if part.citation else name
        yield Input(label, percent(part.control), citation=part.citation, note=share)
    if entry and entry.controlled and emission.has_own_factor:
        note: str = Message("The factor already includes control, so none is applied to it.")
        if entry.control is not None:
            recorded = Message(
                "The {control} entered beside it is only recorded.", control=percent(entry.control)
            )
            note = joined([note, recorded], " ")
        yield Input(Message("Control"), Message("none applied"), note=note)
    elif not parts:
        yield Input(Message("Control"), Message("none"))


def _formula(emission: Emission) -> Iterator[str]:
    yield Message("pounds = throughput × factor × (1 − control)")
    usage, factor, controlled = emission.usage, emission.factor, emission.controlled_factor
    if usage is None or factor is None or controlled is None:
        yield Message("Pounds need a factor, and a throughput in a unit that fits it.")
        return
    if len(emission.control_parts) > 1:
        terms = (f"{figure(p.percent)}% × {percent(p.control)}" for p in emission.control_parts)
        yield Message(
            "control = {terms} = {control}",
            terms=joined(terms, " + "),
            control=percent(emission.control),
        )
    if emission.control or controlled != factor:
        product, result = f"{figure(factor)} × (1 − {figure(emission.control)})", figure(controlled)
        yield (
            Message("{product} rounds to {result}", product=product, result=result)
            if emission.factor_was_rounded
            else f"{product} = {result}"
        )
    yield f"{figure(usage)} × {figure(controlled)} = {_pounds(emission)}"
