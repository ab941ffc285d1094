"""Writing CSV and Excel files in which numbers are numbers and text is never a formula."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import IO, Any

import xlsxwriter
from django.utils import timezone

from aer.core.documents import printable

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
    """Row by row, so memory does not grow with the sheet."""
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as workbook:
        style = cache(lambda **properties: workbook.add_format(properties))
        for sheet in sheets:
            page = workbook.add_worksheet(sheet.name)
            for row, title in enumerate(sheet.titles):
                page.write_string(row, 0, printable(title), style(bold=row == 0))
            top = len(sheet.titles) + 1 if sheet.titles else 0
            widths = [min(len(heading), 24) for heading in sheet.header]
            for column, heading in enumerate(sheet.header):
                page.write_string(top, column, heading, style(bold=True, bottom=1, text_wrap=True))
            page.freeze_panes(top + 1, 0)
            for row, cells in enumerate(sheet.rows, start=top + 1):
                for column, cell in enumerate(cells):
                    if number_format := _number_format(cell):
                        page.write(row, column, _local(cell), style(num_format=number_format))
                    elif text := _text(cell):
                        page.write_string(row, column, text)
                        if column < len(widths):
                            widths[column] = max(widths[column], len(text))
            for column, width in enumerate(widths):
                page.set_column(column, column, min(max(width + 2, 16), 60))


def _number_format(cell: Any) -> str | None:
    match cell:
        case bool():
            return None
        case int():
            return "#,##0"
        case Decimal():
            return f"#,##0.{'0' * -int(cell.as_tuple().exponent)}".rstrip(".")
        case datetime():
            return "yyyy-mm-dd hh:mm"
        case date():
            return "yyyy-mm-dd"
    return None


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
