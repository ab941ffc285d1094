"""Writing a change to the register in steps that can be played backward."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from django.apps import apps
from django.core import serializers
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import Model, QuerySet

from aer.core.documents import printable
from aer.core.errors import Refused
from aer.core.messages import joined
from facilities.mail import queue_mail
from facilities.models import Facility, LogEntry, RegisterChange, User

LONGEST_REASON = 300

Step = dict[str, Any]


class Journal:
    """Each method writes, and notes a step. The caller holds the transaction and the locks."""

    def __init__(self, by: User, reason: str) -> None:
        self.by, self.reason = by, checked_reason(reason)
        self.steps: list[Step] = []

    def add(self, row: Model) -> None:
        row.save(force_insert=True)
        self.note("added", model=row._meta.label, pk=row.pk)

    def update(self, row: Model, **values: Any) -> None:
        before = {name: _text(getattr(row, name)) for name in values}
        for name, value in values.items():
            setattr(row, name, value)
        row.save(update_fields=list(values))
        after = {name: _text(value) for name, value in values.items()}
        self.note("updated", model=row._meta.label, pk=row.pk, before=before, after=after)

    def remove(self, row: Model) -> None:
        self.note("removed", row=serialized_row(row))
        row.delete()

    def note(self, step: str, **details: Any) -> None:
        """For a step of the caller's own, which it must be able to undo."""
        self.steps.append({"step": step, **details})

    def close(
        self, kind: str, facility: Facility, summary: str, other: Facility | None = None
    ) -> RegisterChange:
        announce(facility, summary, self.reason, self.by)
        return RegisterChange.objects.create(
            kind=kind,
            facility=facility,
            other=other,
            summary=summary,
            reason=self.reason,
            steps=self.steps,
            by=self.by,
        )


def checked_reason(reason: str) -> str:
    if not (reason := printable(reason).strip()):
        raise Refused("Give the reason.")
    if len(reason) > LONGEST_REASON:
        raise Refused(f"Keep the reason to {LONGEST_REASON} characters.")
    return reason


def announce(facility: Facility, summary: str, reason: str, by: User) -> None:
    LogEntry.objects.create(user=by, facility=facility, text=joined(": ", [summary, reason]))
    context = {"facility": facility, "summary": summary, "reason": reason}
    queue_mail("mail/register_changed", context, facility.signers())


def undo_steps(steps: list[Step], own: Mapping[str, Callable[[Step], None]]) -> None:
    """Whatever has been changed again since, or deleted, is left as it is now."""
    undoers = {"added": _delete, "updated": _put_back, "removed": _restore, **own}
    for step in reversed(steps):
        undoers[step["step"]](step)


def serialized_row(row: Model) -> Any:
    # Django's own JSON encoder drops microseconds.
    return json.loads(json.dumps(serializers.serialize("python", [row]), default=str))


def deserialized_row(row: Any) -> Any:
    """Unsaved, with the key that it had."""
    return next(serializers.deserialize("python", row, ignorenonexistent=True)).object


def _delete(step: Step) -> None:
    _row(step).delete()


def _put_back(step: Step) -> None:
    if row := _row(step).first():
        untouched = [n for n, value in step["after"].items() if _text(getattr(row, n)) == value]
        _row(step).update(**{name: step["before"][name] for name in untouched})


def _restore(step: Step) -> None:
    row = deserialized_row(step["row"])
    try:
        row.clean_fields(
            exclude=[field.name for field in row._meta.fields if not field.is_relation]
        )
    except ValidationError:  # What it pointed to is gone.
        return
    if not (hasattr(row, "user") and row.user.is_district_staff):  # Staff have no part in a farm.
        with suppress(IntegrityError), transaction.atomic():  # Its like has been added since.
            row.save(force_insert=True)


def _row(step: Step) -> QuerySet[Any]:
    return apps.get_model(step["model"])._default_manager.filter(pk=step["pk"])


def _text(value: object) -> object:
    return value if value is None or isinstance(value, int) else str(value)
