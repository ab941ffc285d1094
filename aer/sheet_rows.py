"""A worksheet's rows as XML, in a quarter of the time that XlsxWriter takes over each cell.

A large year has millions of cells. `tests/aer/test_sheets.py` holds these to XlsxWriter's own.
"""

import re
import shutil
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import IO
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter.utility import xl_col_to_name

from aer.core.documents import printable

# Text, or a value with its number format.
Cell = str | tuple[int | Decimal | date, str]

LONGEST_TEXT = 32_767
DAY_ZERO = datetime.combine(date(1899, 12, 30), time.min)


class SheetRows:
    """Kept in `file` until the workbook is put together. `widths` are of the longest texts."""

    def __init__(
        self, file: IO[bytes], rows_above: int, columns: int, style_of: Callable[[str], int]
    ) -> None:
        self.file, self.last_row, self.style_of = file, rows_above, style_of
        self.widths: Counter[int] = Counter()
        self.columns = [xl_col_to_name(column) for column in range(max(columns, 1))]

    def add(self, cells: Iterable[Cell]) -> None:
        self.last_row += 1
        row, xml = str(self.last_row), []
        for column, cell in enumerate(cells):
            if column == len(self.columns):
                self.columns.append(xl_col_to_name(column))
            if not isinstance(cell, str):
                value, style = cell[0], self.style_of(cell[1])
                number = _days(value) if isinstance(value, date) else value
                xml.append(
                    f'<c r="{self.columns[column]}{row}" s="{style}"><v>{number:.16G}</v></c>'
                )
            elif cell:
                xml.append(f'<c r="{self.columns[column]}{row}" t="inlineStr">{_text(cell)}</c>')
                if len(cell) > self.widths[column]:
                    self.widths[column] = len(cell)
        self.file.write(f'<row r="{row}">{"".join(xml)}</row>'.encode())

    @property
    def dimension(self) -> bytes:
        return f'<dimension ref="A1:{self.columns[-1]}{self.last_row}"/>'.encode()


def write_with_rows(frame: IO[bytes], sheets: Sequence[SheetRows], file: IO[bytes]) -> None:
    """Copy the workbook `frame`, with these rows at the end of each of its sheets."""
    bodies = {f"xl/worksheets/sheet{n}.xml": rows for n, rows in enumerate(sheets, start=1)}
    with ZipFile(frame) as source, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as whole:
        for name in source.namelist():
            if not (rows := bodies.get(name)):
                whole.writestr(name, source.read(name))
                continue
            xml = source.read(name).replace(b"<sheetData/>", b"<sheetData></sheetData>")
            top, end, rest = xml.partition(b"</sheetData>")
            with whole.open(name, "w") as part:
                part.write(re.sub(rb"<dimension .*?>", rows.dimension, top, count=1))
                rows.file.seek(0)
                shutil.copyfileobj(rows.file, part, 2**20)
                part.write(end + rest)


@lru_cache(maxsize=1024)
def _text(text: str) -> str:
    # Excel reads _x0041_ as the letter A, so text that looks like that is escaped.
    text = re.sub("(_x[0-9a-fA-F]{4}_)", r"_x005F\1", printable(text)[:LONGEST_TEXT])
    kept = ' xml:space="preserve"' if text != text.strip() else ""
    return f"<is><t{kept}>{escape(text)}</t></is>"


def _days(day: date) -> float:
    moment = day if isinstance(day, datetime) else datetime.combine(day, time.min)
    days = (moment - DAY_ZERO) / timedelta(days=1)
    return days if days >= 61 else days - 1  # Excel counts a February 29 in 1900.
