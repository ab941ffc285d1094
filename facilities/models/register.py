from django.db import models
from django.utils import timezone

from aer.core.stored_messages import unpacked
from aer.language import WordingField
from facilities.models.facility import Facility
from facilities.models.user import User


class RegisterChange(models.Model):
    """Something that staff did to the register, with the steps by which to undo it."""

    class Kind(models.TextChoices):
        EXEMPTION = "exemption"
        CLOSING = "closing"
        SALE = "sale"
        SALE_CORRECTION = "sale_correction"
        MERGE = "merge"
        REMOVAL = "removal"

    kind = models.CharField(max_length=20, choices=Kind)
    facility = models.ForeignKey(
        Facility, models.PROTECT, related_name="changes", help_text="The seller, or the survivor."
    )
    other = models.ForeignKey(
        Facility,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="The buyer, or the duplicate.",
    )
    summary = models.TextField()
    wording = WordingField(of="summary")
    reason = models.CharField(max_length=300)
    steps = models.JSONField(help_text="See facilities.undo_journal.")
    by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    at = models.DateTimeField(default=timezone.now)
    undone_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return unpacked(self.wording) or self.summary
