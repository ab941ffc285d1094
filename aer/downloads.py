"""Responses that a browser saves as a file and never shows as a page."""

import re
import tempfile
from collections.abc import Iterable

from django.http import FileResponse, HttpResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header

from aer.sheets import Sheet, csv_lines, write_workbook

PDF = "application/pdf"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def safe_filename(name: str) -> str:
    return re.sub(r"[^\w.() -]+", "_", name).strip(". ")[-150:] or "download"


def download(content: bytes, filename: str, content_type: str) -> HttpResponse:
    return HttpResponse(content, content_type=content_type, headers=saved_as(filename))


def csv_download(sheet: Sheet, filename: str) -> StreamingHttpResponse:
    return StreamingHttpResponse(
        csv_lines(sheet), content_type="text/csv; charset=utf-8", headers=saved_as(filename)
    )


def workbook_download(sheets: Iterable[Sheet], filename: str) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    write_workbook(sheets, file)
    file.seek(0)
    return FileResponse(
        file, as_attachment=True, filename=safe_filename(filename), content_type=XLSX
    )


def saved_as(filename: str) -> dict[str, str]:
    return {"Content-Disposition": str(content_disposition_header(True, safe_filename(filename)))}
