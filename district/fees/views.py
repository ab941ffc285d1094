from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from aer.core.decimals import ZERO
from aer.downloads import download
from district.core.differences import schedule_differences
from district.core.rates import raised, with_usual_tiers
from district.core.samples import trials
from district.fees.forms import (
    CarriedScheduleForm,
    CopyForm,
    PublishForm,
    ScheduleForm,
    UploadForm,
)
from district.fees.publishing import publish_schedule
from district.forms import refusals_shown_on
from emissions.models import ReportingYear
from facilities.access import SignedInRequest, administrators_only
from forms_reports.core.likely_typos import unlikely_rates
from forms_reports.core.schedules import NO_RATES, Schedule
from forms_reports.filing.corrections import correct_rates
from forms_reports.filing.impact import impact_of_publishing
from forms_reports.models import FeeSchedule


@administrators_only
def fees(request: SignedInRequest, key: str) -> HttpResponse:
    """Typing, copying and uploading all end in the preview. Nothing is saved here."""
    year = get_object_or_404(ReportingYear, key=key)
    in_force = year.schedules.first()
    base = in_force.data if in_force else Schedule(format=1, name=f"{year} rates")
    base = with_usual_tiers(base)
    action = request.POST.get("action")

    copy_form = CopyForm(year, request.GET if "copy" in request.GET else None)
    if copy_form.is_valid():
        earlier = FeeSchedule.objects.in_force(copy_form.cleaned_data["copy"].key)
        increase = copy_form.cleaned_data["increase"] or ZERO
        base = with_usual_tiers(raised(earlier, increase, f"{year} rates"))

    upload_form = UploadForm(request.POST, request.FILES) if action == "upload" else UploadForm()
    if upload_form.is_valid():
        return _preview(request, year, upload_form.cleaned_data["file"])

    carried = CarriedScheduleForm(request.POST)
    if carried.is_valid():
        base = carried.cleaned_data["schedule"]
    form = ScheduleForm(base, request.POST if action == "preview" else None)
    if form.is_valid():
        return _preview(request, year, form.schedule)

    context = {
        "title": f"Fee schedule for {year}",
        "year": year,
        "in_force": in_force,
        "form": form,
        "carried": base.model_dump_json(),
        "copy_form": copy_form,
        "upload_form": upload_form,
    }
    return render(request, "district/fees.html", context)


@administrators_only
@require_POST
def publish(request: SignedInRequest, key: str) -> HttpResponse:
    year = get_object_or_404(ReportingYear, key=key)
    compared = _compared_with(year)
    form = PublishForm(request.POST, compared.data if compared else NO_RATES)
    if form.is_valid():
        with refusals_shown_on(form):
            values = form.cleaned_data
            published = publish_schedule(year, values["schedule"], values["replaces"], request.user)
            messages.success(request, f"The {year} rates are published.")
            if values["correct"]:
                correct_rates(year, request.user, values["reason"], seen=published.pk)
                return redirect("district:corrections", key)
            return redirect("district:year", key)
    if "schedule" not in form.cleaned_data:
        messages.error(request, "The previewed rates did not arrive whole. Nothing was published.")
        return redirect("district:fees", key)
    return _preview(request, year, form.cleaned_data["schedule"], form)


@administrators_only
@require_safe
def schedule_file(request: SignedInRequest, pk: int) -> HttpResponse:
    published = get_object_or_404(FeeSchedule, pk=pk)
    content = published.data.model_dump_json(indent=2).encode()
    return download(content, f"fees-{published.year_id}.json", "application/json")


def _preview(
    request: SignedInRequest,
    year: ReportingYear,
    schedule: Schedule,
    form: PublishForm | None = None,
) -> HttpResponse:
    in_force = year.schedules.first()
    compared = _compared_with(year)
    at_once, if_corrected = impact_of_publishing(year, schedule)
    old, edition = compared.data if compared else NO_RATES, year.edition.data
    context = {
        "title": f"Preview the {year} rates",
        "year": year,
        "in_force": in_force,
        "compared": compared,
        "schedule": schedule,
        "carried": schedule.model_dump_json(),
        "illustrative": old.is_illustrative or schedule.is_illustrative,
        "trials": trials(year.data, (edition, old), (edition, schedule)),
        "differences": schedule_differences(old, schedule),
        "at_once": at_once,
        "if_corrected": if_corrected,
        "doubts": unlikely_rates(old, schedule),
        "form": form or PublishForm(),
    }
    return render(request, "district/fees_preview.html", context)


def _compared_with(year: ReportingYear) -> FeeSchedule | None:
    """The rates in force, or else those of the latest earlier year that has any."""
    so_far = FeeSchedule.objects.filter(year__starts__lte=year.starts)
    return so_far.order_by("-year__starts", "-pk").first()
