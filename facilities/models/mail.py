from django.db import models
from django.utils import timezone


class OutgoingMail(models.Model):
    """One message to one person."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        SENT = "sent"
        FAILED = "failed"

    recipient = models.EmailField("to")
    subject = models.CharField(max_length=200)
    body = models.TextField(blank=True, help_text="Erased once sent: it may hold a private link.")
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING, db_index=True)
    queued_at = models.DateTimeField("written", default=timezone.now)
    attempts = models.PositiveIntegerField("tries", default=0)
    problem = models.CharField("last problem", max_length=300, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.subject
