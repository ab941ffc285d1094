from datetime import datetime, time
from decimal import Decimal
from typing import Self

from django.db import models
from django.utils import timezone

from emissions.core.report import AttachmentData
from emissions.models import Report, StoredFile
from facilities.models import User
from forms_reports.core.paper_entry import Purpose
from forms_reports.models.fields import HundredthsField
from forms_reports.models.submissions import PURPOSES, Submission


class PaperCopyQuerySet(models.QuerySet["PaperCopy"]):
    def being_keyed(self) -> Self:
        return self.filter(submission=None)

    def on(self, report: Report) -> "PaperCopy | None":
        """The one that this report is being keyed from."""
        return self.being_keyed().filter(report=report).first() if report.is_being_keyed else None


class PaperCopy(models.Model):
    """A posted report. Once it is entered, its submission's record is what counts."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="paper_copies")
    purpose = models.CharField(max_length=20, choices=PURPOSES)
    postmark = models.DateField()
    signer_name = models.CharField(max_length=120)
    reason = models.TextField(blank=True)
    amount_enclosed: "models.Field[Decimal | None, Decimal | None]" = HundredthsField(null=True)
    check_number = models.CharField(max_length=30, blank=True)
    scan = models.ForeignKey(StoredFile, models.PROTECT, related_name="paper_copies")
    scan_name = models.CharField(max_length=200)
    scan_size = models.PositiveIntegerField()
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    submission = models.OneToOneField(
        Submission, models.PROTECT, null=True, related_name="paper_copy"
    )

    farm_draft = models.ForeignKey(
        StoredFile,
        models.PROTECT,
        null=True,
        related_name="displacing_papers",
        help_text="The farm's own unsigned work, as a report file.",
    )
    state_before = models.JSONField(
        default=dict, help_text="The report's other columns as the keying found them, if any."
    )

    objects = PaperCopyQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        verbose_name_plural = "paper copies"
        constraints = [
            models.UniqueConstraint(
                fields=["report"],
                condition=models.Q(submission=None),
                name="one_paper_keyed_at_a_time",
            )
        ]

    def __str__(self) -> str:
        return f"Paper {self.purpose} of report {self.report_id}"

    @property
    def posted_at(self) -> datetime:
        """A postmark has no hour, so one on the due date is before any closing hour."""
        return timezone.make_aware(datetime.combine(self.postmark, time.min))

    @property
    def is_rekeying(self) -> bool:
        return self.purpose == Purpose.REKEYING

    @property
    def scan_data(self) -> AttachmentData:
        return AttachmentData(name=self.scan_name, sha256=self.scan_id, size=self.scan_size)
