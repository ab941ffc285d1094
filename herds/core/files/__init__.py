"""Telling what kind of file some bytes are. The file's name is never asked."""

import re

from aer.core.errors import BadInput
from aer.core.messages import Message
from herds.core.files.text import read_text
from herds.core.files.workbooks import OLE_MARK, ZIP_MARK, read_workbook
from herds.core.grids import MAX_FILE_MB, Grid

_NOT_SHEETS = {
    rb"%PDF-": Message("a PDF"),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|....ftyp": Message(
        "a picture"
    ),
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|\xfd7zXZ": Message("a compressed archive"),
    rb"\{\\rtf": Message("a word processor's document"),
    rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|table|\?xml|head|meta)": Message("a web page or XML"),
    rb'\s*(\[\s*)?\{\s*"': "JSON",
}


def read_grids(content: bytes) -> list[Grid]:
    if len(content) > MAX_FILE_MB * 2**20:
        raise BadInput(
            Message("The file is larger than {limit} MB, which is the limit.", limit=MAX_FILE_MB)
        )
    for mark, kind in _NOT_SHEETS.items():
        if re.match(mark, content[:200], re.DOTALL):
            raise BadInput(
                Message(
                    "The file is {kind}, not a spreadsheet. Save the table as CSV, xlsx, xls "
                    "or ods.",
                    kind=kind,
                )
            )
    is_workbook = content.startswith((ZIP_MARK, OLE_MARK))
    grids = read_workbook(content) if is_workbook else [read_text(content)]
    if not any(cell != "" for grid in grids for row in grid.rows for cell in row):
        raise BadInput(Message("The file is empty."))
    return grids
