from django.db import models
from django.utils import timezone

from emissions.models import ReportingYear
from facilities.models import User


class PdfArchive(models.Model):
    """A file of a whole year. It can be downloaded once `finished_at` is set."""

    class Kind(models.TextChoices):
        PDFS = "pdfs", "zip"
        WORKBOOK = "workbook", "workbook"

    kind = models.CharField(max_length=20, choices=Kind, default=Kind.PDFS)
    year = models.ForeignKey(ReportingYear, models.CASCADE, related_name="pdf_archives")
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    asked_at = models.DateTimeField(default=timezone.now)
    job_id = models.CharField(max_length=64, blank=True)
    run = models.PositiveIntegerField(default=0, help_text="Only the latest run may add parts.")
    done = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField(default=0)
    size = models.PositiveBigIntegerField(default=0)
    fingerprint = models.CharField(max_length=64, blank=True, help_text="Of what a workbook shows.")
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        if self.kind == self.Kind.WORKBOOK:
            return f"reports-{self.year_id}.xlsx"
        return f"signed-reports-{self.year_id}.zip"


class PdfArchivePart(models.Model):
    """The file's bytes in pieces, so that no process holds them all."""

    archive = models.ForeignKey(PdfArchive, models.CASCADE, related_name="parts")
    content = models.BinaryField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Part {self.pk}"
