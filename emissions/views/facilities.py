"""A farm's own pages, outside any one report."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from aer.core.errors import BadInput, Refused
from aer.core.messages import Message
from emissions.editing import require_may_start, start_report
from emissions.forms.files import ReportFileForm
from emissions.models import Report, ReportingYear, Status
from emissions.report_files import import_report
from facilities.access import SignedInRequest
from facilities.models import Facility, Role
from facilities.models.facility import survivor_key

MOST_PROBLEMS_SHOWN = 30


def home(request: SignedInRequest) -> HttpResponse:
    if request.user.is_district_staff:
        return redirect("review:dashboard")
    year = ReportingYear.objects.in_season()
    own = Facility.objects.editable_by(request.user)
    editable = set((own.filing_for(year.ends) if year else own).values_list("pk", flat=True))
    reports = Report.objects.visible_to(request.user).counted()
    in_season = {
        r.facility.survivor_id: r for r in reports.filter(year=year).select_related("facility")
    }
    earlier = reports.filter(year__starts__lt=year.starts) if year else reports.none()
    facilities = Facility.objects.visible_to(request.user)
    returning = set(earlier.values_list(survivor_key(), flat=True))
    returning |= {facility.pk for facility in facilities if facility.bought_from_id}
    context = {
        "title": Message("Your facilities"),
        "year": year,
        "facilities": facilities,
        "reports": in_season.values(),
        "rows": [(f, in_season.get(f.pk), f.pk in editable, f.pk in returning) for f in facilities],
        "returned": reports.filter(status=Status.RETURNED).select_related("facility"),
    }
    return render(request, "emissions/home.html", context)


def facility(request: SignedInRequest, pk: int) -> HttpResponse:
    user = request.user
    known = Facility.objects.all() if user.is_district_staff else Facility.objects.entries_of(user)
    if (facility := get_object_or_404(known, pk=pk)).merged_into:
        return redirect(facility.merged_into)
    held = Report.objects.filter(facility__in=facility.entries()).select_related("facility")
    reports = {report.year_id: report for report in held if not report.set_aside}
    years = [year for year in ReportingYear.objects.begun() if facility.files_for(year.ends)]
    role = facility.role_of(request.user)
    context = {
        "title": facility.name,
        "facility": facility,
        "reports": reports.values(),
        "set_aside": [r for r in held if r.set_aside and r.status != Status.DRAFT],
        "may_prepare": role in (Role.PREPARER, Role.SIGNER),
        "rows": [
            (
                year,
                reports.get(year.key),
                bool(facility.bought_from_id)
                or any(older.key in reports for older in years[position + 1 :]),
            )
            for position, year in enumerate(years)
        ],
    }
    return render(request, "emissions/facility.html", context)


@require_POST
def start(request: SignedInRequest, pk: int, year: str) -> HttpResponse:
    report = start_report(
        _editable_facility(request, pk),
        get_object_or_404(ReportingYear.objects.begun(), key=year),
        request.user,
        from_previous="from_previous" in request.POST,
    )
    return redirect("emissions:resume", report.pk)


def import_file(request: SignedInRequest, pk: int) -> HttpResponse:
    facility = _editable_facility(request, pk)
    form = (
        ReportFileForm(request.POST, request.FILES)
        if request.method == "POST"
        else ReportFileForm()
    )
    if form.is_valid():
        content, replace = form.cleaned_data["file"].read(), form.cleaned_data["replace"]
        try:
            report = import_report(facility, request.user, content, replace=replace)
        except (BadInput, Refused) as error:
            problems = error.problems if isinstance(error, BadInput) else error.args
            form.add_error("file", ValidationError(list(problems[:MOST_PROBLEMS_SHOWN])))
        else:
            messages.success(
                request, Message("The file is now your {year} draft.", year=report.year_id)
            )
            return redirect(report)
    context = {
        "title": Message("Start from a report file"),
        "caption": facility,
        "form": form,
        "button": Message("Load the file"),
        "back": facility.get_absolute_url(),
    }
    return render(request, "kit/form_page.html", context)


def _editable_facility(request: SignedInRequest, pk: int) -> Facility:
    facility = get_object_or_404(Facility.objects.visible_to(request.user), pk=pk)
    require_may_start(facility, request.user)
    return facility
