"""Surveying an xls workbook: BIFF records in a compound file ([MS-XLS] and [MS-CFB])."""

import struct
from collections.abc import Iterator, Sequence

from aer.core.errors import BadInput
from aer.core.messages import Message
from herds.core.files.survey import BUILT_IN_SIGNS, Survey, sign_in

LOCKED = Message("The workbook has a password. Save a copy without one.")

_SHEET, _END, _PASSWORD = 0x0085, 0x000A, 0x002F
_FORMULA, _BOOLEAN_OR_ERROR, _NUMBER_RUN = 0x0006, 0x0205, 0x00BD
_FORMAT, _STYLE, _ROW, _COLUMNS = 0x041E, 0x00E0, 0x0208, 0x007D
_CELLS = {_FORMULA, _BOOLEAN_OR_ERROR, _NUMBER_RUN, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x027E}
_ERRORS = {
    0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!",
    0x2A: "#N/A",
}  # fmt: skip
_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64


def survey_xls(content: bytes) -> list[Survey]:
    stream = _workbook_stream(content)
    records = list(_records(stream, 0))
    if any(kind == _PASSWORD for kind, _ in records):
        raise BadInput(LOCKED)
    starts = [_numbers(body[:4])[0] for kind, body in records if kind == _SHEET]
    if len(set(starts)) < len(starts):
        raise ValueError("two sheets start at one place")
    signs = _signs(records)
    return [_sheet(stream, start, signs) for start in starts]


def _signs(records: Sequence[tuple[int, bytes]]) -> dict[int, str]:
    """By the number of each cell style that has one."""
    of_format = dict(BUILT_IN_SIGNS)
    for body in (body for kind, body in records if kind == _FORMAT):
        is_wide = body[3:5] == b"\x00\x01"
        # Before Excel 97 the text starts at byte 3. Since then, bytes 3 and 4 are never signs.
        text = body[5:].decode("utf-16-le", "replace") if is_wide else body[3:].decode("latin-1")
        of_format[_short(body, 0)] = sign_in(text)
    formats = (_short(body, 2) for kind, body in records if kind == _STYLE)
    return {style: sign for style, key in enumerate(formats) if (sign := of_format.get(key))}


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    while True:
        kind, length = struct.unpack_from("<HH", stream, position)
        if kind == _END:
            return
        yield kind, stream[position + 4 : position + 4 + length]
        position += 4 + length


def _sheet(stream: bytes, start: int, signs: dict[int, str]) -> Survey:
    survey = Survey()
    for kind, body in _records(stream, start):
        if kind == _ROW and _short(body, 12) & 0x20:
            survey.hidden_rows.add(_short(body, 0))
        elif kind == _COLUMNS and _short(body, 8) & 1:
            survey.hide_columns(_short(body, 0), _short(body, 2))
        if kind not in _CELLS:
            continue
        row, column = struct.unpack_from("<HH", body)
        more = (len(body) - 12) // 6 if kind == _NUMBER_RUN else 0
        survey.reach(row, column + more)
        for offset in range(more + 1):
            if sign := signs.get(_short(body, 4 + 6 * offset)):
                survey.signs[row, column + offset] = sign
        if kind == _BOOLEAN_OR_ERROR and body[7]:
            survey.errors[row, column] = _ERRORS.get(body[6], "#VALUE!")
        elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
            survey.errors[row, column] = _ERRORS.get(body[8], "#VALUE!")
    return survey


def _workbook_stream(content: bytes) -> bytes:
    (shift,) = struct.unpack_from("<H", content, 30)
    if shift not in (9, 12):
        raise ValueError("no such sector size")
    directory_start, _, _, small_table_start, _, more, more_count = _numbers(content[48:76])
    sectors = _split(content, 2**shift)[1:]
    table_sectors = list(_numbers(content[76:512]))
    for _ in range(min(more_count, len(sectors))):
        *listed, more = _numbers(sectors[more])
        table_sectors += listed
    used = [number for number in table_sectors if number < _LAST_SECTOR][: len(sectors)]
    table = _numbers(b"".join(sectors[number] for number in used))
    entries = _split(_chain(sectors, table, directory_start), 128)
    streams = {
        entry[: max(entry[64] - 2, 0)].decode("utf-16-le", "replace"): _numbers(entry[116:124])
        for entry in reversed(entries)
    }
    if "EncryptedPackage" in streams:
        raise BadInput(LOCKED)
    if not (found := streams.get("Workbook") or streams.get("Book")):
        raise BadInput(
            Message("The file is not a spreadsheet. Save the table as CSV, xlsx, xls or ods.")
        )
    start, size = found
    if size < _SMALL_STREAM:
        holder = _chain(sectors, table, _numbers(entries[0][116:120])[0])
        table = _numbers(_chain(sectors, table, small_table_start))
        sectors = _split(holder, _SMALL_SECTOR)
    return _chain(sectors, table, start)[:size]


def _chain(sectors: Sequence[bytes], table: Sequence[int], number: int) -> bytes:
    parts: list[bytes] = []
    while number < _LAST_SECTOR:
        if len(parts) > len(sectors):
            raise ValueError("the sectors form a loop")
        parts.append(sectors[number])
        number = table[number]
    return b"".join(parts)


def _split(content: bytes, size: int) -> list[bytes]:
    return [content[start : start + size] for start in range(0, len(content), size)]


def _short(body: bytes, start: int) -> int:
    return int.from_bytes(body[start : start + 2], "little")


def _numbers(content: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(content) // 4}I", content)
