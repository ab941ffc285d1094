"""The database's own state, and the files in it."""

from collections.abc import Iterator

from django.db import connection

from aer import guards
from emissions.models import StoredFile
from forms_reports.core.record import sha256_of


def database_faults() -> Iterator[str]:
    for table in guards.unguarded_tables():
        yield f"The table {table} is not guarded against change; `aer migrate` guards it again"
    if connection.vendor != "sqlite":
        return
    with connection.cursor() as cursor:
        for (damage,) in cursor.execute("PRAGMA quick_check").fetchall():
            if damage != "ok":
                yield f"The database file is damaged: {damage}"
        # SQLite enforces foreign keys only for programs that ask it to.
        for table, row, parent, _ in cursor.execute("PRAGMA foreign_key_check").fetchall():
            yield f"Row {row} of {table} points to a row of {parent} that is gone"


def file_faults() -> Iterator[str]:
    """A signed version's files are checked with it."""
    unsigned = StoredFile.objects.filter(signed_attachments=None)
    for sha256, content in unsigned.values_list("pk", "content").iterator(4):
        if sha256_of(bytes(content)) != sha256:
            yield f"The attached file {sha256} does not match its SHA-256"
