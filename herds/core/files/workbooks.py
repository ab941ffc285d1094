"""xlsx, xls and ods workbooks."""

import io
from datetime import date, datetime
from decimal import Decimal

from python_calamine import CalamineWorkbook, SheetMetadata, SheetTypeEnum, SheetVisibleEnum

from aer.core.errors import BadInput
from aer.core.messages import Message
from herds.core.files.survey import Survey, require_unpacked_size
from herds.core.files.xls import survey_xls
from herds.core.files.zipped import survey_zip
from herds.core.grids import Cell, Grid, require_within_limits, tidy

ZIP_MARK = b"PK\x03\x04"
OLE_MARK = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def read_workbook(content: bytes) -> list[Grid]:
    try:
        surveys = survey_zip(content) if content.startswith(ZIP_MARK) else survey_xls(content)
        require_unpacked_size(sum(survey.characters for survey in surveys))
        require_within_limits(
            rows=sum(survey.rows for survey in surveys),
            columns=0,
            cells=sum(survey.rows * survey.columns for survey in surveys),
        )
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as workbook:
            return [
                _grid(workbook, sheet, survey)
                for sheet, survey in zip(workbook.sheets_metadata, surveys, strict=True)
                if sheet.typ == SheetTypeEnum.WorkSheet
            ]
    except (BadInput, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # Damage raises errors of every kind, and a Rust panic is no Exception.
        raise BadInput(
            Message(
                "The workbook is damaged or incomplete. Open it in a spreadsheet and save it again."
            )
        ) from None


def _grid(workbook: CalamineWorkbook, about: SheetMetadata, survey: Survey) -> Grid:
    sheet = workbook.get_sheet_by_name(about.name)
    rows = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
    rows += [[] for _ in range(survey.rows - len(rows))]
    for row in rows:
        row += [""] * (survey.columns - len(row))
    for (top, left), error in survey.errors.items():
        rows[top][left] = tidy(error)
    return Grid(
        rows,
        name=tidy(about.name),
        hidden=about.visible != SheetVisibleEnum.Visible,
        merged=tuple(sheet.merged_cell_ranges or survey.merged),
        signs=survey.signs,
        hidden_rows=frozenset(survey.hidden_rows),
        hidden_columns=frozenset(survey.hidden_columns),
    )


def _cell(value: object) -> Cell:
    match value:
        case str():
            return tidy(value)
        case bool():
            return str(value).upper()
        case int() | float():
            number = Decimal(f"{value:.15g}")  # All the digits that a spreadsheet keeps.
            return number if number.is_finite() else "#NUM!"
        case datetime():
            return value.date()
        case date():
            return value
    return str(value)
