"""xlsx, xls and ods workbooks."""

import io
from datetime import date, datetime
from decimal import Decimal

from python_calamine import CalamineWorkbook

from herds.core.grids import Cell, Grid, tidy

ZIP_MARK = b"PK\x03\x04"
OLE_MARK = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def read_workbook(content: bytes) -> list[Grid]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [
        Grid(
            [
                list(map(_cell, row))
                for row in workbook.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
            ],
            about.name,
        )
        for about in workbook.sheets_metadata
    ]


def _cell(value: object) -> Cell:
    match value:
        case str():
            return tidy(value)
        case bool():
            return str(value).upper()
        case int() | float():
            return Decimal(f"{value:.15g}")  # All the digits that a spreadsheet keeps.
        case datetime():
            return value.date()
        case date():
            return value
    return str(value)
