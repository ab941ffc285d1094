"""The code in a letter, whose holder becomes a facility's first signer."""

import hashlib
import secrets
import unicodedata
from datetime import timedelta
from typing import Self

from django.db import models
from django.utils import timezone

from facilities.models.facility import Facility
from facilities.models.user import User

CODE_LIFE = timedelta(days=60)
# Crockford's base 32, which has no letter that could be taken for a digit.
ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
GROUPS, GROUP_LENGTH = 4, 4
MISREADINGS = str.maketrans("OIL", "011")


def new_code() -> str:
    """80 random bits: too many to search, so a quick hash with no key is enough."""
    groups = ((secrets.choice(ALPHABET) for _ in range(GROUP_LENGTH)) for _ in range(GROUPS))
    return "-".join(map("".join, groups))


def plain_code(code: str) -> str:
    """The same however the code is spaced or capitalized."""
    characters = filter(str.isalnum, unicodedata.normalize("NFKC", code))
    return "".join(characters).upper().translate(MISREADINGS)


def digest_of(code: str) -> str:
    return hashlib.sha256(plain_code(code).encode()).hexdigest()


class AccessCodeQuerySet(models.QuerySet["AccessCode"]):
    def unused(self) -> Self:
        return self.filter(status=AccessCode.Status.UNUSED)

    def open(self) -> Self:
        return self.unused().filter(last_day__gte=timezone.localdate())


class AccessCode(models.Model):
    class Status(models.TextChoices):
        UNUSED = "unused", "Not used yet"
        USED = "used"
        REPLACED = "replaced"
        CANCELED = "canceled"
        RETURNED = "returned", "Letter came back"

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="access_codes")
    digest = models.CharField(max_length=64, unique=True)
    sent_to = models.CharField(max_length=400, help_text="The letter's address.")
    sent_at = models.DateTimeField(default=timezone.now)
    sent_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    last_day = models.DateField()
    status = models.CharField(max_length=10, choices=Status, default=Status.UNUSED)
    used_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    objects = AccessCodeQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["facility"], condition=models.Q(status="unused"), name="one_unused_code"
            )
        ]

    def __str__(self) -> str:
        return f"The access code of {timezone.localdate(self.sent_at)}"

    @property
    def has_expired(self) -> bool:
        return self.status == self.Status.UNUSED and self.last_day < timezone.localdate()
