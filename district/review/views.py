from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from emissions.models import ReportingYear
from facilities.access import SignedInRequest, staff_only
from forms_reports.models import Filing


@staff_only
def queue(request: SignedInRequest) -> HttpResponse:
    filings = Filing.objects.filter(year=ReportingYear.objects.in_season()).order_by("-attention")
    return render(request, "review/queue.html", {"title": "Review", "filings": filings[:25]})


@staff_only
def report(request: SignedInRequest, pk: int) -> HttpResponse:
    return redirect("forms_reports:summary", get_object_or_404(Filing, pk=pk).pk)
