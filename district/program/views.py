import django_tables2 as tables
from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from aer.tables import BaseTable, DayColumn, render_tables
from district.forms import digest, posted, refusals_shown_on
from district.program import changes
from district.program.agency import AgencyForm, change_agency
from district.program.checklist import checklist, livestock_rates_missing
from district.program.forms import YearForm
from emissions.models import ReportingYear
from facilities.access import SignedInRequest, administrators_only
from forms_reports.filing.impact import impact_of_due_date, impact_of_factors
from forms_reports.filing.tallies import year_totals
from forms_reports.models import FeeSchedule


class YearTable(BaseTable):
    title = "Reporting years"
    key = tables.Column("Year", linkify=("district:year", [tables.A("key")]))
    period = tables.Column()
    due = DayColumn("Due date")
    due_standing = tables.Column("Standing of the date")
    edition = tables.Column("Factor edition")
    rates = tables.Column("Fee rates")

    class Meta:
        orderable = False


@administrators_only
@require_safe
def setup(request: SignedInRequest) -> HttpResponse:
    steps = checklist()
    context = {"title": "Administration", "steps": steps, "done": sum(step.done for step in steps)}
    return render(request, "district/setup.html", context)


@administrators_only
def agency(request: SignedInRequest) -> HttpResponse:
    form = AgencyForm(posted(request))
    if form.is_valid():
        with refusals_shown_on(form):
            change_agency(form.cleaned_data, form.cleaned_data["shown"], request.user)
            messages.success(request, "The agency's details are saved.")
            return redirect("district:setup")
    context = {"title": "The agency's details", "form": form, "back": reverse("district:setup")}
    return render(request, "kit/form_page.html", context)


@administrators_only
@require_safe
def years(request: SignedInRequest) -> HttpResponseBase:
    in_force = {schedule.year_id: schedule for schedule in FeeSchedule.objects.reverse()}
    rows = [
        {
            "key": year.key,
            "period": year.data.period,
            "due": year.due,
            "due_standing": year.due_standing,
            "edition": str(year.edition),
            "rates": _state_of_rates(in_force.get(year.key)),
        }
        for year in ReportingYear.objects.select_related("edition")
    ]
    context = {"title": "Years and rates", "table": YearTable(rows)}
    return render_tables(request, "district/years.html", context)


@administrators_only
@require_safe
def year(request: SignedInRequest, key: str) -> HttpResponse:
    year = get_object_or_404(ReportingYear, key=key)
    schedules = list(year.schedules.select_related("published_by"))
    context = {
        "title": f"Reporting year {year}",
        "year": year,
        "schedules": schedules,
        "missing": livestock_rates_missing(schedules[0].data) if schedules else [],
        "waiting": year.filings.filter(complete=False).count(),
        "totals": year_totals(key),
        "is_removable": changes.is_removable(year),
    }
    return render(request, "district/year.html", context)


@administrators_only
def open_year(request: SignedInRequest) -> HttpResponse:
    form = YearForm(posted(request))
    if form.is_valid():
        with refusals_shown_on(form):
            changes.open_year(form.instance, request.user)
            messages.success(request, f"{form.instance} is open. Enter its fee rates next.")
            return redirect("district:year", form.instance.key)
    context = {
        "title": "Open a year",
        "intro": "Farms can start its report once its first day has come.",
        "form": form,
        "button": "Open the year",
        "back": reverse("district:years"),
    }
    return render(request, "kit/form_page.html", context)


@administrators_only
def edit_year(request: SignedInRequest, key: str) -> HttpResponse:
    year = get_object_or_404(ReportingYear, key=key)
    before = year.data
    form = YearForm(posted(request), year)
    back = reverse("district:year", args=[key])
    context: dict[str, object] = {
        "title": f"Dates and factors for {year}",
        "year": year,
        "form": form,
        "back": back,
    }
    is_valid, after = form.is_valid(), form.instance.data
    previewed = digest((before, after))
    # The page's button asks for the preview, and the preview's says which one it showed.
    if is_valid and request.POST.get("preview", previewed) == previewed:
        with refusals_shown_on(form):
            changes.change_year(year, form.cleaned_data, form.cleaned_data["shown"], request.user)
            messages.success(request, f"The changes to {year} are saved.")
            return redirect(back)
    if form.is_bound and form.errors.keys() <= {"sure"}:
        context |= {
            "previewed": previewed,
            "by_date": after.deadline != before.deadline and impact_of_due_date(after),
            "by_factors": after.edition != before.edition
            and impact_of_factors(year, year.edition.data),
            "is_earlier": after.deadline < before.deadline,
        }
    return render(request, "district/edit_year.html", context)


@administrators_only
@require_POST
def remove_year(request: SignedInRequest, key: str) -> HttpResponse:
    if year := ReportingYear.objects.filter(key=key).first():
        changes.remove_year(year, request.user)
        messages.success(request, f"{year} is removed.")
    return redirect("district:years")


def _state_of_rates(schedule: FeeSchedule | None) -> str:
    if schedule is None:
        return "not set"
    standing = schedule.data.standing.value
    return f"{standing}, in part" if livestock_rates_missing(schedule.data) else standing
