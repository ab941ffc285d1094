"""What district staff do with a signed report. `version` is the one that the reviewer saw."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from aer.core.documents import printable
from aer.core.errors import Refused
from aer.core.messages import Message
from emissions.editing import locked
from emissions.models import Report, Status
from facilities.membership import lock_user
from facilities.models import Duty, User
from forms_reports.core.rows import row_titles
from forms_reports.filing import mail
from forms_reports.filing.assessment import follow_due_date, mark_superseded
from forms_reports.filing.audits import audits_on, is_replaced_on_acceptance
from forms_reports.filing.reversals import take_back
from forms_reports.filing.tallies import save_filing
from forms_reports.filing.transitions import (
    Transition,
    filing_of,
    log,
    set_status,
    signed_filing,
)
from forms_reports.models import Comment, Decision, Filing, VersionKind


@transaction.atomic
def start_review(report: Report, user: User, *, at: datetime | None = None) -> None:
    """A report that is nobody's becomes this reviewer's."""
    filing = _locked_for(Transition.START_REVIEW, report, user := lock_user(user))
    if not user.is_active:
        raise Refused("Your account has been closed.")
    set_status(filing, Status.UNDER_REVIEW, assignee_id=filing.assignee_id or user.pk)
    text = Message("Started to review the {year} report", year=report.year_id)
    log(report, user, at or timezone.now(), text)


@transaction.atomic
def assign(
    report: Report, user: User, assignee: User | None, *, at: datetime | None = None
) -> None:
    user.require(Duty.REVIEW)
    assignee = assignee and lock_user(assignee)
    if not (filing := filing_of(locked(report))):
        raise Refused("A report cannot be assigned until it has been signed.")
    if assignee and not (assignee.may_review and assignee.is_active):
        raise Refused("A report can be assigned only to district staff who review.")
    if filing.assignee_id != (assignee and assignee.pk):
        save_filing(filing, assignee=assignee)
        text = f"Assigned the {report.year_id} report to {assignee or 'nobody'}"
        log(report, user, at or timezone.now(), text, internal=True)


@transaction.atomic
def accept_report(
    report: Report, user: User, version: int, *, at: datetime | None = None
) -> Decision:
    return _accept(
        _locked_for(Transition.ACCEPT, report, user, version), user, at or timezone.now()
    )


def accept_clean_reports(versions: Mapping[int, int], user: User) -> list[Report]:
    """Takes the version seen of each report, by the report's key, and returns those accepted.

    One that is not clean, has changed, or has a comment waiting for the farm is left as it is.
    """
    user.require(Duty.REVIEW)
    accepted = []
    for report in Report.objects.filter(pk__in=versions):
        with suppress(Refused), transaction.atomic():
            filing = _locked_for(Transition.ACCEPT, report, user, versions[report.pk])
            mark_superseded(filing)  # New rates may have come a moment ago.
            if filing.is_clean and not report.comments.unsent().exists():
                _accept(filing, user, timezone.now())
                accepted.append(filing.report)
    return accepted


@transaction.atomic
def return_report(
    report: Report, user: User, version: int, message: str = "", *, at: datetime | None = None
) -> Decision:
    """Open the report to the farm again, and send it the message and the waiting comments."""
    at, message = at or timezone.now(), printable(message).strip()
    filing = _locked_for(Transition.RETURN, report, user, version)
    comments = report.comments.unsent()
    if not message and not comments.exists():
        raise Refused("Tell the farm what to correct: write a message, or comment on a row.")
    decision = Decision.objects.create(
        submission=filing.submission, outcome=Status.RETURNED, message=message, by=user, at=at
    )
    comments.update(sent_with=decision)
    Report.objects.filter(pk=report.pk).update(ready_at=None, ready_by=None)
    if not report.submissions.filter(kind=VersionKind.AMENDMENT).exists():
        # Returning an original is how staff bring it under corrected factors.
        Report.objects.filter(pk=report.pk).update(signed_edition=None)
    set_status(filing, Status.RETURNED)
    text = Message(
        "Returned version {version} of the {year} report", version=version, year=report.year_id
    )
    log(report, user, at, text)
    mail.tell_returned(filing, decision)
    return decision


@transaction.atomic
def add_comment(
    report: Report,
    user: User,
    text: str,
    *,
    reference: str = "",
    internal: bool = False,
    at: datetime | None = None,
) -> Comment:
    """A comment waits for the report's return. An internal note can be added at any time."""
    user.require(Duty.REVIEW)
    at, text = at or timezone.now(), printable(text).strip()
    if not (filing := filing_of(report := locked(report))):
        raise Refused("A report cannot be commented on until it has been signed.")
    if not internal:
        Transition.COMMENT.require(report)
    if not text:
        raise Refused("Write the comment first.")
    if reference and reference not in row_titles(filing.submission.statement):
        raise Refused(f"Version {filing.version} of this report has no row {reference}.")
    comment, is_new = Comment.objects.get_or_create(  # A double click adds one.
        report=report,
        submission=filing.submission,
        author=user,
        reference=reference,
        text=text,
        internal=internal,
        defaults={"at": at},
    )
    if is_new:
        what = "an internal note" if internal else "a comment"
        log(report, user, at, f"Added {what} to the {report.year_id} report", internal=True)
    return comment


@transaction.atomic
def remove_comment(comment: Comment, user: User) -> None:
    """Withdraw a comment that the farm has not been sent. Notes stay."""
    user.require(Duty.REVIEW)
    report = locked(comment.report)
    removed, _ = report.comments.unsent().filter(pk=comment.pk).delete()
    if not removed:
        raise Refused("Only a comment that is still waiting to be sent can be removed.")
    text = f"Removed a comment from the {report.year_id} report"
    log(report, user, timezone.now(), text, internal=True)


def _locked_for(move: Transition, report: Report, user: User, version: int | None = None) -> Filing:
    user.require(Duty.REVIEW)
    move.require(report := locked(report))
    filing = signed_filing(report)
    if version is not None and version != filing.version:
        raise Refused(
            f"The farm has signed version {filing.version} since you opened this report. "
            "Look at that version first."
        )
    return filing


def needs_another_to_accept(filing: Filing, user: User) -> bool:
    """Whoever entered a paper does not also accept it, unless nobody else can."""
    is_own = filing.keyed_by and filing.submission.signer_id == user.pk
    return bool(is_own) and User.objects.who_may(Duty.REVIEW).exclude(pk=user.pk).exists()


def _accept(filing: Filing, user: User, at: datetime) -> Decision:
    if needs_another_to_accept(filing, user):
        raise Refused("You entered this version from paper, so another reviewer must accept it.")
    decision = Decision.objects.create(
        submission=filing.submission, outcome=Status.ACCEPTED, by=user, at=at
    )
    set_status(filing, Status.ACCEPTED, accepted=filing.submission)
    if is_replaced_on_acceptance(filing):
        follow_due_date(filing, None, at)
        reason = f"Version {filing.version}, signed since the audit, was accepted."
        for audit in audits_on(filing.report):
            take_back(audit, filing, user, reason, at, ends=True)
    text = Message(
        "Accepted version {version} of the {year} report",
        version=filing.version,
        year=filing.year_id,
    )
    log(filing.report, user, at, text)
    mail.tell_accepted(filing)
    return decision
