"""What staff do to put a bill right. These rows are only ever added."""

from typing import Self

from django.db import models

from aer.core.decimals import dollars
from aer.core.messages import Message
from emissions.models import Report, ReportingYear
from facilities.models import Facility, User
from forms_reports.core import causes
from forms_reports.models.fields import HundredthsField
from forms_reports.models.rates import FeeSchedule
from forms_reports.models.submissions import Submission


class AdjustmentKind(models.TextChoices):
    EXTENSION = "extension", "Extension"
    WAIVER = "waiver", Message("Waiver")
    WRITE_OFF = "write_off", Message("Write-off")
    RATES = "rates", Message("Correction of the fee rates")
    AUDIT = "audit", Message("The district's assessment after an audit")
    REOPENING = "reopening", Message("Reopening of the accepted report")
    PRESENT_RULE = "present_rule", Message("Change to the present surcharge rule")


class RateCorrection(models.Model):
    """Puts a year's signed reports under one schedule. Each report gets an Adjustment."""

    schedule = models.ForeignKey(FeeSchedule, models.PROTECT, related_name="corrections")
    reason = models.CharField(max_length=300)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.reason


class AdjustmentQuerySet(models.QuerySet["Adjustment"]):
    def on(self, report: Report) -> Self:
        """Its own, and any extension given to an entry that its facility was merged with."""
        own = models.Q(facility=report.facility_id) | models.Q(kind=AdjustmentKind.EXTENSION)
        return self.filter(own, facility__in=report.facility.entry_keys, year=report.year_id)

    def unreversed(self) -> Self:
        return self.filter(reversal=None)


class Adjustment(models.Model):
    """It names a facility and a year, because an extension may come before there is a report."""

    facility = models.ForeignKey(
        Facility, models.PROTECT, related_name="adjustments", db_index=False
    )
    year = models.ForeignKey(ReportingYear, models.PROTECT, related_name="adjustments")
    kind = models.CharField(max_length=20, choices=AdjustmentKind)
    reason = models.CharField(max_length=300, help_text="The farm reads this.")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    token = models.UUIDField(unique=True, help_text="Of the form, so a double click adds one.")
    submission = models.ForeignKey(
        Submission,
        models.PROTECT,
        null=True,
        related_name="adjustments",
        help_text="The one in force at the time.",
    )

    due = models.DateField(null=True, help_text="Of an extension.")
    amount = HundredthsField(null=True, help_text="Waived or written off. Empty waives it all.")
    versions = models.PositiveIntegerField(
        default=0, help_text="How many originals and amendments a waiver or write-off reaches."
    )
    correction = models.ForeignKey(
        RateCorrection, models.PROTECT, null=True, related_name="adjustments"
    )
    rates_before = models.ForeignKey(
        FeeSchedule,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="What a correction replaced. Empty if the report had no rates.",
    )

    objects = AdjustmentQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["facility", "year"], name="adjustment_by_report")]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(amount=None) | models.Q(amount__gt=0),
                name="relief_is_more_than_nothing",
            ),
        ]

    def __str__(self) -> str:
        if self.due:
            return Message("Extension to {due}", due=self.due)
        if self.kind == AdjustmentKind.WAIVER:
            part = Message("all") if self.amount is None else dollars(self.amount)
            return Message("Waiver of {part} of the surcharges", part=part)
        return (
            Message("Write-off of {amount}", amount=dollars(self.amount))
            if self.amount
            else self.get_kind_display()
        )

    @property
    def in_a_sentence(self) -> str:
        name = str(self).removeprefix("The ")
        return causes.recognized(f"the {name[0].lower()}{name[1:]}")


class AdjustmentReversal(models.Model):
    adjustment = models.OneToOneField(
        Adjustment, models.PROTECT, primary_key=True, related_name="reversal"
    )
    reason = models.CharField(max_length=300)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.reason
