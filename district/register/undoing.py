"""Taking back a change to the register. It stays in the history, marked as undone."""

from collections.abc import Callable
from functools import partial

from django.db import IntegrityError, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from aer.core.errors import Refused
from aer.core.messages import Message
from district.register import setting_aside
from district.register.locking import lock_for_change
from district.register.sales import keep_to_own_years, void_buyer
from facilities.models import Duty, Facility, LogEntry, RegisterChange, User
from facilities.undo_journal import Journal, Step, announce, deserialized_row, undo_steps
from forms_reports.core import causes
from forms_reports.filing.corrections import apply_missed_correction

Kind = RegisterChange.Kind
# Each of these builds on those before it, so they come off in the opposite order.
IN_ORDER = (Kind.SALE, Kind.SALE_CORRECTION, Kind.MERGE)


def changes_to(facilities: QuerySet[Facility] | list[Facility]) -> QuerySet[RegisterChange]:
    return RegisterChange.objects.filter(Q(facility__in=facilities) | Q(other__in=facilities))


def require_undoable(change: RegisterChange) -> None:
    if change.undone_at:
        raise Refused("This has already been undone.")
    in_effect = changes_to(_parties(change)).filter(pk__gt=change.pk, undone_at=None)
    if change.kind in IN_ORDER:
        later = in_effect.filter(kind__in=IN_ORDER)
    else:
        later = in_effect.filter(kind=Kind.MERGE, other=change.facility)
    if first := later.first():
        raise Refused(f"A later change rests on this one. Undo it first: “{first}”.")


@transaction.atomic
def undo_change(change: RegisterChange, reason: str, *, by: User) -> None:
    by.require(Duty.KEEP_REGISTER)
    scrap = Journal(by, reason)  # An undoing is final, so its steps are not kept.
    removed = [deserialized_row(step["row"]) for step in change.steps if step["step"] == "removed"]
    rejoining = [row.user_id for row in removed if hasattr(row, "user_id")]
    returning = setting_aside.filings_in(change.steps)
    parties = lock_for_change(*_parties(change), returning=returning, rejoining=rejoining)
    change.refresh_from_db()
    require_undoable(change)
    if change.kind == Kind.SALE:
        void_buyer(parties[1], by)
    _play_backward(change, by)
    for filing in returning:
        apply_missed_correction(filing, change.at)
    for facility in Facility.objects.filter(pk__in=[party.pk for party in parties]):
        if change.kind in IN_ORDER:
            keep_to_own_years(scrap, facility)
        if change.kind == Kind.MERGE:
            setting_aside.settle_bills(facility, by, causes.UNMERGED)
        if facility == change.facility:
            announce(facility, Message("Undid “{change}”", change=str(change)), scrap.reason, by)
        else:
            LogEntry.objects.create(
                user=by, facility=facility, text=Message("Undid “{change}”.", change=str(change))
            )
    RegisterChange.objects.filter(pk=change.pk).update(undone_at=timezone.now())


def _play_backward(change: RegisterChange, by: User) -> None:
    own: dict[str, Callable[[Step], None]] = {
        setting_aside.FILING: setting_aside.bring_back,
        setting_aside.PAYMENT: partial(setting_aside.move_back, by=by),
    }
    try:
        with transaction.atomic():
            undo_steps(change.steps, own)
    except IntegrityError:
        raise Refused(
            "Another facility now has an ID that this would give back. Change that one's ID first."
        ) from None


def _parties(change: RegisterChange) -> list[Facility]:
    return [change.facility, *([change.other] if change.other else [])]
