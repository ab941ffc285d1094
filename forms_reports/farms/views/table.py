"""The table of a person's farms, and its two buttons."""

from datetime import date

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from aer.core.messages import Message
from aer.tables import render_tables
from emissions.models import ReportingYear
from facilities.access import SignedInRequest
from facilities.models import Facility
from forms_reports.farms.bulk import BulkOutcome, mark_reports_ready, start_reports
from forms_reports.farms.figures import added, figures_of
from forms_reports.farms.forms import FarmSearchForm
from forms_reports.farms.listing import Farm, farms_of
from forms_reports.farms.tables import FarmRow, FarmTable
from forms_reports.farms.views.pages import Done, tell_outcome, year_asked_for
from forms_reports.filing.positions import due_dates


@require_safe
def table(request: SignedInRequest) -> HttpResponseBase:
    year = year_asked_for(request)
    farms = farms_of(request.user, year)
    search = FarmSearchForm(request.GET, year, farms)
    matching = Facility.objects.visible_to(request.user).matching(search.chosen())
    every_row = list(map(FarmRow, farms, figures_of(farms, year), _extensions(farms, year)))
    rows = search.narrow(every_row, set(matching.values_list("pk", flat=True)))
    billed = [row.figures for row in rows if row.figures.owed is not None]
    context = {
        "title": Message("Your farms"),
        "year": year,
        "search": search,
        "farm_count": len(farms),
        "rows": rows,
        "table": FarmTable(rows, year.key, all_ticked="tick" in request.GET),
        "totals": added([row.figures for row in rows]),
        "signed_count": len(billed),
        "billed": added(billed),
        "may_prepare": any(row.farm.may_prepare for row in rows),
        "to_sign": sum(row.farm.may_be_signed and not row.figures.errors for row in every_row),
    }
    return render_tables(request, "farms/table.html", context)


@require_POST
def start(request: SignedInRequest) -> HttpResponse:
    year = year_asked_for(request)
    return _back(request, start_reports(_ticked(request, year), year, request.user), "started")


@require_POST
def ready(request: SignedInRequest) -> HttpResponse:
    farms = _ticked(request, year_asked_for(request))
    return _back(request, mark_reports_ready(farms, request.user), "marked ready")


def _extensions(farms: list[Farm], year: ReportingYear) -> list[date | None]:
    keys = [farm.facility.pk for farm in farms]
    dues = due_dates(keys, [year])
    return [due if (due := dues[key, year.key].due) > year.due else None for key in keys]


def _ticked(request: SignedInRequest, year: ReportingYear) -> list[Farm]:
    keys = set(request.POST.getlist("farm"))
    return [farm for farm in farms_of(request.user, year) if str(farm.facility.pk) in keys]


def _back(request: SignedInRequest, outcome: BulkOutcome, done: Done) -> HttpResponse:
    """To the same search and order."""
    tell_outcome(request, outcome, done, asked=len(set(request.POST.getlist("farm"))))
    return redirect(reverse("forms_reports:farms_table", query=request.GET))
