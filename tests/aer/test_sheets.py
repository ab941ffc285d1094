import io
from datetime import UTC, date, datetime
from decimal import Decimal

import xlsxwriter
from openpyxl import load_workbook

from aer.sheets import Sheet, workbook_bytes


def test_text_shaped_like_the_workbooks_own_markup_stays_text():
    typed = ["<r><t>x</t></r>", '<r></r></is></c><c r="B2"><f>1+1</f><is><r></r>', "=1+1", "{=1+1}"]
    content = workbook_bytes([Sheet("Farms", ["Name"], [[text] for text in typed])])
    rows = load_workbook(io.BytesIO(content))["Farms"].iter_rows(min_row=2)
    assert [(cell.value, cell.data_type) for (cell,) in rows] == [(text, "s") for text in typed]


def test_rows_read_back_as_if_xlsxwriter_had_written_them():
    texts = ["a & <b>", " padded ", "two\nlines", "_x0041_", "Peña 🐄", "007", "x" * 40_000]
    numbers = {
        0: "#,##0",
        -(10**12): "#,##0",
        Decimal("1234.50"): "#,##0.00",
        Decimal("1E+3"): "#,##0",
        Decimal("0.00000001"): "#,##0.00000000",
        date(1900, 1, 31): "yyyy-mm-dd",
        date(2025, 3, 1): "yyyy-mm-dd",
    }
    with xlsxwriter.Workbook(theirs := io.BytesIO(), {"constant_memory": True}) as workbook:
        page = workbook.add_worksheet()
        page.write_row(0, 0, ["Heading"])
        page.write_row(1, 0, texts)
        for column, (value, shown_as) in enumerate(numbers.items()):
            page.write(2, column, value, workbook.add_format({"num_format": shown_as}))
        page.write_row(3, 0, [None, "Yes", "ab"])
        moment = workbook.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        page.write(3, 3, datetime.fromisoformat("2025-03-01 12:30"), moment)
    last = [None, True, "a\0b", datetime(2025, 3, 1, 20, 30, tzinfo=UTC)]
    ours = workbook_bytes([Sheet("Farms", ["Heading"], [texts, list(numbers), last])])

    def cells(file):
        sheet = load_workbook(file, read_only=True).active  # It trusts the stated dimensions.
        return [[(cell.value, cell.number_format) for cell in row] for row in sheet]

    assert cells(io.BytesIO(ours)) == cells(theirs)
