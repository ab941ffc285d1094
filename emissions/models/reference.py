from functools import lru_cache

from django.db import models
from django.utils import timezone

from aer.core.documents import Citation, Standing
from emissions.core.editions import AddedClass, Edition, Year


class FactorEdition(models.Model):
    """Never changed once published: a correction is a new edition."""

    key = models.SlugField(primary_key=True, max_length=40)
    document = models.TextField(help_text="An Edition, as JSON.")
    published_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["published_at", "key"]

    def __str__(self) -> str:
        return self.data.title

    @property
    def data(self) -> Edition:
        return _parsed_edition(self.document)


@lru_cache(maxsize=16)
def _parsed_edition(document: str) -> Edition:
    return Edition.model_validate_json(document)


class ReportingYearQuerySet(models.QuerySet["ReportingYear"]):
    def begun(self) -> "ReportingYearQuerySet":
        return self.filter(starts__lte=timezone.localdate())

    def in_season(self) -> "ReportingYear | None":
        """The year that farms are filing for now: the latest one that has ended."""
        return self.filter(ends__lt=timezone.localdate()).first() or self.last()

    def edition_of(self, key: str) -> Edition | None:
        year = self.select_related("edition").filter(key=key).first()
        return year.edition.data if year else None

    def added_classes(self) -> list[AddedClass]:
        """Every class that these years' editions add, the latest edition's last."""
        editions = FactorEdition.objects.filter(pk__in=self.values("edition"))
        return [added for edition in editions for added in edition.data.added_classes]


class ReportingYear(models.Model):
    key = models.SlugField("year", primary_key=True, max_length=12)
    starts = models.DateField("first day")
    ends = models.DateField("last day")
    due = models.DateField("due date")
    closing_hour = models.TimeField(
        null=True, blank=True, help_text="Pacific time. If blank, the due date runs to midnight."
    )
    due_source = models.CharField("source of the due date", max_length=200)
    due_standing = models.CharField(
        "standing of the due date", max_length=20, choices=[(s.value, s.title()) for s in Standing]
    )
    edition = models.ForeignKey(
        FactorEdition, models.PROTECT, related_name="years", verbose_name="factor edition"
    )

    objects = ReportingYearQuerySet.as_manager()

    class Meta:
        ordering = ["-starts"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(starts__lt=models.F("ends"), ends__lte=models.F("due")),
                name="year_ends_before_it_is_due",
                violation_error_message="A year must start, then end, then fall due.",
            )
        ]

    def __str__(self) -> str:
        return self.key

    @property
    def data(self) -> Year:
        return Year(
            key=self.key,
            starts=self.starts,
            ends=self.ends,
            due=self.due,
            citation=Citation(source=self.due_source, standing=Standing(self.due_standing)),
            edition=self.edition_id,
            closing_hour=self.closing_hour,
        )
