"""One payment for one Idempotency-Key, however often it is sent."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any
from uuid import UUID, uuid5

from django.db import transaction

from aer.locks import lock
from api.problems import Problem
from emissions.models import Report
from facilities.models import Duty, User
from forms_reports.filing.ledger import record_payment
from forms_reports.models import Payment

# A key becomes the payment's own unique `token`, so it lasts as long as the ledger does.
KEYS = UUID("5f0c6f0e-6d0b-4c5e-9b43-0a8f3c1d7e52")


@transaction.atomic
def record_once(
    report: Report, user: User, entries: Mapping[str, Any], key: str | None, answer: str = ""
) -> tuple[Payment, bool]:
    """Returns the payment, and whether this was a repeat. `entries` go to `record_payment`."""
    user.require(Duty.RECORD_MONEY)
    token = None if key is None else uuid5(KEYS, f"{user.pk} {key}")
    if token:
        lock(User.objects.filter(pk=user.pk))  # Two sendings of a key may name different reports.
        if earlier := Payment.objects.filter(token=token).first():
            _require_same(earlier, {"report": report, **entries})
            return earlier, True
    return record_payment(report, user, **entries, token=token, answer=answer), False


def _require_same(earlier: Payment, entries: Mapping[str, Any]) -> None:
    """A date that is left out matches any, as a repeat may come on the next day."""
    recorded = {name: getattr(earlier, name) for name in entries} | {"amount": abs(earlier.amount)}
    if others := [name for name, value in entries.items() if value not in (None, recorded[name])]:
        cause = (
            f"This key made payment {earlier.pk}, with another {' and '.join(others)}. "
            "Use a new key for a new payment."
        )
        raise Problem(HTTPStatus.UNPROCESSABLE_ENTITY, cause, place="Idempotency-Key")
