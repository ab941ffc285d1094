from functools import lru_cache

from django.db import models
from django.utils import timezone

from emissions.models import ReportingYear
from facilities.models import User
from forms_reports.core.schedules import NO_RATES, Schedule


class FeeScheduleQuerySet(models.QuerySet["FeeSchedule"]):
    def in_force(self, year: str) -> Schedule:
        latest = self.filter(year=year).values_list("document", flat=True).first()
        return _parsed_schedule(latest) if latest else NO_RATES


class FeeSchedule(models.Model):
    """Never changed once published: the latest one for a year is in force."""

    year = models.ForeignKey(ReportingYear, models.PROTECT, related_name="schedules")
    document = models.TextField(help_text="A Schedule, as JSON.")
    published_at = models.DateTimeField(default=timezone.now)
    published_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    objects = FeeScheduleQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.data.name

    @property
    def data(self) -> Schedule:
        return _parsed_schedule(self.document)


@lru_cache(maxsize=16)
def _parsed_schedule(document: str) -> Schedule:
    return Schedule.model_validate_json(document)
