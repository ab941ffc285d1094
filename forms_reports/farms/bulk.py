"""Doing one thing to several farms. Each is done or refused by itself."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from django.core.exceptions import PermissionDenied

from aer.core.errors import Refused
from aer.core.messages import Message
from emissions.editing import start_report
from emissions.models import Origin, Report, ReportingYear, Status
from facilities.models import User
from forms_reports.farms.listing import Farm, Stage
from forms_reports.filing.signing import mark_ready

VIEWER = Message("You can read this farm's reports, but not change them.")


@dataclass(frozen=True)
class BulkOutcome:
    """`refused` lists the farms that were left as they were, by the reason."""

    done: list[Farm] = field(default_factory=list)
    refused: dict[str, list[Farm]] = field(default_factory=lambda: defaultdict(list))


def for_each(farms: Iterable[Farm], change: Callable[[Farm], object]) -> BulkOutcome:
    """`change` is atomic, so a refusal undoes nothing that was done for another farm."""
    outcome = BulkOutcome()
    for farm in farms:
        try:
            change(farm)
        except (Refused, PermissionDenied) as refusal:
            outcome.refused[str(refusal)].append(farm)
        else:
            outcome.done.append(farm)
    return outcome


def start_reports(farms: Iterable[Farm], year: ReportingYear, user: User) -> BulkOutcome:
    """Each from its last signed report, if it has one."""

    def start(farm: Farm) -> None:
        if not farm.may_prepare:
            raise Refused(VIEWER)
        if farm.report:
            raise Refused(Message("Already started."))
        if farm.stage is Stage.CLOSED:
            raise Refused(
                Message("It has closed. If it has opened again, start it from its own page.")
            )
        start_report(farm.facility, year, user, from_previous=True)

    return for_each(farms, start)


def mark_reports_ready(farms: Iterable[Farm], user: User) -> BulkOutcome:
    def mark(farm: Farm) -> None:
        if not farm.may_prepare:
            raise Refused(VIEWER)
        if farm.report is None:
            raise Refused(Message("Not started yet."))
        if farm.stage is Stage.READY:
            raise Refused(Message("Already marked ready."))
        if farm.report.is_being_keyed:
            raise Refused(Message("The district is keying it in from paper."))
        if not farm.is_editable:
            raise Refused(Message("Already signed."))
        _require_work(farm.report)
        mark_ready(farm.report, user)

    return for_each(farms, mark)


def _require_work(report: Report) -> None:
    """Ticking a whole list is too easy a way to vouch for a report that nobody has opened."""
    if report.status == Status.DRAFT:
        if report.origin == Origin.LAST_YEAR and not report.edited_at:
            raise Refused(
                Message("Copied from an earlier report, and not looked over yet. Open it first.")
            )
        if report.origin == Origin.WATER_BOARD and not report.edited_at:
            raise Refused(
                Message("Filled in by the district, and not looked over yet. Open it first.")
            )
    elif not report.edited_at or report.edited_at < report.filing.submitted_at:
        raise Refused(Message("Nothing has changed since it was signed. Open it first."))
