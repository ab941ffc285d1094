from django.db import models
from django.utils import timezone

from facilities.models.facility import Facility
from facilities.models.user import User


class LogEntry(models.Model):
    """Who did what, and when. Create one in the transaction that does it."""

    at = models.DateTimeField("when", default=timezone.now, db_index=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name="who")
    facility = models.ForeignKey(Facility, models.PROTECT, null=True, related_name="log")
    text = models.TextField("what")
    internal = models.BooleanField(default=False, help_text="Only district staff see it.")

    class Meta:
        ordering = ["-at", "-pk"]
        verbose_name_plural = "log entries"

    def __str__(self) -> str:
        return self.text
