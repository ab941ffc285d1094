"""What was signed. These rows are only ever added."""

from functools import cached_property, lru_cache
from typing import Self

from django.db import models
from django.urls import reverse

from emissions.models import Report, StoredFile
from facilities.models import Facility, User
from forms_reports.core.printout import Printout
from forms_reports.core.record import Record, read_record
from forms_reports.core.statement import Statement
from forms_reports.models.fields import HundredthsField, unpacked


class VersionKind(models.TextChoices):
    ORIGINAL = "original"
    CORRECTION = "correction"
    AMENDMENT = "amendment"


class SubmissionQuerySet(models.QuerySet["Submission"]):
    def visible_to(self, user: User) -> Self:
        if user.is_district_staff:
            return self.all()
        return self.filter(report__facility__in=Facility.objects.entries_of(user))

    def in_force(self, year: str) -> Self:
        """Each facility's latest signed version."""
        return self.filter(in_force_for__year=year)

    def latest_accepted(self, year: str) -> Self:
        """Each facility's latest accepted version, even while a later one awaits review."""
        return self.filter(accepted_for__year=year)

    def with_records(self) -> Self:
        """For reading `statement` or `printout` without a query for each."""
        return self.select_related("record")


class Submission(models.Model):
    """One signed version. Its record and PDF are rows of their own, which lists never read."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="submissions", db_index=False)
    version = models.PositiveIntegerField()
    kind = models.CharField(max_length=20, choices=VersionKind)
    reason = models.TextField("reason for the amendment", blank=True)
    signer = models.ForeignKey(User, models.PROTECT, related_name="+")
    signer_name = models.CharField(max_length=120)
    signed_at = models.DateTimeField()
    sha256 = models.CharField("SHA-256 of the record", max_length=64, unique=True)
    fee = HundredthsField()
    surcharge = HundredthsField()
    complete = models.BooleanField(help_text="Every rate that it needs had been set.")

    objects = SubmissionQuerySet.as_manager()

    class Meta:
        ordering = ["report_id", "version"]
        constraints = [
            models.UniqueConstraint(fields=["report", "version"], name="one_signing_per_version")
        ]

    def __str__(self) -> str:
        return f"Version {self.version}"

    def get_absolute_url(self) -> str:
        return reverse("filing:receipt", args=[self.report_id, self.version])

    @cached_property
    def printout(self) -> Printout:
        return _parsed_record(bytes(self.record.packed)).printout(self.sha256)

    @property
    def statement(self) -> Statement:
        return self.printout.statement


@lru_cache(maxsize=32)
def _parsed_record(packed: bytes) -> Record:
    return read_record(unpacked(packed))


class CopyOfRecord(models.Model):
    submission = models.OneToOneField(
        Submission, models.PROTECT, primary_key=True, related_name="record"
    )
    packed = models.BinaryField(help_text="A Record as JSON, compressed with zlib.")

    def __str__(self) -> str:
        return f"Record of submission {self.pk}"

    @property
    def content(self) -> bytes:
        """The very bytes that were hashed."""
        return unpacked(self.packed)


class SignedPdf(models.Model):
    submission = models.OneToOneField(
        Submission, models.PROTECT, primary_key=True, related_name="pdf"
    )
    sha256 = models.CharField(max_length=64, db_index=True)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256


class SignedAttachment(models.Model):
    """Keeps a file for as long as a signed version names it."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="attachments")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="signed_attachments")
    reference = models.CharField(max_length=60, help_text="Its row, such as ES1-P2-VOC.")
    name = models.CharField(max_length=200)
    size = models.PositiveIntegerField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        submission = self.submission
        return reverse(
            "filing:attachment", args=[submission.report_id, submission.version, self.file_id]
        )
