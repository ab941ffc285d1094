import hashlib

from django.db import models, transaction
from django.urls import reverse

from aer.fields import ExactField
from aer.locks import lock
from emissions.core.terms import (
    Category,
    DataSource,
    Fuel,
    SourceStatus,
    ThroughputType,
)
from emissions.core.units import Unit
from emissions.models.report import Report


class EmissionSource(models.Model):
    report = models.ForeignKey(Report, models.CASCADE, related_name="sources")
    number = models.PositiveIntegerField()
    name = models.CharField(max_length=120)
    group = models.CharField("group name", max_length=120, blank=True)
    category = models.CharField(max_length=30, choices=Category.choices())
    equipment_type = models.CharField(max_length=60, blank=True)
    description = models.CharField("equipment description", max_length=300, blank=True)
    permitted = models.BooleanField(default=True)
    application_number = models.CharField(max_length=30, blank=True)
    permit_number = models.CharField(max_length=30, blank=True)
    device_id = models.CharField("permit device ID", max_length=30, blank=True)
    perp = models.BooleanField("PERP", default=False)
    status = models.CharField(
        "operating status",
        max_length=20,
        choices=SourceStatus.choices(),
        default=SourceStatus.NORMAL.value,
    )
    capacity = ExactField("design capacity", null=True, blank=True)
    capacity_unit = models.CharField(max_length=30, blank=True)
    release_point = models.JSONField(null=True, editable=False, help_text="A ReleasePointData.")
    comment = models.TextField(max_length=2000, blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["report", "number"], name="one_source_per_number")
        ]

    def __str__(self) -> str:
        return f"ES{self.number} {self.name}".strip()

    def get_absolute_url(self) -> str:
        return reverse("emissions:source", args=[self.report_id, self.number])


class Process(models.Model):
    source = models.ForeignKey(EmissionSource, models.CASCADE, related_name="processes")
    number = models.PositiveIntegerField()
    name = models.CharField(max_length=120, blank=True)
    activity = models.CharField(max_length=40, blank=True)
    animal_class = models.CharField(max_length=40, blank=True)
    fuel = models.CharField(max_length=20, choices=Fuel.choices(), blank=True)
    rules = models.JSONField(null=True, blank=True, help_text="Null for the activity's own rule.")
    upset = models.BooleanField(default=False)
    completed = models.BooleanField(default=False)
    comment = models.TextField(max_length=2000, blank=True)
    disposal = models.JSONField(default=dict, blank=True, help_text="Percent by manure practice.")
    bmp = models.BooleanField("best management practices", default=False)

    class Meta:
        ordering = ["number"]
        verbose_name_plural = "processes"
        constraints = [
            models.UniqueConstraint(fields=["source", "number"], name="one_process_per_number")
        ]

    def __str__(self) -> str:
        return f"ES{self.source.number}-P{self.number}"

    def get_absolute_url(self) -> str:
        place = [self.source.report_id, self.source.number, self.number]
        return reverse("emissions:process", args=place)


class Throughput(models.Model):
    """Every process has one. An amount of None has not been entered, which is not zero."""

    process = models.OneToOneField(
        Process, models.CASCADE, primary_key=True, related_name="throughput"
    )
    amount = ExactField(null=True, blank=True)
    unit = models.CharField(max_length=10, choices=Unit.choices(), blank=True)
    type = models.CharField(max_length=10, choices=ThroughputType.choices(), blank=True)
    comment = models.TextField(max_length=2000, blank=True)
    age_bands = models.JSONField(default=dict, blank=True, help_text="Head by months of age.")
    monthly_counts = models.JSONField(default=list, blank=True, help_text="January first.")
    flocks = models.JSONField(default=list, blank=True)

    def __str__(self) -> str:
        return f"{self.amount} {self.unit}"


class PollutantRow(models.Model):
    """What the reporter changed or added. Untouched default rows come from the year's edition."""

    process = models.ForeignKey(Process, models.CASCADE, related_name="pollutants")
    pollutant = models.CharField(max_length=30)
    factor = ExactField(null=True, blank=True)
    controlled = models.BooleanField(default=False)
    control = ExactField(null=True, blank=True)
    source = models.CharField(
        "data source", max_length=20, choices=DataSource.choices(), blank=True
    )
    comment = models.TextField(max_length=2000, blank=True)
    recycled_lb = ExactField("pounds recycled", null=True, blank=True)
    recycled_to = models.CharField(max_length=300, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["process", "pollutant"], name="one_row_per_pollutant")
        ]

    def __str__(self) -> str:
        return f"{self.process} {self.pollutant}"


class StoredFile(models.Model):
    """A file's bytes under their hash, so copies and signed versions share one unchanging row."""

    sha256 = models.CharField(primary_key=True, max_length=64)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256

    @classmethod
    def lock(cls, sha256: str) -> bool:
        """Hold the file until the transaction ends. False if it is not there."""
        return bool(lock(StoredFile.objects.filter(pk=sha256)))

    @classmethod
    @transaction.atomic
    def keep(cls, content: bytes) -> "StoredFile":
        """Attach it in the same transaction: a file that nothing names is cleared out."""
        file = cls(sha256=hashlib.sha256(content).hexdigest(), content=content)
        if not cls.lock(file.sha256):
            StoredFile.objects.bulk_create([file], ignore_conflicts=True)
        return file


class AttachedFile(models.Model):
    name = models.CharField(max_length=200)
    size = models.PositiveIntegerField()

    class Meta:
        abstract = True
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class ManureAttachment(AttachedFile):
    """Evidence of where one kind of animal's manure went."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="manure_attachments")
    kind = models.CharField(max_length=40)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="manure_attachments")


class Attachment(AttachedFile):
    row = models.ForeignKey(PollutantRow, models.CASCADE, related_name="attachments")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="attachments")
