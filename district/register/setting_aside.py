"""Taking a report out of every count and bill while keeping it, and bringing it back.

The caller has used `hold`. Signed versions and the ledger are only ever added to.
"""

from uuid import uuid4

from django.utils import timezone

from aer.core.errors import Refused
from emissions.editing import locked
from emissions.models import Report
from facilities.models import Facility, User
from facilities.undo_journal import Journal, Step, deserialized_row, serialized_row
from forms_reports.filing.assessment import reassess
from forms_reports.filing.ledger import enter_again, total_paid
from forms_reports.filing.public_records import update_public_record
from forms_reports.filing.tallies import drop_filing, save_filing
from forms_reports.filing.transitions import filing_of
from forms_reports.models import Filing, Payment, Reversal

FILING, PAYMENT = "filing", "payment"
MERGED = "Two entries of this facility were merged."


def set_aside(journal: Journal, report: Report) -> None:
    if report.is_being_keyed:
        raise Refused(f"The {report} is being keyed from paper. Finish or cancel that first.")
    if filing := filing_of(report):
        journal.note(FILING, row=serialized_row(filing))
        drop_filing(filing)
    journal.update(report, set_aside=True)
    # So that an edit which is already under way reads the report again.
    Report.objects.filter(pk=report.pk).update(revision=uuid4())


def bring_back(step: Step) -> None:
    filing = deserialized_row(step["row"])
    if filing.assignee and not filing.assignee.may_review:
        filing.assignee = None
    save_filing(filing)
    update_public_record(filing)


def filings_in(steps: list[Step]) -> list[Filing]:
    return [deserialized_row(step["row"]) for step in steps if step["step"] == FILING]


def move_payments(journal: Journal, origin: Report, to: Report) -> None:
    """Refunds too, so that the sum stays the same. Each still counts from the day it came."""
    for payment in origin.payments.unreversed():
        moved = enter_again(payment, to.pk, journal.by, MERGED, timezone.now())
        journal.note(PAYMENT, pk=moved.pk, origin=origin.pk)


def move_back(step: Step, by: User) -> None:
    """One that has been reversed or moved on since is left alone."""
    payment = Payment.objects.get(pk=step["pk"])
    holder = payment.report_id
    while later := Payment.objects.filter(moved_from=payment).first():
        payment = later  # A later merge, since undone, took it away and brought it back.
    if payment.report_id == holder and not Reversal.objects.filter(payment=payment).exists():
        enter_again(payment, step["origin"], by, "The merge was undone.", timezone.now())


def settle_bills(facility: Facility, by: User, cause: str) -> None:
    """After payments and extensions have come or gone."""
    for report in map(locked, Report.objects.of(facility).order_by("pk")):
        if total_paid(report) < 0:
            raise Refused(f"Money on the {report} has been refunded. Reverse the refund first.")
        if filing := filing_of(report):
            reassess(filing, by, timezone.now(), cause)
