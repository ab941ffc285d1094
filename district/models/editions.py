from django.db import models
from django.urls import reverse
from django.utils import timezone

from emissions.core.editions import Edition
from emissions.models import FactorEdition
from facilities.models import User


class EditionDraft(models.Model):
    """An edition that staff are still working on. No report uses it."""

    based_on = models.ForeignKey(FactorEdition, models.PROTECT, related_name="+")
    document = models.TextField(help_text="An Edition, as JSON.")
    started_at = models.DateTimeField(default=timezone.now)
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.data.name

    def get_absolute_url(self) -> str:
        return reverse("district:draft", args=[self.pk])

    @property
    def data(self) -> Edition:
        return Edition.model_validate_json(self.document)
