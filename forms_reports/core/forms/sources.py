"""Form ES: the emission sources, and the form row of each of their processes."""

from aer.core.decimals import figure
from emissions.core.calculation import ProcessResult, category_of
from emissions.core.editions import Edition
from emissions.core.report import SourceData, reference
from forms_reports.core.layout import Column, Form, FormTable, Row, words
from forms_reports.core.pounds import FormRow
from forms_reports.core.statement import Statement
from forms_reports.core.wording import joined

TITLE = "Emission sources"

_SOURCE_COLUMNS = (
    Column("Source"),
    Column("Name", stretch=5),
    Column("Category and equipment", stretch=7),
    Column("Permit", stretch=5),
    Column("Status", stretch=3),
    Column("Notes", stretch=6),
)
_PROCESS_COLUMNS = (
    Column("Process"),
    Column("Form and row"),
    Column("Activity", stretch=6),
    Column("Routine or upset"),
    Column("Manure and management practices", stretch=8),
    Column("Notes", stretch=7),
)


def form_es(statement: Statement) -> Form:
    edition = statement.edition
    sources = [_source_row(source, edition) for source in statement.report.sources]
    tables = [
        FormTable("Sources", _SOURCE_COLUMNS, sources, "This report has no emission sources.")
    ]
    if rows := sorted(statement.rows, key=lambda row: row.result.source_number):
        processes = [_process_row(row, edition) for row in rows]
        tables.append(FormTable("Processes and their form rows", _PROCESS_COLUMNS, processes))
    return Form("ES", TITLE, tables, is_wide=True)


def _source_row(source: SourceData, edition: Edition) -> Row:
    permit = [
        "Permitted" if source.permitted else "Not permitted",
        source.permit_number and f"Permit no. {source.permit_number}",
        source.application_number and f"Application no. {source.application_number}",
        source.device_id and f"Device {source.device_id}",
        source.perp * "Registered portable equipment (PERP)",
    ]
    notes = [
        source.group and f"Group: {source.group}",
        ""
        if source.capacity is None
        else f"Capacity: {figure(source.capacity)} {source.capacity_unit}",
        f"Release point: {source.release_point}" if source.release_point else "",
        source.description,
        source.comment,
    ]
    texts = (
        reference(source),
        source.name,
        joined([category_of(source, edition).label, source.equipment_type], "\n"),
        joined(permit, "\n"),
        source.status.label,
        joined(notes, "\n"),
    )
    return Row([words(text) for text in texts])


def _process_row(row: FormRow, edition: Edition) -> Row:
    result, process = row.result, row.result.process
    bands = joined(f"{band} months: {figure(head)}" for band, head in process.age_bands.items())
    notes = [
        result.chosen_class and result.chosen_class.label,
        process.fuel and f"Fuel: {process.fuel.label}",
        bands,
        process.throughput_comment,
        process.comment,
    ]
    texts = (
        result.reference,
        row.reference,
        result.title,
        "Upset" if process.upset else "Routine",
        _practices(result, edition),
        joined(notes, "\n"),
    )
    return Row([words(text) for text in texts])


def _practices(result: ProcessResult, edition: Edition) -> str:
    shares = result.process.disposal
    manure = (f"{p.name}: {figure(shares[p.key])}%" for p in edition.practices if p.key in shares)
    return joined([*manure, result.process.bmp * edition.bmp.name], "\n")
