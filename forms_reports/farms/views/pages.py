"""Which year a page is about, and telling what came of a change to several farms."""

from typing import Literal

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.template.loader import render_to_string
from django.urls import reverse

from aer.core.messages import Message, counted
from emissions.models import ReportingYear
from facilities.access import SignedInRequest
from forms_reports.farms.bulk import BulkOutcome

Done = Literal["started", "marked ready", "signed"]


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


def tell_outcome(request: SignedInRequest, outcome: BulkOutcome, done: Done, asked: int) -> None:
    """`asked` is how many were ticked."""
    refused = sum(map(len, outcome.refused.values()))
    if outcome.done:
        messages.success(request, _were_done(len(outcome.done))[done])
    if refused:
        context = {"heading": _were_not_done(refused)[done], "refused": outcome.refused.items()}
        messages.warning(request, render_to_string("farms/refused.html", context))
    if gone := asked - len(outcome.done) - refused:
        messages.warning(
            request,
            counted(
                "{count} report left out: no longer on your list.",
                "{count} reports left out: no longer on your list.",
                gone,
            ),
        )
    if not asked:
        messages.warning(request, Message("Nothing was done. Tick the farms first."))


def _were_done(count: int) -> dict[Done, str]:
    return {
        "started": counted("{count} report started.", "{count} reports started.", count),
        "marked ready": counted(
            "{count} report marked ready.", "{count} reports marked ready.", count
        ),
        "signed": counted("{count} report signed.", "{count} reports signed.", count),
    }


def _were_not_done(count: int) -> dict[Done, str]:
    return {
        "started": counted(
            "{count} report was not started.", "{count} reports were not started.", count
        ),
        "marked ready": counted(
            "{count} report was not marked ready.", "{count} reports were not marked ready.", count
        ),
        "signed": counted(
            "{count} report was not signed.", "{count} reports were not signed.", count
        ),
    }
