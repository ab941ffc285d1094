"""The steps that every adjustment shares: a reason, a row, a log entry and a mail."""

from datetime import datetime
from typing import Any
from uuid import UUID

from django.utils import timezone

from aer.core.errors import Refused
from emissions.editing import locked
from emissions.models import Report
from facilities.models import Duty, LogEntry, User
from forms_reports.core import causes
from forms_reports.filing import mail
from forms_reports.filing.assessment import open_bill
from forms_reports.filing.double_clicks import entered_before
from forms_reports.filing.transitions import require_administrator, require_reason
from forms_reports.models import Adjustment, AdjustmentKind, Filing

FOR_ADMINISTRATORS = {
    AdjustmentKind.WAIVER: "waive a surcharge",
    AdjustmentKind.WRITE_OFF: "write off a balance",
    AdjustmentKind.RATES: "correct the fee rates",
    AdjustmentKind.PRESENT_RULE: "change a bill's surcharge rule",
}


def may_adjust(user: User, kind: str) -> bool:
    return user.is_administrator if kind in FOR_ADMINISTRATORS else user.may_review


def require_authority(user: User, kind: str) -> None:
    """To make an adjustment of this kind, or to reverse one."""
    user.require(Duty.REVIEW)
    if kind in FOR_ADMINISTRATORS:
        require_administrator(user, FOR_ADMINISTRATORS[AdjustmentKind(kind)])


def signed_bill(report: Report, at: datetime) -> Filing:
    """Lock the report, and open its bill."""
    if not (filing := open_bill(locked(report), at)):
        raise Refused("This report has not been signed, so it has no bill yet.")
    return filing


def drafted(
    kind: AdjustmentKind,
    user: User,
    reason: str,
    at: datetime | None,
    token: UUID | None = None,
    **entries: Any,
) -> Adjustment:
    """Unsaved. If this very form has been sent before, it is the saved one, and has a key."""
    require_authority(user, kind)
    entries |= {"kind": kind, "reason": require_reason(reason, "you are doing this")}
    earlier, token = entered_before(Adjustment.objects.all(), token, entries)
    return earlier or Adjustment(**entries, by=user, at=at or timezone.now(), token=token)


def of_report(report: Report) -> dict[str, Any]:
    """The entries that put an adjustment on this report's account."""
    return {"facility_id": report.facility_id, "year_id": report.year_id}


def announce(adjustment: Adjustment, news: str, reason: str, by: User, at: datetime) -> None:
    """Call it once the bill is settled, since the mail gives the balance."""
    text = causes.for_the_log(news, adjustment.year_id, reason)
    LogEntry.objects.create(at=at, user=by, facility_id=adjustment.facility_id, text=text)
    mail.tell_adjusted(adjustment.facility, adjustment.year_id, news, reason)


def announce_made(adjustment: Adjustment, news: str) -> Adjustment:
    announce(adjustment, news, adjustment.reason, adjustment.by, adjustment.at)
    return adjustment
