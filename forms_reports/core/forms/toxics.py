"""Form TAC, which lists toxics by process, and Form TACS, which adds and bills them."""

from collections.abc import Iterator
from decimal import Decimal

from aer.core.decimals import NOT_SET, figure
from emissions.core.calculation import Emission
from emissions.core.report import SubstanceData
from forms_reports.core.fees import FlatToxicFees, ToxicFee
from forms_reports.core.forms.factors import factor_notes, own_factor_tables
from forms_reports.core.layout import (
    BLANK,
    Cell,
    Column,
    Form,
    FormTable,
    Row,
    money,
    number,
    sum_of_fees,
    toxic_pounds,
    words,
)
from forms_reports.core.lines import toxics_are_priced
from forms_reports.core.pounds import FormRow
from forms_reports.core.statement import Statement
from forms_reports.core.wording import cited, counted, joined, rate_text

TITLES = {
    "TAC": "Toxic air contaminants and ozone depleters by reference number",
    "TACS": "Toxic air contaminants and ozone depleters: emissions and fee summary",
}
MOST_REFERENCES = 12
NO_TOXICS = "This report has no toxic emissions."

_TAC_COLUMNS = (
    Column("Form and row", "a"),
    Column("Substance", stretch=5),
    Column("TAC code", "b"),
    Column("CAS number", "c"),
    Column("Annual usage", "d", is_figure=True),
    Column("Unit code", "e"),
    Column("Emission factor, lb per unit", "f", is_figure=True, stretch=2),
    Column("Overall control efficiency", "g", is_figure=True, extras=("Note on control",)),
    Column("Annual gross emissions, lb", "h", is_figure=True, stretch=2),
    Column("Waste credit", "i"),
    Column("Recycled, lb", is_figure=True),
)
_TACS_COLUMNS = (
    Column("TAC code", "a"),
    Column("Substance", "b", stretch=4),
    Column("Reference rows, and lb from each", "c", stretch=6),
    Column("Subtotal, lb", "d", is_figure=True),
    Column("Sum of subtotals, lb", "e", is_figure=True),
    Column("Recycling credit, lb", "f", is_figure=True),
    Column("Annual net emissions, lb", "g", is_figure=True),
    Column("Fee rate, $ per lb", "h", is_figure=True, stretch=2, extras=("Potency weight",)),
    Column("Fee due", "i", is_figure=True, stretch=3, extras=("Note on the fee",)),
)
_SUBSTANCE_COLUMNS = (
    Column("Substance", stretch=4),
    Column("CAS number"),
    Column("Produced, lb", is_figure=True),
    Column("Used, lb", is_figure=True),
    Column("Comment", stretch=8),
)


def form_tac(statement: Statement) -> Form:
    entries = statement.toxic_rows
    rows = [_emission_row(*entry) for entry in entries]
    tables = [FormTable("Toxics by process", _TAC_COLUMNS, rows, NO_TOXICS)]
    tables += own_factor_tables(entries)
    notes = ["(h) = (d) × (f) × (1 − (g)). Unit code 22 is head of livestock."] if rows else []
    notes += factor_notes(entries)
    if substances := statement.report.substances:
        listed = [_substance_row(*pair) for pair in enumerate(substances, start=1)]
        title = "Additional toxic substances produced or used"
        tables.append(FormTable(title, _SUBSTANCE_COLUMNS, listed))
        notes.append("Additional substances are for information: neither emissions nor billed.")
    return Form("TAC", TITLES["TAC"], tables, notes=notes, is_wide=True)


def form_tacs(statement: Statement) -> Form:
    entries = statement.toxic_rows
    rows = [
        _fee_row(line, [entry for entry in entries if entry[1].key == line.key])
        for line in statement.toxic_fees
    ]
    if statement.flat_toxic_fees:
        rows += _flat_fee_rows(statement.flat_toxic_fees)
    total = sum_of_fees(statement.bill.toxics, toxics_are_priced(statement), "line.2")
    rows.append(Row([words("Total fee due, carried to Form S, line 2", span=8), total], True))
    table = FormTable("Toxics by substance", _TACS_COLUMNS, rows)
    return Form("TACS", TITLES["TACS"], [table], notes=list(_tacs_notes(statement)), is_wide=True)


