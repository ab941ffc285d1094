"""The B forms, which list criteria pollutants by process, and C and CU, which add them."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from aer.core.decimals import ZERO, figure
from emissions.core.calculation import Emission, ProcessResult
from emissions.core.pollutants import BILLED_CRITERIA, CRITERIA
from forms_reports.core.forms.factors import factor_notes, own_factor_tables
from forms_reports.core.layout import BLANK, Cell, Column, Form, FormTable, Row, number, words
from forms_reports.core.pounds import B_FORMS, FormRow
from forms_reports.core.statement import Statement
from forms_reports.core.wording import joined

_SUBJECTS = {
    "B1": "fuel burned in boilers, ovens and heaters",
    "B2": "fuel burned in engines and turbines",
    "B3": "the use of organics",
    "B4": "miscellaneous sources",
}
TITLES = {
    "C": "Permitted annual emissions summary",
    "CU": "Non-permitted annual emissions summary",
    **{
        name: f"{'Non-permitted' if name[2:] else 'Permitted'} emissions from {_SUBJECTS[name[:2]]}"
        for name in B_FORMS
    },
}

_PROCESS_COLUMNS = (
    Column("Row", extras=("Process",)),
    Column("Activity code", "a", stretch=14, extras=("Description",)),
    Column("TAC/ODC", "b"),
    Column("Rule number", "c", stretch=2),
    Column("Annual throughput", "d", is_figure=True),
    Column("Unit code", "e"),
)
_B_LETTERS = dict(zip(BILLED_CRITERIA, "fghijk", strict=True))
_C_LINES = ("B1", "B2", "B3", "B4", "E1", "R1")


def form_b(statement: Statement, name: str) -> Form:
    form = statement.b_forms[name]
    entries = [(row, emission) for row in form.rows for emission in row.result.criteria]
    # The district's form has no column for methane, so it gets one only where there is some.
    has_methane = any(emission.key == "CH4" for _, emission in entries)
    keys = [*BILLED_CRITERIA, *(["CH4"] if has_methane else [])]
    columns = [*_PROCESS_COLUMNS, *map(_pounds_column, keys)]
    rows = [_process_row(row, keys) for row in form.rows]
    if rows:
        transfer = f"Form C{name[2:]}, line {name[1]}"
        lines = (
            ("1. Subtotal emissions (lb)", form.pounds, "pounds"),
            (f"2. Sum of subtotals from all pages of Form {name} (lb)", form.pounds, "pounds"),
            (f"3. Line 2 ÷ 2,000, carried to {transfer} (tons)", form.tons, "tons"),
        )
        rows += [
            Row([words(label, span=6), *_sums(sums, keys, f"{kind}.{name}")], is_total=True)
            for label, sums, kind in lines
        ]
    notes = [
        "The small figure above each amount is its emission factor after control, in pounds for "
        "each unit. Unit code 22 is head of livestock. TAC/ODC is Y where the row has toxics, "
        "which are on Form TAC.",
        *factor_notes(entries),
    ]
    table = FormTable("Emissions by process", columns, rows, "This report has no such process.")
    tables = [table, *own_factor_tables(entries)]
    return Form(name, TITLES[name], tables, notes=notes if rows else (), is_wide=True)


def form_c(statement: Statement, name: str) -> Form:
    suffix = name[1:]
    columns = [
        Column("Line", stretch=6),
        *(
            Column(f"{pollutant.name}, tons", letter, is_figure=True)
            for pollutant, letter in zip(CRITERIA.values(), "abcdefg", strict=True)
        ),
    ]
    rows = []
    for line, source in enumerate((f"{form}{suffix}" for form in _C_LINES), start=1):
        tons = statement.b_forms[source].tons if source in statement.b_forms else {}
        rows.append(
            Row([words(f"{line}. Form {source}"), *_sums(tons, list(CRITERIA), f"tons.{source}")])
        )
    totals = statement.non_permitted_tons if suffix else statement.permitted_tons
    line_7 = [number(totals.get(key, ZERO), 2, f"total.{name}.{key}") for key in CRITERIA]
    rows.append(Row([words("7. Total of lines 1 to 6"), *line_7], is_total=True))
    notes = [
        f"Line 7 is carried to Form S, column ({'b' if suffix else 'a'}), except for methane, "
        f"which has no fee. Forms E1{suffix} and R1{suffix} are for other industries."
    ]
    return Form(name, TITLES[name], [FormTable("Tons by form", columns, rows)], notes=notes)


def _pounds_column(key: str) -> Column:
    extras = (f"{key} factor after control, lb", f"{key} factor per")
    return Column(f"{CRITERIA[key].name}, lb", _B_LETTERS.get(key, ""), True, extras=extras)


def _process_row(row: FormRow, keys: Sequence[str]) -> Row:
    result, process = row.result, row.result.process
    name = process.name or (result.activity.name if result.activity else "")
    description = [name, result.chosen_class and result.chosen_class.label, process.upset * "upset"]
    return Row(
        [
            words(row.reference, result.reference),
            words(process.activity or "none yet", joined(description)),
            words("Y" if result.toxics else "N"),
            words(joined(result.rules)),
            number(process.throughput, _places_of(process.throughput)),
            words(result.unit.form_code if result.unit else ""),
            *(_pounds_cell(result, result.emission(key)) for key in keys),
        ]
    )


def _places_of(throughput: Decimal | None) -> int | None:
    """Two places as on the paper form, or all of them where there are more."""
    return 2 if throughput is not None and not throughput * 100 % 1 else None


def _pounds_cell(result: ProcessResult, emission: Emission | None) -> Cell:
    if emission is None:
        return BLANK
    cell = number(emission.pounds, 2, f"row.{result.reference}.{emission.key}")
    factor, per = emission.controlled_factor, emission.per
    if factor is None:
        return cell
    note = figure(factor) + (f"/{per}" if per and per != result.unit else "")
    return cell._replace(note=note, extras=(factor, per))


def _sums(sums: Mapping[str, Decimal], keys: Sequence[str], working: str) -> list[Cell]:
    return [number(sums[key], 2, f"{working}.{key}") if key in sums else BLANK for key in keys]
