"""Deleting a report that was never signed."""

from django.db import transaction
from django.utils import timezone

from aer.core.errors import Refused
from aer.core.messages import Message
from emissions.editing import locked
from emissions.facility_details import restore_facility
from emissions.models import Report
from emissions.workspace import Workspace
from facilities.models import User
from forms_reports.filing.transitions import Transition, log


@transaction.atomic
def delete_draft(report: Report, user: User) -> None:
    """The year can then be started again."""
    Workspace(report := locked(report), user).require_preparer()
    require_deletable(report)
    restore_facility(report)
    text = Message("Deleted the unsigned draft of the {year} report", year=report.year_id)
    log(report, user, timezone.now(), text)
    report.delete()


def require_deletable(report: Report) -> None:
    Transition.DELETE_DRAFT.require(report)
    if report.payments.exists():
        why = (
            Message(
                "The district has recorded money on this report, so the report cannot be "
                "deleted. Change its answers instead."
            )
            if report.payments.unreversed().exists()
            else Message(
                "This report's account must keep a payment that was reversed or moved, so the "
                "report cannot be deleted. Change its answers instead."
            )
        )
        raise Refused(why)
