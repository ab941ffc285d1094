"""A facility's earlier reports, to set beside this one."""

from emissions.models import Report
from emissions.reading import WITH_HEADINGS, reports_data
from forms_reports.core.schedules import NO_RATES
from forms_reports.core.statement import build_statement
from forms_reports.core.summary import YearFigures
from forms_reports.models import Filing

MOST_YEARS = 4


def earlier_years(report: Report) -> list[YearFigures]:
    """Latest first: as signed where a report has been, and else its draft's pounds."""
    earlier = Report.objects.filter(
        facility=report.facility_id, year__starts__lt=report.year.starts
    )
    reports = list(earlier.select_related(*WITH_HEADINGS).order_by("-year__starts")[:MOST_YEARS])
    if not reports:
        return []
    filings = Filing.objects.filter(report__in=reports)
    years = {
        filing.pk: YearFigures(filing.statement, is_signed=True)
        for filing in filings.select_related("submission__record", "assessment")
    }
    drafts = [draft for draft in reports if draft.pk not in years]
    for draft, data in zip(drafts, reports_data(drafts), strict=True):
        statement = build_statement(data, draft.year.data, draft.edition, NO_RATES)
        years[draft.pk] = YearFigures(statement, is_signed=False)
    return [years[one.pk] for one in reports]
