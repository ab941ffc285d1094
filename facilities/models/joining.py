"""The two ways in: someone invites you, or you ask."""

import secrets
from datetime import datetime, timedelta
from typing import Self

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import pgettext_lazy

from aer.core.messages import Message
from facilities.models.facility import Facility, Role
from facilities.models.user import StaffRole, User

INVITATION_LIFE = timedelta(days=14)


def new_token() -> str:
    return secrets.token_urlsafe(24)


class InvitationQuerySet(models.QuerySet["Invitation"]):
    def open(self) -> Self:
        return self.filter(sent_at__gt=timezone.now() - INVITATION_LIFE)

    def waiting_for(self, user: User) -> Self:
        """Anyone can register any address, so only a verified one needs no link."""
        verified = user.emailaddress_set.filter(verified=True)  # type: ignore[attr-defined]
        return self.open().filter(email__in=verified.values("email"))


class Invitation(models.Model):
    """An offer of a role at a facility or, with no facility, on the district's staff.

    The inviter can copy `token`. Only the mailbox gets `mailed_token`, so only it verifies the
    address.
    """

    email = models.EmailField()
    facility = models.ForeignKey(Facility, models.CASCADE, null=True, related_name="invitations")
    role = models.CharField(max_length=20, choices=[*Role.choices, *StaffRole.choices])
    invited_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    sent_at = models.DateTimeField(default=timezone.now)
    token = models.CharField(max_length=40, default=new_token, unique=True)
    mailed_token = models.CharField(max_length=40, default=new_token, unique=True)

    objects = InvitationQuerySet.as_manager()

    class Meta:
        ordering = ["email"]
        constraints = [
            models.UniqueConstraint(fields=["email", "facility"], name="one_invitation_each"),
            models.CheckConstraint(
                condition=Q(facility__isnull=False, role__in=Role.values)
                | Q(facility__isnull=True, role__in=StaffRole.values),
                name="invited_role_fits",
            ),
        ]

    def __str__(self) -> str:
        return Message("{email} as {role}", email=self.email, role=self.get_role_display().lower())

    @property
    def expires_at(self) -> datetime:
        return self.sent_at + INVITATION_LIFE

    @property
    def has_expired(self) -> bool:
        return self.expires_at <= timezone.now()


class AccessRequestQuerySet(models.QuerySet["AccessRequest"]):
    def waiting(self) -> Self:
        return self.filter(status=AccessRequest.Status.WAITING)

    def decidable_by(self, user: User) -> Self:
        if user.may_keep_register:
            return self.all()
        return self.filter(facility__in=Facility.objects.signable_by(user))


class AccessRequest(models.Model):
    class Status(models.TextChoices):
        WAITING = "waiting", pgettext_lazy("request", "Waiting")
        APPROVED = "approved", pgettext_lazy("request", "Approved")
        DECLINED = "declined", pgettext_lazy("request", "Declined")

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="access_requests")
    user = models.ForeignKey(User, models.CASCADE, related_name="access_requests")
    role = models.CharField(max_length=20, choices=Role)
    note = models.TextField(max_length=500, blank=True)
    asked_at = models.DateTimeField("asked", default=timezone.now)
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)

    objects = AccessRequestQuerySet.as_manager()

    class Meta:
        ordering = ["asked_at", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["facility", "user"],
                condition=Q(status="waiting"),
                name="one_waiting_request_each",
            )
        ]

    def __str__(self) -> str:
        return f"{self.user} asks for {self.facility}"
