"""The backup file: lines of JSON, compressed with gzip, whose checksum covers them all.

{"aer_backup": 1, "made_at": "...", "migrations": [["emissions", "0001_initial"], ...]}
{"table": "emissions_report", "columns": ["id", ...]}
[1, ...]
{"rows": 1}
"""

import base64
import gzip
import json
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import IO, Any
from uuid import UUID

from django.utils.duration import duration_iso_string

from aer.core.errors import BadInput

FORMAT = 1
OPENING = b'{"aer_backup":'
DAMAGED = "the backup is damaged or cut short"

Migration = tuple[str, str]


@dataclass(frozen=True)
class BackupHeading:
    made_at: datetime
    migrations: frozenset[Migration]


@dataclass(frozen=True)
class BackupTable:
    """Read `rows` before asking for the next table."""

    name: str
    columns: list[str]
    rows: Iterable[Any]


def write_backup(file: IO[bytes], heading: BackupHeading, tables: Iterable[BackupTable]) -> int:
    """Returns the number of rows."""
    encode = json.JSONEncoder(separators=(",", ":"), default=_as_text).encode
    count = 0
    with gzip.GzipFile("", "wb", compresslevel=4, fileobj=file) as packed:

        def write(entry: Any) -> None:
            packed.write(encode(entry).encode() + b"\n")

        migrations = sorted(heading.migrations)
        write({"aer_backup": FORMAT, "made_at": heading.made_at, "migrations": migrations})
        for table in tables:
            write({"table": table.name, "columns": table.columns})
            for row in table.rows:
                write(row)
                count += 1
        write({"rows": count})
    return count


def is_backup(path: Path) -> bool:
    try:
        with gzip.open(path) as file:
            return file.read(len(OPENING)) == OPENING
    except (gzip.BadGzipFile, EOFError, zlib.error):
        return False


def checked_heading(path: Path) -> BackupHeading:
    """Reads the file to its end, so that damage is found before the database is touched."""
    if not is_backup(path):
        raise BadInput("this is not an AER backup, or its start is damaged")
    entries = _entries(path)
    first, last, rows = next(entries), None, 0
    if first["aer_backup"] != FORMAT:
        raise BadInput("a newer release made this backup; upgrade AER, then restore it")
    for last in entries:
        rows += isinstance(last, list)
    if last != {"rows": rows}:
        raise BadInput(DAMAGED)
    try:
        migrations = frozenset((str(app), str(name)) for app, name in first["migrations"])
        return BackupHeading(datetime.fromisoformat(first["made_at"]), migrations)
    except (KeyError, TypeError, ValueError):
        raise BadInput(DAMAGED) from None


def read_tables(path: Path) -> Iterator[BackupTable]:
    entries = _entries(path)
    next(entries)
    marker = next(entries)

    def rows() -> Iterator[Any]:
        nonlocal marker
        while isinstance(marker := next(entries), list):
            yield marker

    while "table" in marker:
        yield BackupTable(marker["table"], marker["columns"], rows())


def _entries(path: Path) -> Iterator[Any]:
    try:
        with gzip.open(path) as file:
            yield from map(json.loads, file)
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError):
        raise BadInput(DAMAGED) from None


def _as_text(value: Any) -> str:
    """As each field's `to_python` reads it. Django's own encoder drops microseconds."""
    match value:
        case bytes() | memoryview():
            return base64.b64encode(value).decode()
        case date() | time():
            return value.isoformat()
        case timedelta():
            return duration_iso_string(value)
        case Decimal() | UUID():
            return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}")
