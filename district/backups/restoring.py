from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, models, transaction

from aer import guards
from aer.core.errors import BadInput
from district.backups import schema
from district.backups.file_format import BackupHeading, BackupTable, checked_heading, read_tables
from district.backups.ownership import survey
from district.integrity.signed import signed_faults
from facilities.models import Facility, User
from forms_reports.models import Submission

BATCH_ROWS, BATCH_BYTES = 1000, 4 * 2**20
MOST_NAMED = 8
MISFIT = "the backup's tables are not those that its migrations make"


@dataclass(frozen=True)
class Restored:
    """`faults` are the altered records that were let through."""

    made_at: datetime
    rows: int
    signed_versions: int
    faults: list[str]


def restore(path: Path, *, force: bool = False, allow_altered: bool = False) -> Restored:
    """Load a backup and migrate it to this release, in one transaction."""
    heading = checked_heading(path)
    if unknown := schema.unknown_migrations(heading.migrations):
        raise BadInput(
            f"a newer release made this backup (it has {unknown[0]}); upgrade AER, then restore it"
        )
    # SQLite can change its tables inside a transaction only if its checks were off beforehand.
    with connection.constraint_checks_disabled(), transaction.atomic():
        _make_way(heading, force)
        rows = _load(path, heading)
        ContentType.objects.clear_cache()
        schema.apply(schema.known_migrations())
        # With nothing left to run, this puts back the guards and adds any new shipped year.
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
        faults = list(signed_faults())
        if faults and not allow_altered:
            raise BadInput(
                *faults, "nothing was restored; --allow-altered restores it all the same"
            )
        return Restored(heading.made_at, rows, Submission.objects.count(), faults)


def _make_way(heading: BackupHeading, force: bool) -> None:
    """Leave the tables, unguarded, as the backup's release had them."""
    to_come = {
        *schema.models_by_table(heading.migrations),
        *schema.models_by_table(schema.known_migrations()),
    }
    contents = survey(to_come)
    if contents.entangled:
        raise BadInput(
            f"the database holds what is not AER's and would be harmed: {_some(contents.entangled)}"
            "; restore into an empty database, as --force never drops these"
        )
    if contents.foreign and not force:
        raise BadInput(
            f"the database holds what is not AER's: {_some(contents.foreign)}; restore into an "
            "empty database, or add --force to replace any AER data and leave the rest alone"
        )
    if not force and _holds_data():
        raise BadInput("the database already holds data; add --force to replace all of it")
    guards.lift()
    if schema.applied_migrations() != heading.migrations:
        schema.rebuild_tables(heading.migrations)


def _some(things: list[str]) -> str:
    more = len(things) - MOST_NAMED
    return ", ".join(things[:MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def _holds_data() -> bool:
    """A site that was only started has the shipped years and rates, but no user or facility."""
    tables = connection.introspection.table_names()
    return any(m._meta.db_table in tables and m.objects.exists() for m in (User, Facility))


def _load(path: Path, heading: BackupHeading) -> int:
    waiting = schema.models_by_table(heading.migrations)
    resets = connection.ops.sequence_reset_sql(no_style(), list(waiting.values()))
    _execute(connection.ops.sql_flush(no_style(), list(waiting), reset_sequences=True))
    try:
        rows = sum(_insert(table, waiting.pop(table.name)) for table in read_tables(path))
        connection.check_constraints()
    except KeyError:
        raise BadInput(MISFIT) from None
    except (DataError, IntegrityError, ValidationError, ValueError, ArithmeticError) as error:
        raise BadInput(f"the database cannot hold a row of the backup: {error}") from None
    if waiting:
        raise BadInput(MISFIT)
    _execute(resets)
    return rows


def _insert(table: BackupTable, model: schema.Model) -> int:
    """In plain SQL, because saving a model would stamp its automatic dates anew."""
    by_column = schema.stored_fields(model)
    if sorted(by_column) != sorted(table.columns):
        raise BadInput(f"{MISFIT}: see {table.name}")
    fields = [by_column[column] for column in table.columns]
    quoted = connection.ops.quote_name
    columns, slots = ", ".join(map(quoted, table.columns)), ", ".join(["%s"] * len(fields))
    count = 0
    with connection.cursor() as cursor:
        for batch in _batches(table):
            cursor.executemany(
                f"INSERT INTO {quoted(table.name)} ({columns}) VALUES ({slots})",
                [
                    [_stored(*cell, cursor.db) for cell in zip(fields, row, strict=True)]
                    for row in batch
                ],
            )
            count += len(batch)
    return count


def _stored(field: "models.Field[Any, Any]", value: Any, database: Any) -> Any:
    if value is None and field.null:
        return None
    return field.get_db_prep_value(field.to_python(value), database)


def _batches(table: BackupTable) -> Iterator[list[Any]]:
    batch, size = [], 0
    for row in table.rows:
        batch.append(row)
        size += sum(len(cell) for cell in row if isinstance(cell, str))
        if len(batch) == BATCH_ROWS or size > BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _execute(statements: list[str]) -> None:
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)
