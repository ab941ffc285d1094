import zlib
from decimal import Decimal
from typing import Any

from django.db import models

from aer.core.decimals import round_to


class HundredthsField(models.Field):
    """Dollars or tons, stored as whole hundredths: SQLite adds other numbers in floating point."""

    def get_internal_type(self) -> str:
        return "BigIntegerField"

    def from_db_value(self, value: int | None, *context: Any) -> Decimal | None:
        return None if value is None else Decimal(value).scaleb(-2)

    def to_python(self, value: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def get_prep_value(self, value: Any) -> int | None:
        return None if value is None else int(round_to(Decimal(value), 2).scaleb(2))


def packed(content: bytes) -> bytes:
    """A statement repeats its citations, so it shrinks to about a tenth."""
    return zlib.compress(content, 3)


def unpacked(stored: bytes | memoryview) -> bytes:
    return zlib.decompress(stored)
