"""Opening an accepted report for its farm to sign again."""

from datetime import datetime
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from aer.core.errors import Refused
from emissions.models import Report, Status
from facilities.models import User
from forms_reports.core import causes
from forms_reports.filing.adjusting import announce_made, drafted, of_report, signed_bill
from forms_reports.filing.amending import put_back_as_signed
from forms_reports.filing.transitions import Transition, set_status
from forms_reports.models import Adjustment, AdjustmentKind, Filing


@transaction.atomic
def reopen_report(
    report: Report,
    user: User,
    reason: str,
    *,
    present_factors: bool = False,
    token: UUID | None = None,
    at: datetime | None = None,
) -> Adjustment:
    """What the farm signs next is a correction: it keeps the report's rates and filing date."""
    filing = signed_bill(report, at := at or timezone.now())
    report = filing.report
    reopening = drafted(AdjustmentKind.REOPENING, user, reason, at, token, **of_report(report))
    if reopening.pk:
        return reopening
    Transition.REOPEN.require(report)
    reopening.submission = filing.submission
    reopening.save()
    edition = report.year.edition_id if present_factors else report.signed_edition_id
    Report.objects.filter(pk=report.pk).update(signed_edition=edition, ready_at=None, ready_by=None)
    set_status(filing, Status.RETURNED)
    news = (
        causes.REOPENED
        if edition == report.signed_edition_id
        else causes.REOPENED_UNDER_NEW_FACTORS
    )
    return announce_made(reopening, news)


def close_again(filing: Filing, reopening: Adjustment) -> None:
    """Anything that the farm has typed since is dropped."""
    if reopening.submission_id != filing.submission_id:
        raise Refused(
            "The farm has signed again since, and what is signed stays. "
            "Accept or return that version."
        )
    if filing.report.is_being_keyed:
        raise Refused("A paper is being keyed in on this report. Finish or cancel that first.")
    put_back_as_signed(filing)
    set_status(filing, Status.ACCEPTED)
