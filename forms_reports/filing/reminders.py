"""Reminding the facilities that have not filed, at most once for an occasion and once a day."""

from datetime import date

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from django_tasks import task

from aer.core.errors import Refused
from emissions.models import ReportingYear
from emissions.years import locked_year
from facilities.mail import queue_mail, site_url
from facilities.models import Duty, Facility, LogEntry, Membership, User
from facilities.models.facility import has_any
from forms_reports.core.wording import counted, day_text
from forms_reports.filing.mail import FILING_ROLES, people_of
from forms_reports.filing.obligations import not_filed
from forms_reports.filing.positions import due_dates, extensions
from forms_reports.models import Reminder

DAYS_FROM_DUE_DATE = (-30, -7, 1, 21)
# A reminder that the worker was not running for goes out late, but not once it is stale.
DAYS_TO_CATCH_UP = 5
BATCH = 50


def occasion_on(today: date, year: ReportingYear) -> str | None:
    """It names the due date, so moving that date brings new occasions."""
    for days in DAYS_FROM_DUE_DATE:
        if year.ends < today and 0 <= (today - year.due).days - days < DAYS_TO_CATCH_UP:
            side = "before" if days < 0 else "after"
            return f"{counted(abs(days), 'day')} {side} {day_text(year.due)}"
    return None


def reachable(facilities: QuerySet[Facility]) -> QuerySet[Facility]:
    people = Membership.objects.filter(
        facility=OuterRef("pk"), role__in=FILING_ROLES, user__is_active=True, user__staff_role=""
    )
    return facilities.filter(Exists(people) | ~Q(contact_email=""))


def yet_to_remind(year: ReportingYear, occasion: str) -> QuerySet[Facility]:
    already = Reminder.objects.filter(
        Q(occasion=occasion) | Q(sent_on=timezone.localdate()), facility=OuterRef("pk"), year=year
    )
    facilities = reachable(not_filed(year)).exclude(Exists(already))
    if (today := timezone.localdate()) > year.due:  # A farm with an extension is not late yet.
        return facilities.exclude(has_any(extensions(year).filter(due__gte=today)))
    return facilities


def staff_occasion() -> str:
    return f"Sent by staff on {day_text(timezone.localdate())}"


@transaction.atomic
def remind_now(year: ReportingYear, user: User) -> int:
    """Returns how many facilities will be reminded."""
    user.require(Duty.REVIEW)
    locked_year(year.pk)
    if not (count := yet_to_remind(year, staff_occasion()).count()):
        raise Refused("Every facility that can be reminded has been reminded today.")
    LogEntry.objects.create(user=user, text=f"Reminded those who have not filed for {year}")
    send_reminders.call(year.pk, staff_occasion())
    return count


@task()
def send_reminders(year_key: str, occasion: str, after: int = 0) -> None:
    """One batch, which queues the next."""
    with transaction.atomic():
        year, today = locked_year(year_key), timezone.localdate()
        batch = list(yet_to_remind(year, occasion).filter(pk__gt=after).order_by("pk")[:BATCH])
        keys = [facility.pk for facility in batch]
        people, dues = people_of(keys), due_dates(keys, [year])
        for facility in batch:
            Reminder.objects.create(facility=facility, year=year, occasion=occasion, sent_on=today)
            due = dues[facility.pk, year_key]
            context = {
                "facility": facility,
                "year": year,
                "due": due.due_text,
                "overdue": today > due.due,
                "has_account": bool(people[facility.pk]),
                "link": site_url("/"),
            }
            queue_mail(
                "mail/filing/reminder", context, people[facility.pk] or [facility.contact_email]
            )
        if len(batch) == BATCH:
            send_reminders.enqueue(year_key, occasion, batch[-1].pk)
