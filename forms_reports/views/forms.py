"""The list of forms, each form, and their downloads."""

from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from aer.downloads import PDF, csv_download, download, workbook_download
from facilities.access import SignedInRequest
from forms_reports.core.forms import TITLES, lay_out, names_in_package
from forms_reports.core.layout import Form
from forms_reports.core.printout import Printout
from forms_reports.exports.workbook import form_sheet, report_sheets
from forms_reports.printing import file_stem, form_pdf, package_pdf
from forms_reports.views.opening import number_in_query, open_forms


@require_safe
def print_page(request: SignedInRequest, pk: int) -> HttpResponse:
    opened = open_forms(request, pk)
    used = names_in_package(opened.printout.statement)
    entries = [
        {
            "name": name,
            "title": title,
            "page": opened.links.to("form", name),
            "pdf": opened.links.to("form", name, export="pdf"),
        }
        for name, title in TITLES.items()
    ]
    context = opened.context(
        "Print and download",
        "print",
        used=[entry for entry in entries if entry["name"] in used],
        unused=[entry for entry in entries if entry["name"] not in used],
    )
    return render(request, "forms_reports/print.html", context)


@require_safe
def form(request: SignedInRequest, pk: int, name: str) -> HttpResponseBase:
    opened = open_forms(request, pk)
    if name not in TITLES:
        raise Http404("There is no such form.")
    sheet = lay_out(opened.printout, name)
    if request.GET.get("export") in ("pdf", "csv", "xlsx"):
        return _form_download(request, opened.printout, sheet)
    shown = {name, *names_in_package(opened.printout.statement)}
    context = opened.context(
        f"Form {name}",
        "print",
        sheet=sheet,
        tabs={tab: opened.links.to("form", tab) for tab in TITLES if tab in shown},
        download=opened.links.to("form", name, export=""),
    )
    return render(request, "forms_reports/form.html", context)


@require_safe
def package(request: SignedInRequest, pk: int) -> HttpResponse:
    """A signed report's package is the very file that was made when it was signed."""
    printout = open_forms(request, pk).printout
    if printout.signature:
        return redirect("filing:signed_pdf", pk, printout.signature.version)
    return download(package_pdf(printout), f"{file_stem(printout)}.pdf", PDF)


@require_safe
def workbook(request: SignedInRequest, pk: int) -> HttpResponseBase:
    printout = open_forms(request, pk).printout
    return workbook_download(report_sheets(printout), f"{file_stem(printout)}.xlsx")


def _form_download(request: SignedInRequest, printout: Printout, sheet: Form) -> HttpResponseBase:
    kind, table = request.GET["export"], number_in_query(request, "table")
    stem = f"{file_stem(printout)}-form-{sheet.name}"
    if kind == "pdf":
        return download(form_pdf(printout, sheet.name), f"{stem}.pdf", PDF)
    if table:
        if table > len(sheet.tables):
            raise Http404("There is no such table.")
        sheet = Form(sheet.name, sheet.title, [sheet.tables[table - 1]])
        stem += f"-table-{table}"
    if kind == "csv":
        return csv_download(form_sheet(printout, sheet), f"{stem}.csv")
    return workbook_download([form_sheet(printout, sheet)], f"{stem}.xlsx")
