from typing import Any, Self
from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from aer.core.messages import Message
from aer.core.stored_messages import MessageDecoder, MessageEncoder
from aer.fields import ExactField
from emissions.core.editions import Edition
from emissions.core.terms import FacilityStatus
from emissions.models.reference import FactorEdition, ReportingYear
from facilities.models import Facility, FacilityProfile, User


class Status(models.TextChoices):
    DRAFT = "draft", _("Draft")
    SUBMITTED = "submitted", _("Submitted")
    UNDER_REVIEW = "under_review", _("Under review")
    ACCEPTED = "accepted", _("Accepted")
    RETURNED = "returned", _("Returned for correction")
    AMENDING = "amending", _("Being amended")


EDITABLE_STATUSES = (Status.DRAFT, Status.RETURNED, Status.AMENDING)

_STATUS_TONES = {Status.ACCEPTED: "good", Status.RETURNED: "bad", Status.AMENDING: "warn"}


class Origin(models.TextChoices):
    BLANK = "blank", _("Started blank")
    LAST_YEAR = "last_year", _("Copied from an earlier report")
    WATER_BOARD = "water_board", _("Filled in from the water board's counts")
    FILE = "file", _("Filled in from a file")


class ReportQuerySet(models.QuerySet["Report"]):
    def visible_to(self, user: User) -> Self:
        if user.is_district_staff:
            return self.all()
        own = self.filter(facility__in=Facility.objects.entries_of(user))
        return own.exclude(set_aside=True, status=Status.DRAFT)

    def counted(self) -> Self:
        return self.filter(set_aside=False)

    def of(self, facility: Facility) -> Self:
        """At most one for each year, whichever of the farm's merged entries holds it."""
        return self.counted().filter(facility__in=facility.entries())

    def update(self, **values: Any) -> int:
        """Keeps `changed_at`, which `auto_now` would miss: reports are changed by UPDATE."""
        return super().update(**{"changed_at": timezone.now(), **values})

    def touch(self) -> None:
        """For a change to a report's bill or ledger. The caller holds its lock."""
        self.update()


class ReportManager(models.Manager["Report"]):
    def get_queryset(self) -> ReportQuerySet:
        """A voided report is kept only for its records, so nothing else ever finds it."""
        return ReportQuerySet(self.model, using=self._db).filter(voided_at=None)


class Report(models.Model):
    """A facility's working copy for one year. What was signed is kept apart, as a Submission."""

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="reports")
    year = models.ForeignKey(ReportingYear, models.PROTECT, related_name="reports")
    status = models.CharField(max_length=20, choices=Status, default=Status.DRAFT)
    origin = models.CharField(max_length=20, choices=Origin, default=Origin.BLANK)
    origin_notes = models.JSONField(
        default=list,
        blank=True,
        encoder=MessageEncoder,
        decoder=MessageDecoder,
        help_text="What changed when the report was copied or filled in.",
    )
    replaced_details = models.JSONField(
        default=dict,
        blank=True,
        help_text="The facility's details that this draft replaced, to put back if it is deleted.",
    )
    revision = models.UUIDField(default=uuid4, help_text="New with every change to its contents.")
    edited_at = models.DateTimeField(null=True, help_text="Empty until the farm types something.")
    changed_at = models.DateTimeField(
        default=timezone.now, help_text="When its contents, status, bill or ledger last changed."
    )
    ready_at = models.DateTimeField(null=True, help_text="Cleared by any later edit.")
    ready_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    prepared_by = models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        related_name="+",
        db_index=False,
        help_text="Who last marked it ready. Form X names them even if the signer then edits it.",
    )
    signed_edition = models.ForeignKey(
        FactorEdition,
        models.PROTECT,
        null=True,
        related_name="+",
        db_index=False,
        help_text="Once signed, a report keeps its factors whatever edition its year moves to.",
    )
    set_aside = models.BooleanField(
        default=False, help_text="By a merge or a sale. It is kept, and no longer counts."
    )
    is_being_keyed = models.BooleanField(
        default=False, help_text="From paper. Meanwhile staff edit it, and the farm does not."
    )
    voided_at = models.DateTimeField(null=True, help_text="It was keyed from paper in error.")
    abbreviated = models.BooleanField(default=False)

    facility_state = models.CharField(
        max_length=20, choices=FacilityStatus.choices(), default=FacilityStatus.OPERATING.value
    )
    state_since = models.DateField(null=True, blank=True)
    other_name = models.CharField(max_length=120, blank=True)
    former_mailing = models.JSONField(
        default=dict, blank=True, help_text="The mailing details that this report replaced."
    )
    fuels = models.JSONField(default=list, blank=True)
    manure_destinations = models.JSONField(
        default=dict, blank=True, help_text="By kind of animal, for each that has any evidence."
    )
    import_warnings = models.JSONField(default=list, blank=True)
    answers = models.JSONField(default=dict, blank=True, help_text="To the site's questions.")
    unconfirmed = models.JSONField(
        default=dict, blank=True, help_text="The figures that are still as copied or imported."
    )
    explanations = models.JSONField(default=dict, blank=True)
    signer = models.JSONField(default=dict, blank=True, help_text="As Form X names them.")
    preparer = models.JSONField(default=dict, blank=True, help_text="As Form X names them.")

    objects = ReportManager.from_queryset(ReportQuerySet)()

    class Meta:
        indexes = [
            models.Index(fields=["year", "status"], name="report_by_year_and_status"),
            models.Index(fields=["status", "id"], name="report_by_status"),
            models.Index(fields=["changed_at", "id"], name="report_by_time_of_change"),
            models.Index(
                fields=["facility_state"],
                condition=models.Q(state_since__isnull=False),
                name="report_with_a_status_change",
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["facility", "year"],
                condition=models.Q(voided_at=None),
                name="one_report_per_year",
            ),
            models.CheckConstraint(
                condition=models.Q(status__in=Status.values), name="report_status_is_known"
            ),
        ]

    def __str__(self) -> str:
        return Message(
            "{year} report of {facility}", year=self.year_id, facility=self.facility.name
        )

    def get_absolute_url(self) -> str:
        return reverse("emissions:report", args=[self.pk])

    @property
    def is_editable(self) -> bool:
        return self.status in EDITABLE_STATUSES

    @property
    def status_tone(self) -> str:
        """The color of its tag."""
        return _STATUS_TONES.get(Status(self.status), "plain" if self.is_editable else "info")

    @property
    def edition(self) -> Edition:
        if self.signed_edition_id not in (None, self.year.edition_id) and self.signed_edition:
            return self.signed_edition.data
        return self.year.edition.data


class FacilityDetails(FacilityProfile):
    """The facility as this report describes it, untouched by what later years say."""

    report = models.OneToOneField(Report, models.CASCADE, primary_key=True, related_name="details")

    class Meta:
        verbose_name_plural = "facility details"

    def __str__(self) -> str:
        return self.name


class Substance(models.Model):
    """An additional toxic substance produced or used."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="substances")
    name = models.CharField("substance", max_length=120)
    cas = models.CharField("CAS number", max_length=20, blank=True)
    produced_lb = ExactField("pounds produced", null=True, blank=True)
    used_lb = ExactField("pounds used", null=True, blank=True)
    comment = models.TextField(max_length=2000, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name
