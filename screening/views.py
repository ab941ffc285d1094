import re
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.debug import sensitive_post_parameters, sensitive_variables
from django.views.decorators.http import require_safe

from aer.core.messages import Message
from aer.downloads import PDF, download
from aer.rate_limits import MINUTE, TooManyRequests, limit_address
from emissions.models import Report
from emissions.reading import WITH_HEADINGS, report_data
from emissions.workspace import Workspace
from facilities.access import SignedInRequest
from facilities.models import Agency, User
from screening.core.from_report import fill_from
from screening.core.worksheet import Worksheet
from screening.printing import answer_context, worksheet_pdf
from screening.typed_worksheet import MAX_ROWS, TypedWorksheet

PDFS_A_MINUTE = 6
REPORTS_OFFERED = 10


# Sending the form changes nothing, so it needs no token, and a visitor no cookie. A stale token
# would also make the site keep the form for a second try, and nothing typed here may be kept.
@csrf_exempt
@login_not_required
@sensitive_post_parameters()
def worksheet(request: HttpRequest) -> HttpResponse:
    context: dict[str, Any] = {}
    if isinstance(user := request.user, User) and not _is_typing(request):
        reports = Report.objects.visible_to(user).select_related(*WITH_HEADINGS)
        filled_from = request.POST.get("report", "")
        if re.fullmatch("[0-9]{1,9}", filled_from):
            context = _filled(reports.filter(pk=filled_from).first())
        if not user.is_district_staff:
            latest = reports.order_by("-year__starts", "facility__name")
            context["reports"] = latest[:REPORTS_OFFERED]
    return _respond(request, Worksheet(format=1), context)


@require_safe
def from_report(request: SignedInRequest, pk: int) -> HttpResponse:
    context = _filled(Workspace.open(request.user, pk).report)
    return _respond(request, context["filled"].worksheet, context)


def _filled(report: Report | None) -> dict[str, Any]:
    if report is None:
        return {}
    return {"report": report, "filled": fill_from(report_data(report), report.edition, MAX_ROWS)}


def _is_typing(request: HttpRequest) -> bool:
    return "HX-Request" in request.headers


@sensitive_variables()
def _respond(request: HttpRequest, start: Worksheet, context: dict[str, Any]) -> HttpResponse:
    """Every button sends the whole form back, and gets the page again or the PDF."""
    sent = request.POST
    typed = TypedWorksheet(sent) if request.method == "POST" else TypedWorksheet.showing(start)
    typed.remove_row(sent.get("remove", ""))
    typed.add_row(sent.get("add", ""))

    agency = Agency.current()
    screening = typed.add_up(
        agency.screening_threshold_tons,
        ozone_nonattainment=agency.ozone_nonattainment,
        permit_counts=agency.permit_counts,
    )
    contact = agency.permit_contact or ", ".join(
        filter(None, [str(agency), agency.phone, agency.email])
    )
    problems = typed.problems
    is_unfinished = bool(problems) or typed.has_too_many_rows
    context |= answer_context(screening, contact) | {
        "title": Message("Does my farm need an air permit?"),
        "action": reverse("screening:worksheet"),
        "agency": agency,
        "typed": typed,
        "problems": problems,
        "is_unfinished": is_unfinished,
        "shows_summary": is_unfinished and not (sent.get("add") or sent.get("remove")),
        "max_rows": MAX_ROWS,
        "pdfs_a_minute": PDFS_A_MINUTE * settings.RATE_FACTOR,
    }
    if _is_typing(request):
        return render(request, "screening/live.html", context)
    if "pdf" in sent and not is_unfinished:
        try:
            limit_address(request, "screening PDF", limit=PDFS_A_MINUTE, per=MINUTE)
        except TooManyRequests:
            context["refusal"] = Message("Too many were asked for. Wait a minute, then try again.")
            return render(request, "screening/worksheet.html", context, status=429)
        return download(worksheet_pdf(screening, contact), "sb700-screening.pdf", PDF)
    return render(request, "screening/worksheet.html", context)
