from django.core.paginator import Paginator
from django.http import FileResponse, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from aer.downloads import csv_download, saved_as, workbook_download
from district.exports import archives
from district.exports.cers import LOOKED_OVER, SenderForm, year_cers
from district.exports.cers_checks import check_reports, checks_sheet, facilities_by_omission
from district.exports.workbook import year_sheets
from district.models import PdfArchive
from district.years import chosen_year
from emissions.models import ReportingYear
from facilities.access import SignedInRequest, needs, staff_only
from facilities.models import Agency, Duty
from forms_reports.exports import XML
from forms_reports.filing.tallies import year_totals


@staff_only
@require_safe
def exports(request: SignedInRequest) -> HttpResponse:
    year, years = chosen_year(request)
    archive = PdfArchive.objects.filter(year=year).first()
    context = {
        "title": "Exports",
        "year": year,
        "years": years,
        "archive": archive,
        "is_being_made": archive and archives.is_being_made(archive),
        "kept_days": archives.KEPT_FOR.days,
    }
    if request.htmx:
        return render(request, "district/archive.html", context)
    context["totals"] = year_totals(year.key)
    context["accepted"] = year.filings.exclude(accepted=None).count()
    return render(request, "district/exports.html", context)


@staff_only
@require_safe
def workbook(request: SignedInRequest, key: str) -> FileResponse:
    year = get_object_or_404(ReportingYear, key=key)
    return workbook_download(year_sheets(year), f"reports-{year}.xlsx")


@staff_only
@require_safe
def cers(request: SignedInRequest, key: str) -> HttpResponseBase:
    year = get_object_or_404(ReportingYear, key=key)
    if request.GET.get("export") == "csv":
        return csv_download(checks_sheet(year), f"cers-checks-{year}.csv")
    form = SenderForm(request.GET if "download" in request.GET else None)
    if form.is_valid():
        envelope = form.envelope(request.user.name, Agency.current().name)
        name = f"cers-{year}-{envelope.category.name.lower()}" if envelope else f"cers-{year}"
        chunks = year_cers(year, form.sender(), envelope)
        return StreamingHttpResponse(chunks, XML, headers=saved_as(f"{name}.xml"))
    accepted = year.filings.exclude(accepted=None).count()
    page = Paginator(range(accepted), LOOKED_OVER).get_page(request.GET.get("page"))
    checks = list(check_reports(year, LOOKED_OVER, skip=(page.number - 1) * LOOKED_OVER))
    context = {
        "title": f"CERS XML for {year}",
        "year": year,
        "form": form,
        "accepted": accepted,
        "unaccepted": year.filings.filter(accepted=None).count(),
        "page": page,
        "rejected": [check for check in checks if check.rejections],
        "omissions": facilities_by_omission(checks),
        "assumptions": dict.fromkeys(text for check in checks for text in check.assumptions),
    }
    return render(request, "district/cers.html", context)


@needs(Duty.REVIEW)
@require_POST
def make_archive(request: SignedInRequest, key: str) -> HttpResponse:
    archives.request_archive(get_object_or_404(ReportingYear, key=key), request.user)
    return redirect(f"{reverse('district:exports')}?year={key}#pdfs")


@staff_only
@require_safe
def archive_file(request: SignedInRequest, pk: int) -> StreamingHttpResponse:
    archive = get_object_or_404(PdfArchive, pk=pk, finished_at__isnull=False)
    headers = saved_as(str(archive)) | {"Content-Length": str(archive.size)}
    return StreamingHttpResponse(
        archives.archive_bytes(archive), content_type="application/zip", headers=headers
    )
