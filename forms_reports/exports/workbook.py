"""The forms as spreadsheets, cell for cell."""

from collections.abc import Iterator, Sequence

from aer.sheets import Sheet, workbook_bytes
from forms_reports.core.forms import TITLES, package
from forms_reports.core.layout import Form, FormTable, Row, Value
from forms_reports.core.masthead import masthead_of
from forms_reports.core.printout import Printout

_FIELDS_HEADER = ("Section of the signature sheet", "Item of the signature sheet", "Entry")


def report_workbook(printout: Printout) -> bytes:
    return workbook_bytes(report_sheets(printout))


def report_sheets(printout: Printout) -> list[Sheet]:
    """A sheet for each form of the package, named as the form is."""
    return [form_sheet(printout, form) for form in package(printout)]


def form_sheet(printout: Printout, form: Form) -> Sheet:
    """Any further tables, and then the form's notes, follow its first table down the sheet."""
    masthead = masthead_of(printout)
    titles = [
        f"Form {form.name}: {form.title}" if form.name in TITLES else form.title,
        f"{masthead.facility_name}, facility ID {masthead.facility_id}, {masthead.period}",
        masthead.state + (f" SHA-256 {masthead.sha256}" if masthead.sha256 else ""),
        *filter(None, [masthead.rates_warning]),
    ]
    header = _header(form.tables[0]) if form.tables else _FIELDS_HEADER
    return Sheet(form.name, header, list(_rows(form)), titles)


def _rows(form: Form) -> Iterator[Sequence[Value]]:
    for fields in form.fields:
        if fields.preamble:
            yield [fields.title, "Declaration", fields.preamble]
        yield from ([fields.title, label, entry] for label, entry in fields.entries)
    for position, table in enumerate(form.tables):
        lines: list[Sequence[Value]] = [
            _header(table),
            *(_values(table, row) for row in table.rows),
        ]
        if position:
            yield from ([], [table.title])
        # As on paper, Form S's amounts go under its last column, which leaves room for the labels.
        gap = len(form.tables[0].columns) - 2 if len(table.columns) == 2 else 0
        yield from ([label, *[None] * gap, *rest] for label, *rest in lines[0 if position else 1 :])
    if form.notes:
        yield from ([], *([note] for note in form.notes))


def _header(table: FormTable) -> list[str]:
    return [heading for column in table.columns for heading in (column.label, *column.extras)]


def _values(table: FormTable, row: Row) -> list[Value]:
    values: list[Value] = []
    columns = iter(table.columns)
    for cell in row.cells:
        width = sum(1 + len(next(columns).extras) for _ in range(cell.span))
        values += [cell.value, *cell.extras, *[None] * width][:width]
    return values
