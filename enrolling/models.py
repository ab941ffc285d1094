from django.db import models
from django.urls import reverse
from django.utils import timezone

from facilities.models import AccessCode, Facility, FacilityProfile, Invitation, User
from facilities.models.access_codes import AccessCodeQuerySet
from letters.models import Mailing


class InvitationRound(models.Model):
    """Invitations and access codes that went out together. They share its sender and instant."""

    sent_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    sent_at = models.DateTimeField(default=timezone.now)
    emails = models.PositiveIntegerField(default=0)
    mailed_through = models.BigIntegerField(default=0, help_text="The last invitation written.")
    mailing = models.OneToOneField(Mailing, models.PROTECT, null=True, related_name="+")
    withdrawn_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"round {self.pk} of invitations"

    def invitations(self) -> models.QuerySet[Invitation]:
        return Invitation.objects.filter(invited_by=self.sent_by_id, sent_at=self.sent_at)

    def codes(self) -> AccessCodeQuerySet:
        return AccessCode.objects.filter(sent_by=self.sent_by_id, sent_at=self.sent_at)


class IdBatch(models.Model):
    """Facility IDs that were given together."""

    given_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    given_at = models.DateTimeField(default=timezone.now)
    given = models.JSONField(help_text="Pairs of a facility's key and its new ID, in order.")
    undone_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        first, last = self.given[0][1], self.given[-1][1]
        return first if first == last else f"{first} to {last}"


class Application(FacilityProfile):
    """A farm that is not on the list asks to be. Its contact person is the applicant."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        APPROVED = "approved"
        LINKED = "linked"
        REFUSED = "refused"

    known_id = models.CharField(max_length=20, blank=True)
    note = models.TextField(max_length=500, blank=True)
    applied_at = models.DateTimeField("applied", default=timezone.now)
    user = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", help_text="If they were signed in."
    )
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    reason = models.TextField(max_length=500, blank=True)
    facility = models.ForeignKey(Facility, models.PROTECT, null=True, related_name="+")
    gave_access = models.BooleanField(default=False, help_text="An undo takes only that back.")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("enrolling:application", args=[self.pk])

    @property
    def is_waiting(self) -> bool:
        return self.status == self.Status.WAITING
