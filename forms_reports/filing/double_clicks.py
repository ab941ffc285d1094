"""One row for one form, however often its button is clicked."""

from typing import Any, TypeVar
from uuid import UUID, uuid4, uuid5

from django.db.models import QuerySet

from forms_reports.models import Adjustment, Payment

Entry = TypeVar("Entry", Payment, Adjustment)


def entered_before(
    rows: QuerySet[Entry], token: UUID | None, entries: dict[str, Any]
) -> tuple[Entry | None, UUID]:
    """The row that this very form made, or else the token for a new one.

    The browser's Back button shows a form with a token that is used. Filled in anew, it gets a
    token that follows from the old one and the entries, so its own second click finds it too.
    """
    while token and (earlier := rows.filter(token=token).first()):
        is_same = all(getattr(earlier, name) == value for name, value in entries.items())
        if is_same and not hasattr(earlier, "reversal"):
            return earlier, token
        token = uuid5(token, "|".join(f"{name}={entries[name]}" for name in sorted(entries)))
    return None, token or uuid4()
