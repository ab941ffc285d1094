import io
import zipfile

import pytest
from odf.table import TableCell, TableRow

from herds.core import read_herds
from herds.core.grids import MAX_FILE_MB, MAX_ROWS
from tests.herds.sheets import (
    FARMS,
    HEADINGS,
    TABLE,
    WORKBOOKS,
    as_ods,
    as_text,
    as_xls,
    as_xlsx,
    farms_in,
    problems_in,
)

CLEAN = farms_in(as_text(TABLE))


def zipped(**parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def test_a_clean_file():
    assert CLEAN[0] == {
        "id": "900001",
        "id_kind": "place_id",
        "name": "Peña Example Dairy",
        "address": "",
        "city": "",
        "county": "Riverside",
        "head": {"milking_cows": "1200", "dry_cows": "140", "heifers": "300", "calves": "0"},
    }
    assert read_herds(as_text(TABLE)).warnings == ()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("delimiter", "line_end"), [(",", "\n"), (";", "\r\n"), ("\t", "\r")])
def test_text_in_any_encoding(encoding, delimiter, line_end):
    assert farms_in(as_text(TABLE, delimiter, encoding, line_end)) == CLEAN


def test_a_windows_line_pasted_into_a_utf8_file():
    content = as_text(TABLE) + as_text([[3, "José", "", 1, 1, 1, 1]], encoding="cp1252")
    assert [farm["name"] for farm in farms_in(content)][::2] == ["Peña Example Dairy", "José"]


def test_another_code_page_is_pointed_out():
    rows = [["Name", "Heifers"], ["Ферма", 1]]
    assert read_herds(as_text(rows)).warnings == ()
    assert "save the file as UTF-8" in read_herds(as_text(rows, encoding="cp1251")).warnings[0]


def test_a_line_that_declares_the_delimiter():
    assert farms_in(b"sep=;\r\n" + as_text(TABLE, ";")) == CLEAN


def test_commas_in_a_semicolon_file_do_not_mislead():
    titles = [["Dairies, calf ranches, and feedlots, 2023"]] * 5
    assert farms_in(as_text(titles + TABLE, ";")) == CLEAN


@pytest.mark.parametrize("save", WORKBOOKS)
def test_a_workbook_with_notes_first(save):
    offset = [[], *(["", *row] for row in TABLE)]
    herds = read_herds(save(sheets={"Read me": [["About this file"]], "Data": offset}))
    assert herds.plain()["farms"] == CLEAN
    assert herds.notes == ('Sheet "Read me" has no known headings, and was left out.',)


@pytest.mark.parametrize("save", WORKBOOKS)
def test_farms_spread_over_sheets(save):
    sheets = {"North": [HEADINGS, FARMS[0]], "South": [HEADINGS[::-1], FARMS[1][::-1]]}
    assert farms_in(save(sheets=sheets)) == CLEAN


def test_a_hidden_sheet_is_pointed_out_and_not_counted():
    sheets = {"Now": TABLE, "Old": [HEADINGS, [900009, "Gone", "", 5, 5, 5, 5]]}
    herds = read_herds(as_xlsx(sheets=sheets, finish=lambda sheet: sheet.hide()))
    assert herds.plain()["farms"] == CLEAN
    assert 'Sheet "Old", row 2: this table is hidden' in herds.warnings[0]


def _ods_error(sheet):
    cell = sheet.childNodes[1].childNodes[3]
    cell.setAttrNS("urn:oasis:names:tc:opendocument:xmlns:table:1.0", "formula", "of:=1/0")
    cell.removeAttribute("valuetype")
    cell.removeAttribute("value")


@pytest.mark.parametrize(
    ("save", "spoil", "shown"),
    [
        (as_xlsx, lambda sheet: sheet.write_formula(1, 3, "=1/0", None, "#DIV/0!"), "#DIV/0!"),
        (as_xlsx, lambda sheet: sheet.write_formula(1, 3, "=1+1", None, ""), "#UNCALCULATED!"),
        (as_xls, lambda sheet: sheet.row(1).set_cell_error(3, 0x17), "#REF!"),
        (as_ods, _ods_error, "#UNCALCULATED!"),
    ],
)
def test_a_formula_with_no_number_is_never_taken_for_a_blank(save, spoil, shown):
    [problem] = problems_in(save(TABLE, finish=spoil))
    assert problem.startswith(f'Row 2, column D (Milking Cows): "{shown}" ')


def test_a_formula_gives_its_result():
    formula = as_xlsx(TABLE, finish=lambda sheet: sheet.write_formula(1, 3, "=600*2", None, 1200))
    assert farms_in(formula) == CLEAN


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b" \r\n,,\n", "is empty"),
        (b"%PDF-1.7\n", "is a PDF"),
        (b"\x89PNG\r\n\x1a\n", "is a picture"),
        (b"\xff\xd8\xff\xe0", "is a picture"),
        (b"<html><table>", "is a web page"),
        (b'{"format": 1}', "is JSON"),
        (bytes(range(256)), "neither a workbook nor text"),
        (zipped(**{"word/document.xml": "<w/>"}), "zip archive or a document"),
        (as_xlsx(TABLE)[:900], "damaged"),
        (as_xls(TABLE)[:900], "damaged"),
        (b'Name,Heifers\n"Open,5\nNext,6\n', "Row 2: a quotation mark is never closed"),
        (b"Dear district\n", "no row of headings"),
        (as_text([HEADINGS]), "no farms"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_herd_file_is_refused_for_its_cause(content, cause):
    [problem] = problems_in(content)
    assert cause in problem


def _repeated_cells(sheet):
    row = TableRow(numberrowsrepeated=90_000)
    row.addElement(TableCell(valuetype="float", value=1, numbercolumnsrepeated=190))
    sheet.addElement(row)


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: b"x" * (MAX_FILE_MB * 2**20 + 1), "larger than 20 MB"),
        (lambda: b"Name,Heifers\n" + b"A,1\n" * MAX_ROWS, "100,000 rows"),
        (lambda: b"Name,Heifers" + b",x" * 200, "200 columns"),
        (lambda: zipped(part=bytes(101 * 2**20)), "Unpacked, the file is larger than 100 MB"),
        (lambda: as_xlsx(TABLE, finish=lambda sheet: sheet.write(999_999, 50, 1)), "100,000 rows"),
        (lambda: as_xls(TABLE, finish=lambda sheet: sheet.write(65_000, 190, 1)), "000 cells"),
        (lambda: as_ods(TABLE, finish=_repeated_cells), "3,000,000 cells"),
    ],
)
def test_limits(make, limit):
    [problem] = problems_in(make())
    assert limit in problem


def test_empty_cells_that_are_only_formatted_count_toward_no_limit():
    def pad(sheet):
        row = TableRow(numberrowsrepeated=1_000_000)
        row.addElement(TableCell(numbercolumnsrepeated=1024))
        sheet.addElement(row)

    assert farms_in(as_ods(TABLE, finish=pad)) == CLEAN
