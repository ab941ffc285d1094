"""The list of forms, each form, and the working behind each figure."""

from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from aer.core.messages import Message
from aer.downloads import PDF, download
from facilities.access import SignedInRequest
from forms_reports.core import workings
from forms_reports.core.forms import TITLES, lay_out, names_in_package
from forms_reports.exports import report_cers
from forms_reports.exports.cers import NO_SENDER
from forms_reports.printing import file_stem, form_pdf
from forms_reports.views.downloads import spreadsheet_asked_for
from forms_reports.views.opening import open_forms

# The official titles stay in English, so the list also says what each form holds.
CONTENTS = {
    "S": Message("Billed tons, fees and the amount due"),
    "X": Message("Addresses, the declaration and the signature"),
    "C": Message("Total tons from sources with a permit"),
    "CU": Message("Total tons from sources without a permit"),
    "B1": Message("Boilers, ovens and heaters with a permit"),
    "B1U": Message("Boilers, ovens and heaters without a permit"),
    "B2": Message("Engines and turbines with a permit"),
    "B2U": Message("Engines and turbines without a permit"),
    "B3": Message("Coatings and solvents with a permit"),
    "B3U": Message("Coatings and solvents without a permit"),
    "B4": Message("Animals, tanks and other sources with a permit"),
    "B4U": Message("Animals, tanks and other sources without a permit"),
    "TAC": Message("Each toxic of each process"),
    "TACS": Message("Each toxic's pounds and fee"),
    "ES": Message("The sources, their processes and manure practices"),
    "N": Message("Warnings, explanations and the counts behind averages"),
}


@require_safe
def print_page(request: SignedInRequest, pk: int) -> HttpResponse:
    opened = open_forms(request, pk)
    statement = opened.printout.statement
    used = names_in_package(statement)
    entries = [
        {
            "name": name,
            "title": title,
            "contents": CONTENTS[name],
            "page": opened.links.to("form", name),
            "pdf": opened.links.to("form", name, export="pdf"),
        }
        for name, title in TITLES.items()
    ]
    edition = opened.workspace.report.year.edition.data
    omissions = report_cers(opened.statement_to_send, edition).omissions
    context = opened.context(
        Message("Print and download"),
        "print",
        used=[entry for entry in entries if entry["name"] in used],
        unused=[entry for entry in entries if entry["name"] not in used],
        omissions=[text for text in omissions if text != NO_SENDER],
    )
    return render(request, "forms_reports/print.html", context)


@require_safe
def form(request: SignedInRequest, pk: int, name: str) -> HttpResponseBase:
    opened = open_forms(request, pk)
    printout = opened.printout
    if name not in TITLES:
        raise Http404("There is no such form.")
    if request.GET.get("export") == "pdf":
        return download(form_pdf(printout, name), f"{file_stem(printout)}-{name}.pdf", PDF)
    sheet = lay_out(printout, name)
    if spreadsheet := spreadsheet_asked_for(request, printout, sheet):
        return spreadsheet
    shown = {name, *names_in_package(printout.statement)}
    context = opened.context(
        Message("Form {name}", name=name),
        "print",
        sheet=sheet,
        tabs={tab: opened.links.to("form", tab) for tab in TITLES if tab in shown},
        download=opened.links.to("form", name, export=""),
    )
    return render(request, "forms_reports/form.html", context)


@require_safe
def explain(request: SignedInRequest, pk: int) -> HttpResponse:
    opened = open_forms(request, pk)
    try:
        working = workings.explain(opened.printout, request.GET.get("figure", "line.8"))
    except workings.NoSuchFigure:
        context = opened.context(Message("That figure is not in this report"), "print")
        return render(request, "forms_reports/no_working.html", context, status=404)
    context = opened.context(
        working.title, "print", working=working, back=opened.links.to("form", working.form)
    )
    return render(request, "forms_reports/working.html", context)
