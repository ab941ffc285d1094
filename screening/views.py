from typing import Any, cast

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.debug import sensitive_post_parameters, sensitive_variables

from aer.downloads import PDF, download
from aer.rate_limits import MINUTE, TooManyRequests, limit_address
from emissions.models import Report
from emissions.workspace import Workspace
from facilities.access import SignedInRequest
from facilities.models import Agency
from screening.core.from_report import fill_from
from screening.core.worksheet import Worksheet
from screening.printing import answer_context, worksheet_pdf
from screening.typed import MAX_ROWS, TypedWorksheet

PDFS_A_MINUTE = 6
REPORTS_OFFERED = 10


@login_not_required
@sensitive_post_parameters()
def worksheet(request: HttpRequest) -> HttpResponse:
    user = request.user
    reports = Report.objects.none()
    if user.is_authenticated and not user.is_district_staff:
        reports = Report.objects.visible_to(user).select_related("facility")
    latest = reports.order_by("-year__starts", "facility__name")[:REPORTS_OFFERED]
    return _respond(request, Worksheet(format=1), {"reports": latest})


@sensitive_post_parameters()
def from_report(request: SignedInRequest, pk: int) -> HttpResponse:
    workspace = Workspace.open(request.user, pk)
    filled = fill_from(workspace.data, workspace.report.edition, MAX_ROWS)
    return _respond(request, filled.worksheet, {"filled": filled, "report": workspace.report})


@sensitive_variables()
def _respond(request: HttpRequest, start: Worksheet, context: dict[str, Any]) -> HttpResponse:
    """Every button sends the whole form back, and gets the page again or the PDF."""
    sent = request.POST
    typed = TypedWorksheet(sent) if request.method == "POST" else TypedWorksheet.showing(start)
    typed.remove_row(sent.get("remove", ""))
    typed.add_row(sent.get("add", ""))

    agency = Agency.current()
    screening = typed.add_up(agency.screening_threshold_tons)
    contact = agency.screening_contact or ", ".join(
        filter(None, [str(agency), agency.phone, agency.email])
    )
    problems = typed.problems
    is_unfinished = bool(problems) or typed.has_too_many_rows
    context |= answer_context(screening, contact) | {
        "title": "Does my farm need an air permit?",
        "agency": agency,
        "typed": typed,
        "problems": problems,
        "is_unfinished": is_unfinished,
        "shows_summary": is_unfinished and not (sent.get("add") or sent.get("remove")),
        "max_rows": MAX_ROWS,
        "pdfs_a_minute": PDFS_A_MINUTE * settings.RATE_FACTOR,
    }
    if cast(SignedInRequest, request).htmx:
        return render(request, "screening/live.html", context)
    if "pdf" in sent and not is_unfinished:
        try:
            limit_address(request, "screening PDF", limit=PDFS_A_MINUTE, per=MINUTE)
        except TooManyRequests:
            context["refusal"] = "Too many were asked for. Wait a minute, then try again."
            return render(request, "screening/worksheet.html", context, status=429)
        return download(worksheet_pdf(screening, contact), "sb700-screening.pdf", PDF)
    return render(request, "screening/worksheet.html", context)
