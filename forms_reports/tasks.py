"""Filing's daily jobs."""

from datetime import timedelta

from django.db.models import Q
from django.utils import timezone
from django_tasks import task

from emissions.models import ReportingYear
from facilities.jobs import daily
from forms_reports.filing.assessment import MARKED, assess_year, mark_in_background
from forms_reports.filing.reminders import occasion_on, send_reminders
from forms_reports.models import Filing


@daily
@task()
def remind_those_who_have_not_filed() -> None:
    for year in ReportingYear.objects.all():
        if occasion := occasion_on(timezone.localdate(), year):
            send_reminders.call(year.pk, occasion)


@daily
@task()
def catch_up_bills() -> None:
    """A report signed at the very moment that rates or factors were published is missed then.

    Marks that an upgrade could only guess at are looked at again too.
    """
    lately = timezone.now() - timedelta(days=2)
    changed = Q(schedules__published_at__gt=lately) | Q(edition__published_at__gt=lately)
    for year in ReportingYear.objects.filter(changed).distinct():
        assess_year(year, None)
    for key in Filing.objects.filter(MARKED).values_list("year", flat=True).distinct():
        mark_in_background.enqueue(key, only_marked=True)
