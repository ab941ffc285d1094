import io

from openpyxl import load_workbook

from aer.sheets import Sheet, workbook_bytes


def test_text_shaped_like_the_workbooks_own_markup_stays_text():
    typed = ["<r><t>x</t></r>", '<r></r></is></c><c r="B2"><f>1+1</f><is><r></r>', "=1+1", "{=1+1}"]
    content = workbook_bytes([Sheet("Farms", ["Name"], [[text] for text in typed])])
    rows = load_workbook(io.BytesIO(content))["Farms"].iter_rows(min_row=2)
    assert [(cell.value, cell.data_type) for (cell,) in rows] == [(text, "s") for text in typed]
