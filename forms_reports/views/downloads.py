"""A report's files: the package, the workbook, the XML, and any one form or table."""

from dataclasses import replace

from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from aer.core.messages import Message, in_words
from aer.downloads import PDF, csv_download, download, workbook_download
from aer.sheets import Sheet
from facilities.access import SignedInRequest
from forms_reports.core.forms import TITLES
from forms_reports.core.layout import Form, Value
from forms_reports.core.masthead import masthead_of
from forms_reports.core.printout import Printout
from forms_reports.exports import XML, Sender, report_cers, report_sheets
from forms_reports.exports.workbook import form_sheet
from forms_reports.printing import file_stem, package_pdf
from forms_reports.views.opening import number_in_query, open_forms

# The note on a sum that lacks a rate, which the summaries share with the official forms.
AT_LEAST = Message("at least")


@require_safe
def package(request: SignedInRequest, pk: int) -> HttpResponse:
    """A signed report's package is the one stored PDF of that version."""
    printout = open_forms(request, pk).printout
    if printout.signature:
        return redirect("filing:signed_pdf", pk, printout.signature.version)
    return download(package_pdf(printout), f"{file_stem(printout)}.pdf", PDF)


@require_safe
def workbook(request: SignedInRequest, pk: int) -> HttpResponseBase:
    printout = open_forms(request, pk).printout
    return workbook_download(report_sheets(printout), f"{file_stem(printout)}.xlsx")


@require_safe
def cers(request: SignedInRequest, pk: int) -> HttpResponse:
    opened = open_forms(request, pk)
    printout, edition = opened.printout, opened.workspace.report.year.edition.data
    sender = Sender(request.GET.get("user", "").strip(), request.GET.get("program", "").strip())
    file = report_cers(opened.statement_to_send, edition, sender, masthead_of(printout).state)
    return download(file.content, f"{file_stem(printout)}-cers.xml", XML)


def spreadsheet_asked_for(
    request: SignedInRequest, printout: Printout, form: Form
) -> HttpResponseBase | None:
    """The download that `?export=` asks for, if any: the whole form, or its `table`."""
    kind = request.GET.get("export")
    if kind not in ("csv", "xlsx"):
        return None
    stem = f"{file_stem(printout)}-{form.name}"
    if table := number_in_query(request, "table"):
        if table > len(form.tables):
            raise Http404("There is no such table.")
        form = Form(form.name, form.title, [form.tables[table - 1]])
        stem += f"-{table}"
    sheet = form_sheet(printout, form)
    if form.name not in TITLES:  # An official form stays in English.
        sheet = _in_readers_language(sheet)
    if kind == "xlsx":
        return workbook_download([sheet], f"{stem}.xlsx")
    if printout.statement.schedule.is_illustrative:
        stem += "-illustrative-rates"  # A CSV file has no title lines to say so.
    return csv_download(sheet, f"{stem}.csv")


def _in_readers_language(sheet: Sheet) -> Sheet:
    def worded(value: Value) -> Value:
        if value == AT_LEAST:
            return in_words(AT_LEAST)
        return in_words(value) if isinstance(value, Message) else value

    return replace(
        sheet,
        header=[in_words(heading) for heading in sheet.header],
        rows=[[worded(value) for value in row] for row in sheet.rows],
        titles=[in_words(title) for title in sheet.titles],
    )
