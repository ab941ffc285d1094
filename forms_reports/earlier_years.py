"""A facility's earlier reports, to set beside this one."""

from emissions.core.calculation import pounds_by_pollutant
from emissions.remembered import remembered
from emissions.workspace import Workspace
from forms_reports.core.summary import YearFigures
from forms_reports.models import Filing


def earlier_years(workspace: Workspace) -> list[YearFigures]:
    """Latest first: as signed where a report has been, and else its draft's pounds."""
    drafts = [year for year in workspace.earlier if not year.has_been_signed]
    contents = remembered([draft.stamp for draft in drafts])
    figures = {
        draft.year: YearFigures(draft.year, pounds_by_pollutant(checked.results))
        for draft, checked in zip(drafts, contents, strict=True)
    }
    if signed := [year.stamp.pk for year in workspace.earlier if year.has_been_signed]:
        filings = Filing.objects.filter(report__in=signed).select_related(
            "submission__record", "assessment"
        )
        stored = ("submission__sha256", "submission__record__packed", "assessment__packed")
        for filing in filings.only("year", *stored):
            figures[filing.year_id] = YearFigures.of(filing.statement, is_signed=True)
    return [figures[year.year] for year in workspace.earlier]
