"""A facility's earlier reports, to set beside this one."""

from emissions.core.calculation import pounds_by_pollutant
from emissions.report_cache import MOST_EARLIER_YEARS, cached_reports
from emissions.workspace import Workspace
from forms_reports.core.summary import YearFigures
from forms_reports.filing.positions import positions_before


def earlier_years(workspace: Workspace) -> list[YearFigures]:
    """Latest first: each signed position, and any draft with entries, marked as a draft."""
    report = workspace.report
    unsigned = cached_reports(
        [year.stamp for year in workspace.earlier if not year.has_been_signed]
    )
    figures = {
        draft.data.year: YearFigures(draft.data.year, pounds_by_pollutant(draft.results))
        for draft in unsigned
        if draft.results
    }
    if len(unsigned) < len(workspace.earlier):
        for position in positions_before(report.facility, report.year)[:MOST_EARLIER_YEARS]:
            figures[position.year_id] = YearFigures.of(position.statement, is_signed=True)
    return [figures[year.year] for year in workspace.earlier if year.year in figures]
