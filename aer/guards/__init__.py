"""Triggers by which the database itself refuses to change or delete what must stand for good.

They are made from `GUARDED` after every `migrate`, so a model joins with a line there. They are
lifted while migrations run, since SQLite remakes a table to change it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

from django.apps import apps
from django.db import connection, transaction

from aer.guards import postgresql, sqlite
from aer.guards.triggers import Trigger

EVERY_ROW = "TRUE"

# Each model, and an SQL test for those of its rows that are guarded.
GUARDED = {
    "emissions.FactorEdition": EVERY_ROW,
    "emissions.StoredFile": (
        "EXISTS (SELECT 1 FROM forms_reports_signedattachment WHERE file_id = {row}.sha256)"
    ),
    "facilities.LogEntry": EVERY_ROW,
    "forms_reports.Adjustment": EVERY_ROW,
    "forms_reports.AdjustmentReversal": EVERY_ROW,
    "forms_reports.Assessment": EVERY_ROW,
    "forms_reports.Comment": "{row}.sent_with_id IS NOT NULL",
    "forms_reports.CopyOfRecord": EVERY_ROW,
    "forms_reports.Decision": EVERY_ROW,
    "forms_reports.FeeSchedule": EVERY_ROW,
    "forms_reports.PaperCopy": "{row}.submission_id IS NOT NULL",
    "forms_reports.Payment": EVERY_ROW,
    "forms_reports.RateCorrection": EVERY_ROW,
    "forms_reports.Reversal": EVERY_ROW,
    "forms_reports.SignedAttachment": EVERY_ROW,
    "forms_reports.SignedPdf": EVERY_ROW,
    "forms_reports.Submission": EVERY_ROW,
    "inventory.Inventory": "{row}.finalized_at IS NOT NULL",
}


@transaction.atomic
def install() -> None:
    """Leaves alone those that are right, so that starting a server holds up no other."""
    if not _conditions().keys() <= set(connection.introspection.table_names()):
        return  # Only some apps have been migrated so far.
    wanted, present = _wanted(), _dialect().present()
    _execute(*(_dialect().drop(trigger) for trigger in present - wanted))
    if missing := wanted - present:
        _execute(*_dialect().PREPARATION, *(trigger.sql for trigger in missing))


def lift() -> None:
    _execute(*map(_dialect().drop, _dialect().present()))


@contextmanager
def lifted() -> Iterator[None]:
    """In one transaction, so that nobody else ever sees the tables unguarded."""
    with transaction.atomic():
        lift()
        yield
        install()


def unguarded_tables() -> list[str]:
    """Those with a trigger that is missing, switched off or altered."""
    return sorted({trigger.table for trigger in _wanted() - _dialect().present()})


def _conditions() -> dict[str, str]:
    return {apps.get_model(label)._meta.db_table: rows for label, rows in GUARDED.items()}


def _wanted() -> set[Trigger]:
    return {each for guard in _conditions().items() for each in _dialect().triggers(*guard)}


def _dialect() -> ModuleType:
    return postgresql if connection.vendor == "postgresql" else sqlite


def _execute(*statements: str) -> None:
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)
