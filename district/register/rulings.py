"""Recording that a facility need not file, or must."""

from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from aer.core.errors import Refused
from aer.core.messages import Message
from aer.locks import lock_against_deletion
from district.register.locking import require_current
from emissions.editing import lock_farm
from emissions.models import Report, ReportingYear, Status
from facilities.models import Duty, Facility, RegisterChange, User
from facilities.undo_journal import Journal
from forms_reports.core.wording import day_text
from forms_reports.filing.positions import signed_position
from forms_reports.models import Ruling

FURTHEST_AHEAD = timedelta(days=366)


@transaction.atomic
def rule_on_year(
    facility: Facility, year: ReportingYear, reason: str, *, is_exempt: bool, by: User
) -> RegisterChange:
    """Exempt it for the year, or have it file though it is closed or under the threshold."""
    by.require(Duty.KEEP_REGISTER)
    journal = Journal(by, reason)
    if not lock_against_deletion(ReportingYear.objects.filter(pk=year.pk)):
        raise Refused(f"{year} is no longer a reporting year.")
    facility = lock_farm(facility).survivor
    if not facility.files_for(year.ends):
        raise Refused(f"Another owner of {facility.name} files its {year} report.")
    if earlier := facility.rulings.filter(year=year).first():
        raise Refused(f"“{earlier}” is already recorded. To change it, undo it first.")
    if signed_position(facility, year):
        raise Refused(f"It has filed for {year}. To cancel the bill, write it off instead.")
    journal.add(Ruling(facility=facility, year=year, is_exempt=is_exempt, reason=journal.reason))
    if is_exempt:
        summary = Message("Recorded that it is exempt for {year}", year=year)
    else:
        summary = Message("Recorded that it must file for {year}", year=year)
    return journal.close(RegisterChange.Kind.EXEMPTION, facility, summary)


@transaction.atomic
def close_facility(facility: Facility, closed_on: date, reason: str, *, by: User) -> RegisterChange:
    """It still owes the report of the year in which it closed, and any balance."""
    by.require(Duty.KEEP_REGISTER)
    journal, facility = Journal(by, reason), lock_farm(facility)
    require_current(facility)
    if facility.closed_on:
        day = day_text(facility.closed_on)
        raise Refused(f"It is already recorded as closed on {day}. To change that, undo it first.")
    if closed_on > timezone.localdate() + FURTHEST_AHEAD:
        raise Refused("That day is more than a year away. Check the year.")
    if facility.bought_on and closed_on < facility.bought_on:
        raise Refused(f"This owner bought it later, on {day_text(facility.bought_on)}.")
    journal.update(facility, closed_on=closed_on)
    summary = Message("Recorded that it closed on {day}", day=closed_on)
    return journal.close(RegisterChange.Kind.CLOSING, facility, summary)


def signed_since(facility: Facility, day: date) -> str | None:
    """The last year that began after this day, and for which it has signed a report."""
    signed = Report.objects.of(facility).exclude(status=Status.DRAFT).filter(year__starts__gt=day)
    return signed.order_by("year__starts").values_list("year", flat=True).last()
