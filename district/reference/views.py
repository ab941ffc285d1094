from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from aer.downloads import workbook_download
from aer.tables import BaseTable, render_tables
from district.reference import tables
from district.years import chosen_year
from emissions.models import ReportingYear
from forms_reports.core.schedules import RULE_301, Schedule
from forms_reports.models import FeeSchedule

TOPICS = {
    "factors": _("Factors"),
    "activities": _("Activity codes"),
    "practices": _("Manure practices"),
    "toxics": _("Toxics"),
    "rates": _("Fee rates"),
    "surcharges": _("Surcharges"),
    "due-dates": _("Due dates"),
}


@login_not_required
@require_safe
def reference(request: HttpRequest) -> HttpResponseBase:
    year, years = chosen_year(request)
    schedule = FeeSchedule.objects.in_force(year.key)
    if request.GET.get("export") == "all":
        every = (table for topic in TOPICS for table in _tables(topic, year, schedule, years))
        return workbook_download((table.as_sheet() for table in every), f"reference-{year}.xlsx")
    topic = request.GET.get("topic", "")
    topic = topic if topic in TOPICS else "factors"
    shown = _tables(topic, year, schedule, years)
    context = {
        "title": _("Codes, factors and rates"),
        "years": years,
        "year": year,
        "schedule": schedule,
        "usual": RULE_301,
        "topics": TOPICS,
        "topic": topic,
        "tables": shown,
    }
    for table in shown:  # These tables are read whole, so only a download goes through the pager.
        if table.export_field in request.GET:
            return render_tables(request, "district/reference.html", context | {"table": table})
    return render(request, "district/reference.html", context)


def _tables(
    topic: str, year: ReportingYear, schedule: Schedule, years: list[ReportingYear]
) -> list[BaseTable]:
    match topic:
        case "activities":
            return [tables.activity_table(year.edition.data)]
        case "practices":
            return [tables.practice_table(year.edition.data)]
        case "toxics":
            return [tables.toxic_table()]
        case "rates":
            return tables.rate_tables(schedule)
        case "surcharges":
            return [tables.surcharge_table(schedule)]
        case "due-dates":
            return [tables.due_date_table(years)]
    return [tables.factor_table(year.edition.data)]
