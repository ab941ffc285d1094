"""Where a form's factors come from: the defaults' sources, and the reporter's own."""

from collections.abc import Sequence

from aer.core.decimals import percent
from emissions.core.calculation import Emission
from emissions.core.report import PollutantData
from forms_reports.core.layout import BLANK, Column, FormTable, Row, number, words
from forms_reports.core.pounds import FormRow
from forms_reports.core.wording import cited, joined

Entries = Sequence[tuple[FormRow, Emission]]

OWN_FACTOR_COLUMNS = (
    Column("Row"),
    Column("Pollutant", stretch=2),
    Column("Own factor (lb)", is_figure=True),
    Column("Per"),
    Column("Control", stretch=3),
    Column("Data source", stretch=2),
    Column("Comment", stretch=8),
    Column("Attachments", stretch=4),
)


def own_factor_tables(entries: Entries) -> list[FormTable]:
    rows = [
        _own_factor_row(row, emission, entry)
        for row, emission in entries
        if (entry := emission.entry)
        and (entry.departs_from_default or entry.comment or entry.attachments)
    ]
    return (
        [FormTable("Site-specific factors and controls", OWN_FACTOR_COLUMNS, rows)] if rows else []
    )


def factor_notes(entries: Entries) -> list[str]:
    """Each source of a default factor, once, with the pollutants that it gives."""
    pollutants: dict[str, dict[str, None]] = {}
    for _, emission in entries:
        if emission.default and emission.default.citation and not emission.has_own_factor:
            source = cited(emission.default.citation)
            pollutants.setdefault(source, {})[emission.pollutant.name.lower()] = None
    notes = [f"Default factors for {joined(names)}: {s}." for s, names in pollutants.items()]
    if any(emission.pounds is None for _, emission in entries):
        notes.append("A figure that is not set lacks a throughput or a factor, and adds nothing.")
    return notes


def _own_factor_row(row: FormRow, emission: Emission, entry: PollutantData) -> Row:
    is_own = emission.has_own_factor
    return Row(
        [
            words(row.reference),
            words(emission.pollutant.name),
            number(entry.factor) if is_own else BLANK,
            words(emission.per or "") if is_own else BLANK,
            words(_control_text(emission, entry)),
            words(entry.source.label if entry.source else emission.origin),
            words(entry.comment),
            words(joined((attachment.name for attachment in entry.attachments), "\n")),
        ]
    )


def _control_text(emission: Emission, entry: PollutantData) -> str:
    entered = "" if entry.control is None else percent(entry.control)
    if entry.controlled and entry.factor is not None:
        return joined(["Included in the factor", entered and f"{entered} is recorded only"], "; ")
    if entered:
        return f"{entered}, entered by the reporter"
    return f"{percent(emission.control)}, from the practices" if emission.control else "None"
