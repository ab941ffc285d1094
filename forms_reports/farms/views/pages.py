"""Which year a page is about, and telling what came of a change to several farms."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.template.loader import render_to_string
from django.urls import reverse

from emissions.models import ReportingYear
from facilities.access import SignedInRequest
from forms_reports.core.wording import counted
from forms_reports.farms.bulk import Outcome


def year_asked_for(request: SignedInRequest) -> ReportingYear:
    """The season's, unless the address names another."""
    if request.user.is_district_staff:
        raise PermissionDenied("This page is for farms. Staff see every report in the queue.")
    years, key = ReportingYear.objects.select_related("edition"), request.GET.get("year")
    year = next((y for y in years.begun() if y.key == key), None) if key else years.in_season()
    if year is None:
        raise Http404("That year is not open for reporting.")
    return year


def page_url(name: str, year: str) -> str:
    return reverse(f"forms_reports:farms_{name}", query={"year": year})


def tell_outcome(request: SignedInRequest, outcome: Outcome, done: str, asked: int) -> None:
    """`done` follows a number, as in "3 reports started". `asked` is how many were ticked."""
    refused = sum(map(len, outcome.refused.values()))
    if outcome.done:
        messages.success(request, f"{counted(len(outcome.done), 'report')} {done}.")
    if refused:
        context = {"count": refused, "done": done, "refused": outcome.refused.items()}
        messages.warning(request, render_to_string("farms/refused.html", context))
    if gone := asked - len(outcome.done) - refused:
        messages.warning(request, f"{counted(gone, 'report')} left out: no longer on your list.")
    if not asked:
        messages.warning(request, "Nothing was done. Tick the farms first.")