def _emission_row(row: FormRow, emission: Emission) -> Row:
    pollutant, entry = emission.pollutant, emission.entry
    working = f"row.{row.result.reference}.{emission.key}"
    control = number(emission.control)
    if entry and entry.controlled and emission.has_own_factor:
        control = control._replace(note="in the factor", extras=("in the factor",))
    return Row(
        [
            words(row.reference),
            words(joined([pollutant.name, row.result.process.upset * "upset"])),
            words(str(pollutant.code)),
            words(pollutant.cas or "group"),
            number(emission.usage),
            words(emission.per.form_code if emission.per else ""),
            number(emission.factor),
            control,
            toxic_pounds(emission.pounds, working),
            words("Y" if emission.recycled_lb else "N"),
            toxic_pounds(emission.recycled_lb, f"credit.{emission.key}")
            if emission.recycled_lb and emission.pounds is not None
            else BLANK,
        ]
    )


def _substance_row(position: int, substance: SubstanceData) -> Row:
    amounts = {"produced": substance.produced_lb, "used": substance.used_lb}
    pounds = [
        BLANK if amount is None else number(amount, working=f"substance.{position}.{kind}")
        for kind, amount in amounts.items()
    ]
    return Row([words(substance.name), words(substance.cas), *pounds, words(substance.comment)])


def _fee_row(line: ToxicFee, entries: list[tuple[FormRow, Emission]]) -> Row:
    gross = toxic_pounds(line.gross_lb, f"gross.{line.key}")
    net = f"net.{line.key}"
    is_under = line.threshold_lb and not line.billed
    return Row(
        [
            words(str(line.pollutant.code)),
            words(line.pollutant.name),
            _references(entries),
            gross,
            gross,
            toxic_pounds(line.credit_lb, f"credit.{line.key}") if line.credit_lb else BLANK,
            number(line.whole_lb, 0, net)
            if line.potency is None
            else toxic_pounds(line.net_lb, net),
            _rate_cell(line.rate, line.potency, f"toxic.{line.key}"),
            money(line.fee, f"toxic.{line.key}", "under threshold" if is_under else ""),
        ]
    )


def _references(entries: list[tuple[FormRow, Emission]]) -> Cell:
    if len(entries) > MOST_REFERENCES:
        return words(f"{len(entries):,} rows of Form TAC")
    cells = {row.reference: toxic_pounds(emission.pounds) for row, emission in entries}
    text = joined((f"{row}: {cell.text}" for row, cell in cells.items()), "; ")
    brief = joined((f"{row}: {cell.brief or NOT_SET}" for row, cell in cells.items()), "; ")
    return words(text)._replace(brief=brief)


def _rate_cell(rate: Decimal | None, potency: Decimal | None, working: str) -> Cell:
    cell = number(rate, working=working)._replace(text=rate_text(rate))
    if potency is None:
        return cell
    return cell._replace(note=f"weight {figure(potency)} ×", extras=(potency,))


def _flat_fee_rows(flat: FlatToxicFees) -> list[Row]:
    devices = f"Device fee for {counted(len(flat.source_numbers), 'source')}: " + joined(
        f"ES{number}" for number in flat.source_numbers
    )
    return [
        Row([words("Base fee for the facility", span=8), money(flat.base_fee, "flat.base")]),
        Row([words(devices, span=8), money(flat.device_fees, "flat.devices")]),
    ]


def _tacs_notes(statement: Statement) -> Iterator[str]:
    schedule, lines = statement.schedule, statement.toxic_fees
    if not lines:
        yield NO_TOXICS
        return
    yield "(g) = (e) − (f), to the nearest whole pound. (i) = (g) × (h)."
    if any(line.potency is not None for line in lines):
        yield (
            "A substance with a potency weight falls under the three-part toxics fee: a base fee, "
            "a fee for each source, and unrounded net pounds × weight × rate (provisional)."
        )
    priced = (schedule.toxic_rate(line.key) for line in lines if line.rate is not None)
    for source in dict.fromkeys(cited(rate.citation or schedule.citation) for rate in priced):
        yield f"Rates: {source}."
