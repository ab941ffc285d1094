from typing import Self

from django.db import models

from emissions.models import Report, Status
from facilities.models import User
from forms_reports.models.submissions import Submission


class Decision(models.Model):
    """A version is accepted or returned at most once. The farm reads the message."""

    submission = models.OneToOneField(
        Submission, models.PROTECT, primary_key=True, related_name="decision"
    )
    outcome = models.CharField(
        max_length=20, choices=[(s.value, s.label) for s in (Status.ACCEPTED, Status.RETURNED)]
    )
    message = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.get_outcome_display()


class CommentQuerySet(models.QuerySet["Comment"]):
    def sent(self) -> Self:
        """All that a farm may ever see."""
        return self.filter(internal=False, sent_with__isnull=False)

    def unsent(self) -> Self:
        """Those that the next return will carry."""
        return self.filter(internal=False, sent_with=None)


class Comment(models.Model):
    """A reviewer's comment for the farm, or with `internal` a note for other staff."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="comments")
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="comments")
    reference = models.CharField(
        "row", max_length=60, blank=True, help_text="Such as ES1-P2-VOC; blank for the report."
    )
    text = models.TextField(max_length=2000)
    internal = models.BooleanField(default=False)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    sent_with = models.ForeignKey(Decision, models.PROTECT, null=True, related_name="comments")

    objects = CommentQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(internal=False) | models.Q(sent_with=None),
                name="internal_notes_are_never_sent",
            )
        ]

    def __str__(self) -> str:
        return self.text
