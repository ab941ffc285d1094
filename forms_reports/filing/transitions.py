"""Which moves a report can make, and the steps that every move shares."""

from datetime import datetime
from enum import Enum
from typing import Any

from django.core.exceptions import PermissionDenied

from aer.core.documents import printable
from aer.core.errors import Refused
from aer.core.messages import Message
from emissions.models import Report, Status
from emissions.models.report import EDITABLE_STATUSES
from emissions.workspace import Workspace
from facilities.models import LogEntry, User
from forms_reports.filing.tallies import save_filing
from forms_reports.models import AWAITING_REVIEW, Filing

LONGEST_REASON = 300


class Transition(Enum):
    """What is done to a report, and the statuses from which it can be done."""

    MARK_READY = Message("marked ready"), EDITABLE_STATUSES
    SUBMIT = Message("signed"), EDITABLE_STATUSES
    START_REVIEW = "taken up for review", (Status.SUBMITTED,)
    COMMENT = "commented on", AWAITING_REVIEW
    ACCEPT = "accepted", AWAITING_REVIEW
    RETURN = "returned", AWAITING_REVIEW
    AMEND = Message("amended"), (*AWAITING_REVIEW, Status.ACCEPTED)
    REOPEN = "reopened", (Status.ACCEPTED,)
    DELETE_DRAFT = Message("deleted"), (Status.DRAFT,)
    DISCARD_AMENDMENT = Message("put back as it was signed"), (Status.AMENDING,)

    def __init__(self, done: str, allowed_from: tuple[Status, ...]) -> None:
        self.done, self.allowed_from = done, allowed_from

    def is_open_to(self, report: Report) -> bool:
        return report.status in self.allowed_from and not (
            report.is_being_keyed or report.set_aside
        )

    def require(self, report: Report) -> None:
        require_counted(report)
        if report.is_being_keyed:
            raise Refused(
                Message(
                    "This report cannot be {done} while it is being keyed from paper.",
                    done=self.done,
                )
            )
        if not self.is_open_to(report):
            status = report.get_status_display().lower()
            raise Refused(
                Message(
                    "This report cannot be {done} now: its status is “{status}”.",
                    done=self.done,
                    status=status,
                )
            )


def require_counted(report: Report) -> None:
    if report.set_aside:
        raise Refused(Message("This report has been set aside. It is kept, and no longer counts."))


def may_amend(workspace: Workspace) -> bool:
    return workspace.may_prepare and Transition.AMEND.is_open_to(workspace.report)


def require_staff(user: User) -> None:
    """Enough for looking. Whatever changes something calls `User.require` with its Duty."""
    if not user.is_district_staff:
        raise PermissionDenied("Only district staff can do this.")


def require_administrator(user: User, to: str) -> None:
    if not user.is_administrator:
        raise PermissionDenied(f"Only an administrator can {to}.")


def require_reason(reason: str, why: str) -> str:
    """The reason as it is stored."""
    if not (reason := printable(reason).strip()):
        raise Refused(f"Say why {why}.")
    if len(reason) > LONGEST_REASON:
        raise Refused(f"Keep the reason to {LONGEST_REASON} characters.")
    return reason


def filing_of(report: Report) -> Filing | None:
    """Read afresh, never from the report's cache. A draft has none, nor has one set aside."""
    if report.status == Status.DRAFT or report.set_aside:
        return None
    return signed_filing(report)


def signed_filing(report: Report) -> Filing:
    require_counted(report)
    filing = Filing.objects.select_related("submission").get(report=report)
    filing.report = report
    return filing


def set_status(filing: Filing, status: str, **changes: Any) -> None:
    Report.objects.filter(pk=filing.pk).update(status=status)
    filing.report.status = status
    save_filing(filing, status=status, **changes)


def log(report: Report, user: User | None, at: datetime, text: str, internal: bool = False) -> None:
    LogEntry.objects.create(
        at=at, user=user, facility_id=report.facility_id, text=text, internal=internal
    )
