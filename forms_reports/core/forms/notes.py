"""Form N: what the farm said to explain its figures, and how it worked out its averages."""

from collections.abc import Iterable, Iterator

from emissions.core.averages import arithmetic_of, basis_of
from emissions.core.report import AttachmentData, manure_reference
from forms_reports.core.layout import Column, Form, FormTable, Row, number, words
from forms_reports.core.printout import Printout
from forms_reports.core.rows import row_titles
from forms_reports.core.statement import Statement
from forms_reports.core.wording import joined

TITLE = "Notes: explanations, counts and claims"
NOT_STATED = "Not stated"
ANSWERED_BY_EVIDENCE = "A warning about a claim may be answered by where the manure or waste went."

_WARNING_COLUMNS = (Column("Warning"), Column("The farm's explanation"))
_AVERAGE_COLUMNS = (
    Column("Row"),
    Column("Animals", stretch=2),
    Column("How the average was worked out", stretch=10),
    Column("Average head", is_figure=True),
)
_CLAIM_COLUMNS = (Column("Claim", stretch=2), Column("Where it went", stretch=3), Column("Files"))


def form_n(printout: Printout) -> Form:
    statement = printout.statement
    warnings = FormTable(
        "Warnings and explanations",
        _WARNING_COLUMNS,
        list(_warning_rows(printout)),
        "The farm has given no explanation.",
    )
    others = [
        FormTable("Average head counts", _AVERAGE_COLUMNS, list(_average_rows(statement))),
        FormTable("Where manure and waste went", _CLAIM_COLUMNS, list(_claim_rows(statement))),
    ]
    notes = [ANSWERED_BY_EVIDENCE] if warnings.rows and others[-1].rows else []
    return Form("N", TITLE, [warnings, *(table for table in others if table.rows)], notes=notes)


def has_notes(statement: Statement) -> bool:
    return (
        any(statement.report.explanations.values())
        or any(_average_rows(statement))
        or any(_claim_rows(statement))
    )


def _warning_rows(printout: Printout) -> Iterator[Row]:
    """An explanation of a warning that no longer stands is left out, where that is known."""
    explanations = printout.statement.report.explanations
    warnings = (printout.signature or printout).warnings
    if warnings is None:
        titles = row_titles(printout.statement)
        warnings = {key: _subject(key, titles) for key, text in explanations.items() if text}
    for key, message in warnings.items():
        yield Row([words(message), words(explanations.get(key) or "None given")])


def _subject(key: str, titles: dict[str, str]) -> str:
    """All that a warning's key tells of it: the check's name, and the row or field."""
    parts = (
        f"{part} {titles[part]}" if part in titles else part.replace("_", " ").capitalize()
        for part in key.split(":")
    )
    return joined(parts, ": ")


def _average_rows(statement: Statement) -> Iterator[Row]:
    for row in statement.rows:
        process = row.result.process
        if basis_of(process):
            # A row for each step, so that many flocks can run over a page.
            *steps, last = arithmetic_of(process, statement.year)
            names = [words(row.reference), words(row.result.title)]
            yield from (Row([*names, words(step), words("")]) for step in steps)
            yield Row([*names, words(last), number(process.throughput)], is_total=True)


def _claim_rows(statement: Statement) -> Iterator[Row]:
    for kind, evidence in statement.report.manure_evidence.items():
        if evidence.destination or evidence.attachments:
            yield _claim(manure_reference(kind), evidence.destination, evidence.attachments)
    for row, emission in statement.toxic_rows:
        entry = emission.entry
        if entry and entry.recycled_lb and (entry.recycled_to or entry.attachments):
            claim = f"{row.reference}: {emission.pollutant} recycled"
            yield _claim(claim, entry.recycled_to, entry.attachments)


def _claim(claim: str, destination: str, files: Iterable[AttachmentData]) -> Row:
    names = joined(file.name for file in files)
    return Row([words(claim), words(destination or NOT_STATED), words(names or "None")])
