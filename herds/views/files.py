"""Taking a file, and asking what its columns hold."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render

from aer.core.errors import BadInput
from aer.core.messages import Message, joined
from aer.downloads import XLSX, download
from emissions.models import ReportingYear
from facilities.access import SignedInRequest
from facilities.models import Duty, Facility
from herds.blank_sheet import blank_sheet
from herds.core.marks import marked_sheet
from herds.forms import ColumnsForm, UploadForm
from herds.models import Stage, Upload
from herds.staging import BEFORE_IMPORT, layout_of, map_columns, receive_file
from herds.views import find_upload

RECENT_UPLOADS = 8
ROWS_ON_A_PAGE = 100


def upload(request: SignedInRequest) -> HttpResponse:
    user = request.user
    may_import = user.may_keep_register or Facility.objects.editable_by(user).exists()
    if user.is_district_staff:
        user.require(Duty.KEEP_REGISTER)
    is_sent = request.method == "POST" and may_import
    form = UploadForm(request.POST, request.FILES) if is_sent else UploadForm()
    if form.is_valid():
        file, year = form.cleaned_data["file"], form.cleaned_data["year"]
        try:
            return redirect(receive_file(user, file.name, file.read(), year))
        except BadInput as error:
            form.add_error("file", joined("\n", error.problems))
    recent = Upload.objects.visible_to(user).only("name", "uploaded_at", "year", "stage")
    context = {
        "title": Message("Import herd counts"),
        "form": form,
        "may_import": may_import,
        "recent": recent[:RECENT_UPLOADS],
    }
    return render(request, "herds/upload.html", context)


def template(request: SignedInRequest) -> HttpResponse:
    added = {each.key for each in ReportingYear.objects.added_classes()}
    content = blank_sheet(Facility.objects.editable_by(request.user), sorted(added))
    return download(content, "herds-and-equipment.xlsx", XLSX)


def columns(request: SignedInRequest, pk: int) -> HttpResponse:
    upload = find_upload(request, pk)
    if upload.stage not in BEFORE_IMPORT:
        return redirect(upload)
    form = ColumnsForm(
        request.POST if request.method == "POST" else None,
        layout=layout_of(upload),
        counts_required=not upload.by_staff,
        initial={"year": upload.year_id},
    )
    if form.is_valid():
        map_columns(upload, form.mapping(), form.cleaned_data["year"])
        if upload.stage == Stage.COLUMNS:
            messages.info(request, Message("Your answers are saved. There is more to answer."))
        return redirect(upload)
    context = {"title": Message("Say how to read this file"), "upload": upload, "form": form}
    return render(request, "herds/columns.html", context)


def sheet(request: SignedInRequest, pk: int) -> HttpResponse:
    upload = find_upload(request, pk)
    if upload.stage not in BEFORE_IMPORT:
        return redirect(upload)
    layout = layout_of(upload)
    reading = layout.attempt(upload.year_id, counts_required=not upload.by_staff)
    sheets = Paginator(layout.grids, 1).get_page(request.GET.get("sheet"))
    lines = range(len(sheets[0].rows))
    page = Paginator(lines, ROWS_ON_A_PAGE).get_page(request.GET.get("page"))
    shown = lines[max(page.start_index() - 1, 0) : page.end_index()]
    context = {
        "title": Message("How the file was read"),
        "upload": upload,
        "sheets": sheets,
        "sheet_names": [grid.name for grid in layout.grids],
        "page": page,
        "sheet": marked_sheet(sheets[0], layout.tables, reading.entries, shown),
    }
    return render(request, "herds/sheet.html", context)
