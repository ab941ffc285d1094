"""CSV and its kin, in the encodings and with the delimiters that spreadsheets save."""

import codecs
import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from aer.core.code_pages import garbled_part
from aer.core.errors import BadInput
from aer.core.messages import Message
from herds.core.grids import MAX_COLUMNS, Cell, Grid, require_within_limits, tidy
from herds.core.headings import read_heading

DELIMITERS = ",;\t|"
SAMPLE_ROWS = 60

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED_DELIMITER = re.compile(r'"?sep=([^\r\n])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_NOT_UTF8 = re.compile("[\udc80-\udcff]+")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b]")


def read_text(content: bytes) -> Grid:
    text = _decoded(content).lstrip("\ufeff").rstrip("\x00\x1a").replace("\r\r\n", "\n")
    if declared := _DECLARED_DELIMITER.match(text):
        # Excel hides this line, so it is not counted as a row.
        delimiter, text = declared[1], text[declared.end() :].removeprefix("\r").removeprefix("\n")
    else:
        delimiter = max(DELIMITERS, key=lambda candidate: _fit(text[:100_000], candidate))
    if delimiter not in DELIMITERS:
        raise BadInput(Message("Row 1: separate the columns with commas, semicolons or tabs."))
    return Grid(_rows(text, delimiter), delimiter=delimiter, garbled=_garbled(content, text))


def _decoded(content: bytes) -> str:
    for encoding in _likely_encodings(content):
        with suppress(UnicodeDecodeError):
            text = _windows(content) if encoding == "cp1252" else content.decode(encoding)
            if len(_CONTROL.findall(text[:4000].rstrip("\x00"))) <= len(text[:4000]) // 50:
                return text
    raise BadInput(
        Message(
            "The file is neither a workbook nor text in UTF-8, UTF-16 or Windows-1252. "
            "Save the table as CSV, xlsx, xls or ods."
        )
    )


def _windows(content: bytes) -> str:
    """Byte by byte, as a UTF-8 file may have had a line pasted in from a Windows one."""
    text = content.decode("utf-8", "surrogateescape")
    return _NOT_UTF8.sub(lambda run: run[0].encode(errors="surrogateescape").decode("cp1252"), text)


def _garbled(content: bytes, text: str) -> str:
    is_unicode = b"\x00" in content[:400] or text.isascii()
    found = "" if is_unicode else garbled_part(text)
    return "" if found.encode() in content else found


def _likely_encodings(content: bytes) -> list[str]:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return [encoding]
    start = content[:400]
    if start[1::2].count(0) > len(start) / 4:
        return ["utf-16-le", "utf-8"]
    if start[::2].count(0) > len(start) / 4:
        return ["utf-16-be", "utf-8"]
    return ["utf-8"] if content.startswith(codecs.BOM_UTF8) else ["utf-8", "cp1252"]


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """The right delimiter splits a row into known headings, or failing that, rows alike."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        lines = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter)
        rows.extend(islice((row for row in lines if len(row) > 1), SAMPLE_ROWS))
    known = (sum(read_heading(tidy(cell)) is not None for cell in row[:50]) for row in rows)
    most_known = max(known, default=0)
    alike = max(Counter(map(len, rows)).values(), default=0)
    return most_known if most_known > 1 else 0, alike


def _rows(text: str, delimiter: str) -> list[list[Cell]]:
    # The reader takes a quote that never closes to the end of the text, and this line with it.
    lines = io.StringIO(text.rstrip("\r\n") + "\nend", newline="")
    rows: list[list[Cell]] = []
    cells = 0
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            cells += len(row)
            require_within_limits(len(rows), len(row) if any(row[MAX_COLUMNS:]) else 0, cells)
            rows.append([tidy(cell) if cell else "" for cell in row])
    except csv.Error:
        raise _unclosed_quote(len(rows) + 1) from None
    if rows.pop() != ["end"]:
        raise _unclosed_quote(len(rows) + 1)
    return rows


def _unclosed_quote(row: int) -> BadInput:
    return BadInput(
        Message("Row {row}: a quotation mark is never closed, or a cell is far too long.", row=row)
    )
