from typing import Self

from django.db import models
from django.utils import timezone

from facilities.models import User


class TokenQuerySet(models.QuerySet["Token"]):
    def live(self) -> Self:
        return self.filter(revoked_at=None, expires_at__gt=timezone.now())


class Token(models.Model):
    """Lets a program act as its owner. The secret itself is never stored."""

    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=60)
    read_only = models.BooleanField()
    sha256 = models.CharField("SHA-256 of the secret", max_length=64, unique=True)
    ending = models.CharField(max_length=4, help_text="Of the secret, to tell tokens apart.")
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)
    last_used_at = models.DateTimeField(null=True)
    requests = models.PositiveIntegerField(default=0, help_text="In the minute of its last use.")

    objects = TokenQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.expires_at <= timezone.now()
