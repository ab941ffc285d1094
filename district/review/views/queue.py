"""The queue, and what can be done to several of its reports at once."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST

from district.review.bulk_acceptance import candidates_among
from district.review.forms import SelectionForm, VersionsForm
from district.review.queue import QueueFilter, QueueTable, active_staff
from district.review.season import Season
from district.review.views.seasons import open_season, season_page
from facilities.access import SignedInRequest, needs
from facilities.models import Duty
from forms_reports.core.wording import counted
from forms_reports.filing.review import accept_clean_reports, assign


@needs(Duty.REVIEW, staff_may_look=True)
@require_http_methods(["GET", "HEAD", "POST"])
def queue(request: SignedInRequest) -> HttpResponseBase:
    season = open_season(request)
    if request.method == "POST":
        return _act_on_selection(request, season)
    staff = list(active_staff())
    found = QueueFilter(request.GET, season, request.user, staff)
    table = QueueTable(found)
    if not request.user.may_review:
        table.columns.hide("choose")
    return season_page(
        request,
        season,
        "queue",
        f"Review queue for {season.year}",
        form=found.form,
        table=table,
        staff=staff,
    )


@needs(Duty.REVIEW)
@require_POST
def accept_together(request: SignedInRequest) -> HttpResponse:
    year, form = open_season(request).year, VersionsForm(request.POST)
    if form.is_valid():
        versions = form.cleaned_data["versions"]
        accepted = len(accept_clean_reports(versions, request.user))
        if accepted:
            messages.success(request, f"Accepted {counted(accepted, 'report')}.")
        if left := len(versions) - accepted:
            messages.warning(
                request,
                f"Did not accept {counted(left, 'report')}: changed, commented on or already "
                "decided since you opened the list.",
            )
    else:
        messages.error(request, str(form.errors["versions"][0]))
    return redirect(reverse("review:queue", query={"year": year.key}))


def _act_on_selection(request: SignedInRequest, season: Season) -> HttpResponseBase:
    form = SelectionForm(request.POST, season.year)
    if not form.is_valid():
        for errors in form.errors.values():
            messages.error(request, str(errors[0]))
        return redirect(request.get_full_path())
    filings, assignee = form.cleaned_data["reports"], form.cleaned_data["assignee"]
    if form.cleaned_data["action"] == "accept":
        candidates = candidates_among(filings)
        return season_page(
            request,
            season,
            "accept_together",
            "Accept clean reports",
            clean=[each for each in candidates if not each.obstacle],
            held_back=[each for each in candidates if each.obstacle],
            illustrative=any(each.filing.illustrative for each in candidates),
        )
    for filing in filings.select_related("report"):
        assign(filing.report, request.user, assignee)
    messages.success(
        request, f"Assigned {counted(filings.count(), 'report')} to {assignee or 'nobody'}."
    )
    return redirect(request.get_full_path())
