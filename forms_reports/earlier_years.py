"""A facility's earlier reports, to set beside this one."""

from emissions.core.calculation import pounds_by_pollutant
from emissions.remembered import MOST_EARLIER_YEARS, remembered
from emissions.workspace import Workspace
from forms_reports.core.summary import YearFigures
from forms_reports.filing.positions import positions_before


def earlier_years(workspace: Workspace) -> list[YearFigures]:
    """Latest first. A facility that has signed none is shown its drafts, marked as such."""
    report = workspace.report
    if positions := positions_before(report.facility_id, report.year)[:MOST_EARLIER_YEARS]:
        return [YearFigures.of(position.statement, is_signed=True) for position in positions]
    drafts = remembered([draft.stamp for draft in workspace.earlier])
    return [YearFigures(d.data.year, pounds_by_pollutant(d.results)) for d in drafts if d.results]
