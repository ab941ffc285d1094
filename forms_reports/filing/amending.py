"""Opening a signed report for an amendment, and thinking better of it."""

from datetime import datetime

from django.db import transaction
from django.utils import timezone

from aer.core.documents import printable
from aer.core.errors import Refused
from aer.core.messages import Message
from emissions.editing import locked
from emissions.models import Report, Status
from emissions.workspace import Workspace
from emissions.writing import replace_contents
from facilities.models import User
from forms_reports.filing.transitions import Transition, log, set_status, signed_filing
from forms_reports.models import Filing


@transaction.atomic
def start_amendment(report: Report, user: User, reason: str, *, at: datetime | None = None) -> None:
    """The last signed version stays in force until the amendment is signed."""
    filing = _locked_for(Transition.AMEND, report, user)
    if not (reason := printable(reason).strip()):
        raise Refused(Message("Say why the report is being amended."))
    set_status(
        filing, Status.AMENDING, amendment_reason=reason, status_before_amendment=filing.status
    )
    text = Message("Started to amend the {year} report", year=report.year_id)
    log(report, user, at or timezone.now(), text)


@transaction.atomic
def discard_amendment(report: Report, user: User, *, at: datetime | None = None) -> None:
    """Put the working copy, and its status, back as they were."""
    filing = _locked_for(Transition.DISCARD_AMENDMENT, report, user)
    put_back_as_signed(filing)
    set_status(
        filing, filing.status_before_amendment, amendment_reason="", status_before_amendment=""
    )
    text = Message("Discarded the amendment of the {year} report", year=report.year_id)
    log(report, user, at or timezone.now(), text)


def put_back_as_signed(filing: Filing) -> None:
    """The working copy loses every unsigned change. The caller holds the report's lock."""
    as_signed, report = filing.submission.statement, filing.report
    Report.objects.filter(pk=report.pk).update(signed_edition=as_signed.edition.key)
    report = locked(report)
    replace_contents([(report, as_signed.report)])
    Report.objects.filter(pk=report.pk).update(
        unconfirmed={}, prepared_by=None, ready_at=None, ready_by=None
    )


def _locked_for(move: Transition, report: Report, user: User) -> Filing:
    """Either move also clears the preparer's mark, which was for other figures."""
    Workspace(report := locked(report), user).require_preparer()
    move.require(report)
    Report.objects.filter(pk=report.pk).update(ready_at=None, ready_by=None)
    return signed_filing(report)
