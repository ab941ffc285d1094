"""Writing CSV and Excel files in which numbers are numbers and text is never a formula."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache, lru_cache
from tempfile import TemporaryFile
from typing import IO, Any

import xlsxwriter
from django.utils import timezone

from aer.core.documents import printable
from aer.sheet_rows import Cell, SheetRows, write_with_rows

_FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class Sheet:
    """Cells are text, numbers, dates or None. A decimal shows as many places as it carries."""

    name: str
    header: Sequence[str]
    rows: Iterable[Sequence[Any]]
    titles: Sequence[str] = ()


def csv_lines(sheet: Sheet) -> Iterator[str]:
    yield "\ufeff" + _csv_line(sheet.header)  # Excel reads UTF-8 only after the mark.
    yield from map(_csv_line, sheet.rows)


def workbook_bytes(sheets: Iterable[Sheet]) -> bytes:
    file = io.BytesIO()
    write_workbook(sheets, file)
    return file.getvalue()


def write_workbook(sheets: Iterable[Sheet], file: IO[bytes]) -> None:
    """Row by row, so memory does not grow with the sheet.

    XlsxWriter makes the workbook and each sheet's top. `aer.sheet_rows` adds the rows below.
    """
    frame, bodies = io.BytesIO(), []
    with ExitStack() as files:
        with xlsxwriter.Workbook(frame, {"constant_memory": True}) as workbook:
            style = cache(lambda **properties: workbook.add_format(properties))
            style_number = cache(lambda shown_as: style(num_format=shown_as)._get_xf_index())
            for sheet in sheets:
                page = workbook.add_worksheet(sheet.name)
                for row, title in enumerate(sheet.titles):
                    page.write_string(row, 0, printable(title), style(bold=row == 0))
                top = len(sheet.titles) + 1 if sheet.titles else 0
                for column, name in enumerate(sheet.header):
                    page.write_string(top, column, name, style(bold=True, bottom=1, text_wrap=True))
                page.freeze_panes(top + 1, 0)
                scratch = files.enter_context(TemporaryFile())
                body = SheetRows(scratch, top + 1, len(sheet.header), style_number)
                for cells in sheet.rows:
                    body.add(map(_workbook_cell, cells))
                for column, name in enumerate(sheet.header):
                    width = max(min(len(name), 24), body.widths[column])
                    page.set_column(column, column, min(max(width + 2, 16), 60))
                bodies.append(body)
        write_with_rows(frame, bodies, file)


def _workbook_cell(cell: Any) -> Cell:
    if isinstance(cell, str):
        return str(cell)
    if isinstance(cell, Decimal):
        return cell, _decimal_format(str(cell))
    return (_local(cell), shown_as) if (shown_as := _number_format(cell)) else _text(cell)


def _number_format(cell: Any) -> str | None:
    match cell:
        case Decimal():
            return _decimal_format(str(cell))
        case bool():
            return None
        case int():
            return "#,##0"
        case datetime():
            return "yyyy-mm-dd hh:mm"
        case date():
            return "yyyy-mm-dd"
    return None


@lru_cache(maxsize=1024)
def _decimal_format(written: str) -> str:
    """By its text, since 1.0 equals 1.00."""
    return f"#,##0.{'0' * -int(Decimal(written).as_tuple().exponent)}".rstrip(".")


def _local(cell: Any) -> Any:
    if isinstance(cell, datetime):
        return timezone.make_naive(cell).replace(microsecond=0)
    return cell


def _text(cell: Any) -> str:
    if isinstance(cell, bool):
        return "Yes" if cell else "No"
    return "" if cell is None else printable(str(_local(cell)))


def _csv_line(cells: Sequence[Any]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(map(_csv_cell, cells))
    return line.getvalue()


def _csv_cell(cell: Any) -> str:
    if _number_format(cell):
        return f"{cell:f}" if isinstance(cell, Decimal) else _text(cell)
    text = _text(cell)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
