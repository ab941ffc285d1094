"""Taking a file, and asking what its columns hold."""

from django.http import HttpResponse
from django.shortcuts import redirect, render

from aer.core.errors import BadInput
from aer.downloads import XLSX, download
from facilities.access import SignedInRequest
from facilities.models import Facility
from herds.blank_sheet import blank_sheet
from herds.core.reader import Layout
from herds.forms import ColumnsForm, UploadForm
from herds.models import Upload
from herds.staging import BEFORE_IMPORT, map_columns, receive_file
from herds.views import find_upload

RECENT_UPLOADS = 8


def upload(request: SignedInRequest) -> HttpResponse:
    user = request.user
    may_import = user.is_district_staff or Facility.objects.editable_by(user).exists()
    is_sent = request.method == "POST" and may_import
    form = UploadForm(request.POST, request.FILES) if is_sent else UploadForm()
    if form.is_valid():
        file, year = form.cleaned_data["file"], form.cleaned_data["year"]
        try:
            return redirect(receive_file(user, file.name, file.read(), year))
        except BadInput as error:
            form.add_error("file", str(error))
    recent = Upload.objects.visible_to(user).only("name", "uploaded_at", "year", "stage")
    context = {
        "title": "Import herd counts",
        "form": form,
        "may_import": may_import,
        "recent": recent[:RECENT_UPLOADS],
    }
    return render(request, "herds/upload.html", context)


def template(request: SignedInRequest) -> HttpResponse:
    content = blank_sheet(Facility.objects.editable_by(request.user))
    return download(content, "herds-and-equipment.xlsx", XLSX)


def columns(request: SignedInRequest, pk: int) -> HttpResponse:
    upload = find_upload(request, pk)
    if upload.stage not in BEFORE_IMPORT:
        return redirect(upload)
    form = ColumnsForm(
        request.POST if request.method == "POST" else None,
        layout=Layout.of(bytes(upload.content), upload.mapping),
        initial={"year": upload.year_id},
    )
    if form.is_valid():
        map_columns(upload, form.mapping(), form.cleaned_data["year"])
        return redirect(upload)
    context = {"title": "Check the columns", "upload": upload, "form": form}
    return render(request, "herds/columns.html", context)
