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
    keys = list(earlier.order_by("-year__starts").values_list("pk", flat=True)[:MOST_YEARS])
    filings = Filing.objects.filter(report__in=keys).select_related(
        "submission__record", "assessment"
    )
    years = {
        filing.pk: YearFigures(filing.statement, is_signed=True)
        for filing in filings.only(
            "submission__sha256", "submission__record__packed", "assessment__packed"
        )
    }
    if unsigned := [key for key in keys if key not in years]:
        drafts = list(Report.objects.filter(pk__in=unsigned).select_related(*WITH_HEADINGS))
        for draft, data in zip(drafts, reports_data(drafts), strict=True):
            statement = build_statement(data, draft.year.data, draft.edition, NO_RATES)
            years[draft.pk] = YearFigures(statement, is_signed=False)
    return [years[key] for key in keys]
