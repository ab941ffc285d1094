"""The one way to lock rows, and the one order in which to do it.

Transactions that all lock in one order cannot deadlock. Take models in the order of `ORDER`, and
the rows of one model in a single call, which goes by key. Locking a row again costs no wait, so a
function may lock early whatever it will need. UPDATE and DELETE lock their rows too, and count.

A row of a model that is not listed is changed only under its parent's lock. On SQLite the
transaction already holds the whole database, and these functions only read.
"""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any, TypeVar

from django.db import connection
from django.db.models import Model, QuerySet
from django.db.transaction import TransactionManagementError
from django.dispatch import Signal

ORDER = (
    "facilities.Agency",
    "emissions.FactorEdition",
    "district.EditionDraft",
    "emissions.ReportingYear",
    "district.PdfArchive",
    "herds.Upload",
    "billing.Deposit",
    "inventory.Inventory",
    "emissions.DeviceSheet",
    "enrolling.Application",
    "facilities.User",
    "facilities.Facility",
    "emissions.Report",
    "enrolling.IdBatch",
    "enrolling.InvitationRound",
    "facilities.Invitation",
    "letters.Mailing",
    "emissions.StoredFile",
    "forms_reports.Tally",
)

# Sent with the model and the `keys` of each lock. The tests check the order by it.
taken = Signal()

Row = TypeVar("Row", bound=Model)


def lock(rows: QuerySet[Any], *, to_delete: bool = False) -> list[Any]:
    """Hold these rows until the transaction ends. Returns the keys of those that are still there.

    Others can still add rows that point to them. With `to_delete` they cannot, and may be waiting
    to commit: lock everything else first, then look for such rows, then delete.
    """
    keys = list(_locking(rows, to_delete).values_list("pk", flat=True))
    taken.send(rows.model, keys=keys)
    return keys


def lock_row(rows: QuerySet[Row], *, to_delete: bool = False, **lookup: Any) -> Row:
    """Like `rows.get(**lookup)`, but held, and as it stands once the lock is won.

    Read related rows afterward: a join made while waiting for the lock could be stale.
    """
    row = _locking(rows, to_delete).get(**lookup)
    taken.send(rows.model, keys=[row.pk])
    return row


def lock_or_add(rows: Sequence[Model], key: Sequence[str]) -> None:
    """Hold the stored rows that have these rows' unique `key`, adding any that is not there."""
    if rows:
        _require_listed(stored := type(rows[0])._default_manager.all())
        key_of = attrgetter(*key)
        rows = sorted(rows, key=key_of)
        stored.bulk_create(rows, update_conflicts=True, unique_fields=key, update_fields=key[-1:])
        taken.send(stored.model, keys=list(map(key_of, rows)))


def lock_against_deletion(rows: QuerySet[Any]) -> list[Any]:
    """Stop these rows from being deleted, before pointing to them. Returns the keys still there.

    It waits for nothing but a deletion, and holds up nothing else.
    """
    _require_lockable(rows)
    query = rows.order_by("pk").values_list("pk", flat=True)
    if connection.vendor == "postgresql":
        sql, parameters = query.query.sql_with_params()
        table = connection.ops.quote_name(rows.model._meta.db_table)
        with connection.cursor() as cursor:  # Django has no word for this lock.
            cursor.execute(f"{sql} FOR KEY SHARE OF {table}", parameters)
            keys = [key for (key,) in cursor.fetchall()]
    else:
        keys = list(query)
    taken.send(rows.model, keys=keys)
    return keys


def _locking(rows: QuerySet[Row], to_delete: bool) -> QuerySet[Row]:
    _require_lockable(rows)
    # A plain FOR UPDATE would also stop foreign keys' checks, which come at commit, in no order.
    return rows.order_by("pk").select_for_update(of=("self",), no_key=not to_delete)


def _require_listed(rows: QuerySet[Any]) -> None:
    if (label := rows.model._meta.label) not in ORDER:
        raise LookupError(f"{label} has no place in aer.locks.ORDER.")


def _require_lockable(rows: QuerySet[Any]) -> None:
    _require_listed(rows)
    if not connection.in_atomic_block:
        raise TransactionManagementError("A lock lasts only as long as its transaction.")
