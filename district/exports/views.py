from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from aer.downloads import XLSX, csv_download, saved_as, workbook_download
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

Kind = PdfArchive.Kind

CONTENT_TYPES = {Kind.PDFS: "application/zip", Kind.WORKBOOK: XLSX}
FILE_ROUTES = {Kind.PDFS: "district:archive_file", Kind.WORKBOOK: "district:workbook_file"}
MAKING_ROUTES = {Kind.PDFS: "district:make_archive", Kind.WORKBOOK: "district:make_workbook"}
MOST_REPORTS_AT_ONCE = 500  # A workbook of so many takes under a second.


@staff_only
@require_safe
def exports(request: SignedInRequest) -> HttpResponse:
    year, years = chosen_year(request)
    context = {"title": "Exports", "year": year, "kept_days": archives.KEPT_FOR.days}
    if request.htmx:
        kind = Kind.WORKBOOK if request.GET.get("kind") == Kind.WORKBOOK else Kind.PDFS
        return render(request, "district/archive.html", context | {"file": _latest(year, kind)})
    totals = year_totals(year.key)
    context |= {
        "years": years,
        "totals": totals,
        "accepted": year.filings.exclude(accepted=None).count(),
        "is_large": totals["filed"] > MOST_REPORTS_AT_ONCE,
        "files": {kind.value: _latest(year, kind) for kind in Kind},
    }
    return render(request, "district/exports.html", context)


def _latest(year: ReportingYear, kind: Kind) -> dict[str, Any]:
    archive = PdfArchive.objects.filter(year=year, kind=kind).first()
    return {
        "kind": kind,
        "archive": archive,
        "is_being_made": archive and archives.is_being_made(archive),
        "is_out_of_date": archive and archives.is_out_of_date(archive),
        "url": archive and reverse(FILE_ROUTES[kind], args=[archive.pk]),
        "making_url": reverse(MAKING_ROUTES[kind], args=[year.key]),
    }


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
        "audited": year.filings.filter(accepted__isnull=False, audit__isnull=False).count(),
        "unaccepted": year.filings.filter(accepted=None).count(),
        "page": page,
        "rejected": [check for check in checks if check.rejections],
        "omissions": facilities_by_omission(checks),
        "assumptions": dict.fromkeys(text for check in checks for text in check.assumptions),
    }
    return render(request, "district/cers.html", context)


@needs(Duty.REVIEW)
@require_POST
def make_archive(request: SignedInRequest, key: str, kind: Kind = Kind.PDFS) -> HttpResponse:
    archives.request_archive(get_object_or_404(ReportingYear, key=key), request.user, kind)
    return _to_exports(key, kind)


def _to_exports(year: str, kind: Kind) -> HttpResponse:
    return redirect(f"{reverse('district:exports')}?year={year}#{kind}")


@staff_only
@require_safe
def archive_file(request: SignedInRequest, pk: int, kind: Kind = Kind.PDFS) -> HttpResponseBase:
    archive = get_object_or_404(PdfArchive, pk=pk, kind=kind, finished_at__isnull=False)
    if archives.is_out_of_date(archive):
        messages.warning(request, "The reports have changed since that workbook was made.")
        return _to_exports(archive.year_id, kind)
    headers = saved_as(str(archive)) | {"Content-Length": str(archive.size)}
    return StreamingHttpResponse(
        archives.archive_bytes(archive), content_type=CONTENT_TYPES[kind], headers=headers
    )
