"""Herd tables, saved as people save them, and uploaded."""

import csv
import io
from datetime import date

import xlsxwriter
import xlwt
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from odf import table as odf_table
from odf.opendocument import OpenDocumentSpreadsheet
from odf.text import P

from aer.core.errors import BadInput
from facilities.jobs import run_waiting_jobs
from herds.core import read_herds
from herds.models import Upload

HEADINGS = ["Place ID", "Facility Name", "County", "Milking Cows", "Dry Cows", "Heifers", "Calves"]
FARMS = [
    [900001, "Peña Example Dairy", "Riverside", 1200, 140, 300, 0],
    [900002, "Sample & Sons, Inc.", "San Bernardino", 90, 25, 1060, 20],
]
TABLE = [HEADINGS, *FARMS]


def as_text(rows, delimiter=",", encoding="utf-8", line_end="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(rows=None, *, sheets=None, finish=None):
    file = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "m/d/yy"}
    with xlsxwriter.Workbook(file, options) as workbook:
        for name, sheet_rows in (sheets or {"Sheet1": rows}).items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(sheet_rows):
                sheet.write_row(number, 0, row)
        if finish:
            finish(sheet)
    return file.getvalue()


def as_xls(rows=None, *, sheets=None, finish=None):
    workbook, file = xlwt.Workbook(), io.BytesIO()
    styles = {date: xlwt.easyxf(num_format_str="m/d/yy")}
    for name, sheet_rows in (sheets or {"Sheet1": rows}).items():
        sheet = workbook.add_sheet(name, cell_overwrite_ok=True)
        for number, row in enumerate(sheet_rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell, styles.get(type(cell), xlwt.Style.default_style))
    if finish:
        finish(sheet)
    workbook.save(file)
    return file.getvalue()


def as_ods(rows=None, *, sheets=None, finish=None):
    document, file = OpenDocumentSpreadsheet(), io.BytesIO()
    for name, sheet_rows in (sheets or {"Sheet1": rows}).items():
        sheet = odf_table.Table(name=name)
        document.spreadsheet.addElement(sheet)
        for row in sheet_rows:
            line = odf_table.TableRow()
            sheet.addElement(line)
            for cell in row or [""]:
                line.addElement(_ods_cell(cell))
    if finish:
        finish(sheet)
    document.write(file)
    return file.getvalue()


def _ods_cell(value):
    if isinstance(value, date):
        return odf_table.TableCell(valuetype="date", datevalue=value.isoformat())
    if not isinstance(value, str):
        return odf_table.TableCell(valuetype="float", value=value)
    cell = odf_table.TableCell(valuetype="string") if value else odf_table.TableCell()
    if value:
        cell.addElement(P(text=value))
    return cell


WORKBOOKS = [as_xlsx, as_xls, as_ods]


def read(rows, **options):
    return read_herds(as_text(rows), **options)


def farms_in(content, **options):
    return read_herds(content, **options).plain()["farms"]


def heads(herds):
    return [{str(animals): n for animals, n in farm.head.items()} for farm in herds.farms]


def problems_in(content, **options):
    try:
        read_herds(content if isinstance(content, bytes) else as_text(content), **options)
    except BadInput as error:
        return list(error.problems)
    raise AssertionError("the file was accepted")


def send(client, content, year="2025"):
    content = content if isinstance(content, bytes) else as_text(content)
    form = {"file": SimpleUploadedFile("herds.csv", content), "year": year}
    return client.post(reverse("herds:upload"), form, follow=True)


def uploaded(client, content, year="2025"):
    return send(client, content, year).context["upload"]


def post(client, name, *args, **form):
    return client.post(reverse(f"herds:{name}", args=args), form, follow=True)


def imported(client, content, year="2025"):
    """Upload, add the unmatched farms where the user may, and import."""
    upload = uploaded(client, content, year)
    if upload.by_staff:
        post(client, "choose_for_all", upload.pk, choice="create")
    post(client, "start", upload.pk)
    run_waiting_jobs()
    upload = Upload.objects.get(pk=upload.pk)
    assert upload.stage == "done"
    return upload


def outcomes(upload):
    return list(upload.rows.values_list("outcome", flat=True))
