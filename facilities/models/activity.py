from typing import Any, NoReturn, Self

from django.db import models
from django.utils import timezone

from aer.core.stored_messages import unpacked
from aer.language import WordingField
from facilities.models.facility import Facility
from facilities.models.user import User

APPEND_ONLY = "The activity log is only ever added to."


class LogQuerySet(models.QuerySet["LogEntry"]):
    def visible_to(self, user: User) -> Self:
        if user.is_district_staff:
            return self.all()
        return self.filter(internal=False, facility__in=Facility.objects.entries_of(user))

    def update(self, **values: Any) -> NoReturn:
        raise TypeError(APPEND_ONLY)

    def delete(self) -> NoReturn:
        raise TypeError(APPEND_ONLY)


class LogEntry(models.Model):
    """Who did what, and when. Create one in the transaction that does it."""

    at = models.DateTimeField("when", default=timezone.now, db_index=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name="who")
    facility = models.ForeignKey(Facility, models.PROTECT, null=True, related_name="log")
    text = models.TextField("what")
    wording = WordingField(of="text")
    internal = models.BooleanField(default=False, help_text="Only district staff see it.")

    objects = LogQuerySet.as_manager()

    class Meta:
        ordering = ["-at", "-pk"]
        verbose_name_plural = "log entries"

    def __str__(self) -> str:
        return self.text

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError(APPEND_ONLY)
        super().save(*args, **{**kwargs, "force_insert": True})

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError(APPEND_ONLY)

    @property
    def message(self) -> str:
        """A plain string if the entry was written in English alone."""
        return unpacked(self.wording) or self.text
