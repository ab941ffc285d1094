from django.db import transaction

from aer.core.errors import Refused
from emissions.models import ReportingYear
from emissions.years import locked_year
from facilities.models import LogEntry, User
from forms_reports.core.schedules import Schedule
from forms_reports.filing.assessment import assess_year
from forms_reports.models import FeeSchedule


@transaction.atomic
def publish_schedule(
    year: ReportingYear, schedule: Schedule, replaces: int | None, user: User
) -> FeeSchedule:
    """`replaces` is the schedule that was in force in the preview. A second click adds nothing."""
    year = locked_year(year.pk)
    in_force = year.schedules.first()
    if in_force and in_force.data == schedule:
        return in_force
    if (in_force and in_force.pk) != replaces:
        raise Refused(
            f"Other rates were published for {year} since your preview. "
            "This page now compares yours with those: look again before you publish."
        )
    published = year.schedules.create(document=schedule.model_dump_json(), published_by=user)
    text = f"Published the {year} fee schedule “{schedule.name}” ({schedule.standing})"
    LogEntry.objects.create(user=user, text=text)
    assess_year(year, user)
    return published
