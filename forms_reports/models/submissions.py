"""What was signed. These rows are only ever added."""

from collections.abc import Iterable
from datetime import date, datetime, time
from functools import lru_cache
from typing import Self

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property

from emissions.models import Report, StoredFile
from facilities.models import Facility, User
from forms_reports.core.paper_entry import Purpose, entry_text
from forms_reports.core.printout import Printout
from forms_reports.core.record import Record, read_record
from forms_reports.core.statement import Statement
from forms_reports.models.fields import HundredthsField, unpacked

PURPOSES = [(purpose.value, purpose.value) for purpose in Purpose]
SMALL_RECORD_BYTES = 7000  # Packed. A dairy's takes 5,000, and 60,000 once it is read.
SCAN = "Scan"  # The `reference` of a paper's scan among a version's attachments.


class VersionKind(models.TextChoices):
    ORIGINAL = "original"
    CORRECTION = "correction"
    AMENDMENT = "amendment"


class SubmissionQuerySet(models.QuerySet["Submission"]):
    def visible_to(self, user: User) -> Self:
        if user.is_district_staff:
            return self.all()
        own = Facility.objects.entries_of(user)
        return self.filter(report__facility__in=own, report__voided_at=None)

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
    """One signed version. Its record and PDF are rows of their own, which lists never read.

    For one from paper, `signer` and `signed_at` say who entered it and when.
    """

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
    keyed_as = models.CharField(max_length=20, choices=PURPOSES, blank=True)
    keyed_by = models.CharField(max_length=254, blank=True, help_text="If it is from paper.")
    postmark = models.DateField(null=True)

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
        return parsed_record(bytes(self.record.packed)).printout(self.sha256)

    @property
    def statement(self) -> Statement:
        return self.printout.statement

    @property
    def paper_note(self) -> str:
        """How every page marks a version from paper. Empty for one that was signed here."""
        return self.keyed_by and entry_text(self.keyed_by, self.postmark)

    @property
    def sent_at(self) -> datetime:
        if self.postmark:
            return timezone.make_aware(datetime.combine(self.postmark, time.min))
        return self.signed_at

    @property
    def sent_on(self) -> date:
        return timezone.localdate(self.sent_at)

    @cached_property
    def stands_as(self) -> str:
        """Its kind. `effective_versions` gives a rekeying the kind of the version that it mends."""
        return self.kind


def effective_versions(versions: Iterable[Submission]) -> list[Submission]:
    """What the farm sent, oldest first: each paper as last keyed, and none that was voided."""
    sent: list[Submission] = []
    for version in versions:
        if version.keyed_as in (Purpose.REKEYING, Purpose.VOIDING):
            version.stands_as = sent.pop().stands_as
        if version.keyed_as != Purpose.VOIDING:
            sent.append(version)
    return sent


def parsed_record(packed: bytes) -> Record:
    """A farm's pages read its last record again and again, so the latest ones are kept."""
    return (_small_records if len(packed) < SMALL_RECORD_BYTES else _large_records)(packed)


def _parse(packed: bytes) -> Record:
    return read_record(unpacked(packed))


_small_records, _large_records = lru_cache(maxsize=400)(_parse), lru_cache(maxsize=16)(_parse)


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
