"""The cache that holds the rate limits.

Django's own would let a limit be passed: its `add` can succeed for several callers at once over an
expired key, and it evicts live keys when it is full. It also reports a failed write as "already
there", so the rate limits would blame the visitor for a full disk.
"""

import base64
import pickle
from datetime import UTC, datetime
from typing import Any

from django.core.cache.backends import db
from django.core.cache.backends.base import DEFAULT_TIMEOUT
from django.db import connection
from django.utils import timezone

TABLE = "aer_cache"
NEVER = datetime(9000, 1, 1, tzinfo=UTC)

_SET = (
    f"INSERT INTO {TABLE} (cache_key, value, expires) VALUES (%s, %s, %s) "
    "ON CONFLICT (cache_key) DO UPDATE SET value = excluded.value, expires = excluded.expires"
)
_ADD = f"{_SET} WHERE {TABLE}.expires < %s"


class DatabaseCache(db.DatabaseCache):
    """Writes in one statement. Nothing is evicted early: `delete_expired` keeps the table small."""

    def set(
        self, key: Any, value: Any, timeout: Any = DEFAULT_TIMEOUT, version: int | None = None
    ) -> None:
        _rows_changed(_SET, *self._row(key, value, timeout, version))

    def add(
        self, key: Any, value: Any, timeout: Any = DEFAULT_TIMEOUT, version: int | None = None
    ) -> bool:
        row = self._row(key, value, timeout, version)
        return _rows_changed(_ADD, *row, _stored(timezone.now())) == 1

    def _row(self, key: Any, value: Any, timeout: Any, version: int | None) -> tuple[Any, ...]:
        """As Django's `get` reads it."""
        ends = self.get_backend_timeout(timeout)
        return (
            self.make_and_validate_key(key, version),
            base64.b64encode(pickle.dumps(value, self.pickle_protocol)).decode(),
            _stored(NEVER if ends is None else datetime.fromtimestamp(ends, UTC)),
        )


def delete_expired() -> None:
    _rows_changed(f"DELETE FROM {TABLE} WHERE expires < %s", _stored(timezone.now()))


def _stored(moment: datetime) -> Any:
    return connection.ops.adapt_datetimefield_value(moment)


def _rows_changed(statement: str, *values: Any) -> int:
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
        return cursor.rowcount
