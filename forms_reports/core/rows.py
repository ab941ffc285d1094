"""The rows of a report that a comment can be attached to."""

from aer.core.messages import Message, joined
from forms_reports.core.statement import Statement


def row_titles(statement: Statement) -> dict[str, str]:
    """What each of ES1, ES1-P2 and ES1-P2-VOC is called, in the report's order."""
    results = [row.result for row in statement.rows]
    titles = {}
    for source in statement.report.sources:
        titles[f"ES{source.number}"] = source.name or Message("Emission source")
        for result in (result for result in results if result.source_number == source.number):
            titles[result.reference] = result.title
            for emission in result.emissions:
                titles[f"{result.reference}-{emission.key}"] = joined(
                    ": ", [result.title, str(emission.pollutant)]
                )
    return titles
