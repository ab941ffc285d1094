"""Filing's daily jobs."""

from datetime import timedelta

from django.utils import timezone
from django_tasks import task

from emissions.models import ReportingYear
from facilities.jobs import daily
from forms_reports.filing.assessment import assess_year
from forms_reports.filing.reminders import occasion_on, send_reminders


@daily
@task()
def remind_those_who_have_not_filed() -> None:
    for year in ReportingYear.objects.all():
        if occasion := occasion_on(timezone.localdate(), year):
            send_reminders.call(year.pk, occasion)


@daily
@task()
def assess_stragglers() -> None:
    """A report signed at the very moment that its rates were published is missed at the time."""
    lately = timezone.now() - timedelta(days=2)
    for year in ReportingYear.objects.filter(schedules__published_at__gt=lately).distinct():
        assess_year(year, None)
