from datetime import datetime, timedelta

from django.db import models
from django.urls import reverse
from django.utils import timezone

from facilities.models import User

KEPT_FOR = timedelta(days=7)


class Mailing(models.Model):
    """Letters that are printed together, as one PDF. The row outlives the PDF."""

    title = models.CharField(max_length=200)
    template = models.CharField(max_length=200, help_text="Of each letter's body.")
    duty = models.CharField(max_length=40, help_text="The name of the Duty that may read them.")
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    asked_at = models.DateTimeField(default=timezone.now)
    job_id = models.CharField(max_length=64, blank=True)
    total = models.PositiveIntegerField()
    done = models.PositiveIntegerField(default=0)
    pages = models.PositiveIntegerField(default=0)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("letters:mailing", args=[self.pk])

    @property
    def kept_until(self) -> datetime:
        return self.asked_at + KEPT_FOR


class MailingFile(models.Model):
    """Sealed: the letters' words as JSON until the mailing is finished, and then its PDF."""

    mailing = models.OneToOneField(Mailing, models.CASCADE, related_name="file")
    sealed = models.BinaryField()

    def __str__(self) -> str:
        return f"The file of mailing {self.mailing_id}"
