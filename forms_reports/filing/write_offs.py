"""Which charges a write-off was for. Those that came afterward are owed in full."""

from datetime import datetime

from django.utils.timezone import localtime

from forms_reports.core.ledger import WriteOff
from forms_reports.models import Adjustment, Assessment, Submission


def write_off_of(adjustment: Adjustment) -> WriteOff:
    bills = _bills_around(adjustment)
    while bills[1:] and isinstance(bills[1], Assessment) and bills[1].at <= adjustment.at:
        del bills[0]
    billable, replaced_at = bills[0].statement.stored_pounds.billable, None
    for bill in bills[1:]:
        if bill.statement.stored_pounds.billable == billable:
            replaced_at = None
        else:
            replaced_at = replaced_at or localtime(_made_at(bill))
    return WriteOff(adjustment.amount, adjustment.versions, billable, replaced_at)


def _bills_around(write_off: Adjustment) -> list[Submission | Assessment]:
    """From the version in force at the time. A later audit that was reversed never counted."""
    submissions = Submission.objects.with_records().filter(
        report__facility=write_off.facility_id,
        report__year=write_off.year_id,
        pk__gte=write_off.submission_id or 0,
    )
    undone = Adjustment.objects.filter(pk__gt=write_off.pk, reversal__isnull=False)
    assessments = Assessment.objects.filter(submission__in=submissions).exclude(audit__in=undone)
    bills: list[Submission | Assessment] = []
    for submission in submissions:
        bills.append(submission)
        bills.extend(each for each in assessments if each.submission_id == submission.pk)
    return bills


def _made_at(bill: Submission | Assessment) -> datetime:
    return bill.signed_at if isinstance(bill, Submission) else bill.at
