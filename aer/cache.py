import secrets
from typing import Any

from django.core.cache.backends import db
from django.db import OperationalError


class DatabaseCache(db.DatabaseCache):
    """Django's cache reports a failed write as "already there".

    The rate limits would then blame the visitor for a full disk.
    """

    def add(self, key: Any, *args: Any, **kwargs: Any) -> bool:
        if super().add(key, *args, **kwargs):
            return True
        if self.has_key(key) or super().add(f"probe:{secrets.token_hex()}", True, 0):
            return False
        raise OperationalError("the cache table cannot be written")
