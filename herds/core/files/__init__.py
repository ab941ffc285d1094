"""Telling what kind of file some bytes are. The file's name is never asked."""

import re

from aer.core.errors import BadInput
from herds.core.files.text import read_text
from herds.core.files.workbooks import OLE_MARK, ZIP_MARK, read_workbook
from herds.core.grids import MAX_FILE_MB, Grid

_NOT_SHEETS = {
    rb"%PDF-": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|....ftyp": "a picture",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|\xfd7zXZ": "a compressed archive",
    rb"\{\\rtf": "a word processor's document",
    rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|table|\?xml|head|meta)": "a web page or XML",
    rb'\s*(\[\s*)?\{\s*"': "JSON",
}


def read_grids(content: bytes) -> list[Grid]:
    if len(content) > MAX_FILE_MB * 2**20:
        raise BadInput(f"The file is larger than {MAX_FILE_MB} MB, which is the limit.")
    for mark, kind in _NOT_SHEETS.items():
        if re.match(mark, content[:200], re.DOTALL):
            raise BadInput(
                f"The file is {kind}, not a spreadsheet. Save the table as CSV, xlsx, xls or ods."
            )
    is_workbook = content.startswith((ZIP_MARK, OLE_MARK))
    grids = read_workbook(content) if is_workbook else [read_text(content)]
    if not any(cell != "" for grid in grids for row in grid.rows for cell in row):
        raise BadInput("The file is empty.")
    return grids
