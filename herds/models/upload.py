import hashlib
from typing import Self

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property
from pydantic import TypeAdapter

from aer.core.messages import Message
from aer.core.stored_messages import MessageDecoder, MessageEncoder
from emissions.models import Origin, ReportingYear
from facilities.models import Facility, User
from herds.core import Farm, HerdClass

FARM_AS_JSON = TypeAdapter(Farm)


class Stage(models.TextChoices):
    COLUMNS = "columns", Message("Questions to answer")
    PROBLEMS = "problems", Message("Has problems")
    PREVIEW = "preview", Message("Not imported yet")
    IMPORTING = "importing", Message("Being imported")
    DONE = "done", Message("Imported")
    UNDOING = "undoing", Message("Being undone")
    UNDONE = "undone", Message("Undone")


RUNNING = (Stage.IMPORTING, Stage.UNDOING)


class Choice(models.TextChoices):
    MATCHED = "matched", Message("Matched")
    LINKED = "linked", Message("Linked")
    CREATE = "create", Message("New facility")
    SKIP = "skip", Message("Left out")
    OPEN = "open", Message("No match")


TO_IMPORT = (Choice.MATCHED, Choice.LINKED, Choice.CREATE)


class Outcome(models.TextChoices):
    STARTED = "started", Message("Draft started")
    UPDATED = "updated", Message("Draft updated")
    UNCHANGED = "unchanged", Message("Draft already the same")
    PROTECTED = "protected", Message("Report left alone")
    NO_COUNTS = "no_counts", Message("No counts, so no draft")
    LEFT_OUT = "left_out", Message("Left out")
    UNDONE = "undone", Message("Put back as it was")
    KEPT = "kept", Message("Draft kept: changed since the import")


def _messages(help_text: str = "") -> models.JSONField:
    return models.JSONField(
        default=list, encoder=MessageEncoder, decoder=MessageDecoder, help_text=help_text
    )


class UploadQuerySet(models.QuerySet["Upload"]):
    def visible_to(self, user: User) -> Self:
        """Staff who import share the district's uploads. Anyone else's are theirs alone."""
        if user.may_keep_register:
            return self.filter(by_staff=True)
        return self.filter(user=user, by_staff=False)


class Upload(models.Model):
    """A herd file on its way in. It touches no facility or report until it is imported."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    by_staff = models.BooleanField(help_text="The counts in a staff upload are the water board's.")
    uploaded_at = models.DateTimeField(default=timezone.now)
    name = models.CharField(max_length=200)
    content = models.BinaryField()
    year = models.ForeignKey(ReportingYear, models.SET_NULL, null=True, related_name="+")
    mapping = models.JSONField(default=dict, help_text="What the user says that columns hold.")
    stage = models.CharField(max_length=20, choices=Stage)

    problems = _messages()
    warnings = _messages()
    notes = _messages()
    caveats = _messages(help_text="The warnings that go to every report.")
    recalled = _messages(help_text="Wordings read by remembered answers.")
    excerpt = _messages(help_text="The first rows, with each cell marked.")
    totals = models.JSONField(default=dict, help_text="Head in each class that the file counts.")

    job_id = models.CharField(max_length=64, blank=True)
    rows_ready = models.PositiveIntegerField(default=0)
    facilities_created = models.PositiveIntegerField(default=0)

    objects = UploadQuerySet.as_manager()

    class Meta:
        ordering = ["-uploaded_at"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("herds:preview", args=[self.pk])

    @property
    def classes(self) -> list[HerdClass]:
        return HerdClass.in_order(self.totals)

    @property
    def is_finished(self) -> bool:
        return self.stage in (Stage.DONE, Stage.UNDONE)

    @property
    def origin(self) -> Origin:
        return Origin.WATER_BOARD if self.by_staff else Origin.FILE

    def fingerprint(self) -> str:
        """Of how the file was read, and of where each row is to go."""
        reading = (self.year_id, sorted(self.mapping.items()), sorted(self.totals.items()))
        choices = list(self.rows.values_list("choice", "facility"))
        return hashlib.sha256(repr((reading, choices)).encode()).hexdigest()

    def facilities_in_reach(self) -> models.QuerySet[Facility]:
        """Each farm once, under the owner who files for the file's year."""
        farms = (
            Facility.objects.filing_for(self.year.ends) if self.year else Facility.objects.current()
        )
        return farms.visible_to(self.user) if self.by_staff else farms.editable_by(self.user)

    def free_facilities(self) -> models.QuerySet[Facility]:
        """Those in reach that no row has taken."""
        taken = self.rows.exclude(facility=None).values("facility")
        return self.facilities_in_reach().exclude(pk__in=taken)


class UploadRow(models.Model):
    """One farm of an upload, and the facility that it is to go to."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="rows", db_index=False)
    number = models.PositiveIntegerField()
    document = models.TextField(help_text="A Farm, as JSON.")
    has_figures = models.BooleanField(default=True, help_text="It has counts or equipment.")
    choice = models.CharField(max_length=20, choices=Choice)
    facility = models.ForeignKey(Facility, models.SET_NULL, null=True, related_name="+")
    suggestions = models.JSONField(default=list, help_text="Facilities' keys, the likeliest first.")
    lookalikes = models.JSONField(default=list, help_text="Those that adding it may duplicate.")
    favorite = models.BigIntegerField(null=True, help_text="The suggestion that stands out.")
    outcome = models.CharField(max_length=20, choices=Outcome, blank=True)
    changes = models.TextField(default="", help_text="The import's Changes as JSON, for undoing.")

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["upload", "number"], name="one_upload_row_per_number"),
            models.UniqueConstraint(
                fields=["upload", "facility"], name="one_upload_row_per_facility"
            ),
        ]

    def __str__(self) -> str:
        return str(self.farm)

    @cached_property
    def farm(self) -> Farm:
        return FARM_AS_JSON.validate_json(self.document)
