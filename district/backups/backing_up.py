import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from django.db import models
from django.utils import timezone

from aer.core.errors import BadInput
from district.backups import schema
from district.backups.file_format import BackupHeading, BackupTable, is_backup, write_backup
from district.backups.snapshot import snapshot

# Sign-ins should not outlive a restore, nor letters their week, and a zip can be made again.
LEFT_EMPTY = {
    "django_session",
    "letters_mailingfile",
    "district_pdfarchive",
    "district_pdfarchivepart",
}
ROWS_AT_ONCE, FILES_AT_ONCE = 1000, 4


def back_up(path: Path) -> int:
    """Write every table as it stood at one instant, and return the number of rows."""
    if path.exists() and not (path.is_file() and (not path.stat().st_size or is_backup(path))):
        raise BadInput("this is there already and is not a backup, so it was not written over")
    with snapshot():
        migrations = schema.applied_migrations()
        if not migrations:
            raise BadInput("there is no data to back up; check AER_DATA_DIR and DATABASE_URL")
        if schema.unknown_migrations(migrations):
            raise BadInput("a newer release has used this database; back it up with that release")
        tables = (_table(*pair) for pair in schema.models_by_table(migrations).items())
        with _whole_or_absent(path) as file:
            return write_backup(file, BackupHeading(timezone.now(), migrations), tables)


def _table(name: str, model: schema.Model) -> BackupTable:
    fields = schema.stored_fields(model)
    holds_files = any(isinstance(field, models.BinaryField) for field in fields.values())
    rows: models.QuerySet[models.Model] = models.QuerySet(model).order_by(model._meta.pk.attname)
    rows = rows.none() if name in LEFT_EMPTY else rows
    values = rows.values_list(*(field.attname for field in fields.values()))
    return BackupTable(
        name, list(fields), values.iterator(FILES_AT_ONCE if holds_files else ROWS_AT_ONCE)
    )


@contextmanager
def _whole_or_absent(path: Path) -> Iterator[IO[bytes]]:
    """A file that only its owner can read, and that takes its name once it is safely on disk."""
    handle, partial = tempfile.mkstemp(".partial", f".{path.name}.", path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(handle)
        Path(partial).replace(path)
    finally:
        Path(partial).unlink(missing_ok=True)
    if os.name == "nt":  # Windows cannot open a folder to flush it.
        return
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
