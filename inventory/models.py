from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property

from emissions.core.editions import Edition
from emissions.models import FactorEdition, Report, ReportingYear
from facilities.models import User
from forms_reports.models import Submission
from inventory.core.inputs import FIRST_YEAR, LAST_YEAR, InventoryData
from inventory.core.method import Benchmark, added_methods, published_inventories
from inventory.core.study import Study, study_format, work_out


class Inventory(models.Model):
    """A draft is worked out afresh each time. A finalized one is only ever read from `frozen`."""

    name = models.CharField(max_length=120)
    year = models.PositiveSmallIntegerField(
        validators=[MinValueValidator(FIRST_YEAR), MaxValueValidator(LAST_YEAR)]
    )
    inputs = models.TextField(help_text="An InventoryData, as JSON.")
    revision = models.PositiveIntegerField(default=1, help_text="Goes up with each change.")
    earlier = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    earlier_published = models.CharField(
        max_length=40, blank=True, help_text="The key of a published inventory, in its place."
    )
    edited_at = models.DateTimeField("last changed", default=timezone.now)
    finalized_at = models.DateTimeField(null=True)
    finalized_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    frozen = models.TextField(blank=True, help_text="A Study, as JSON.")

    class Meta:
        ordering = ["-year", "name"]
        verbose_name_plural = "inventories"
        constraints = [
            models.UniqueConstraint(fields=["year", "name"], name="one_inventory_per_name"),
            models.CheckConstraint(
                condition=models.Q(finalized_at=None, frozen="")
                | models.Q(finalized_at__isnull=False) & ~models.Q(frozen=""),
                name="finalized_inventory_is_frozen",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("inventory:results", args=[self.pk])

    @property
    def is_final(self) -> bool:
        return self.finalized_at is not None

    @cached_property
    def data(self) -> InventoryData:
        """A draft has every added class that farms can report, or have signed for.

        The year's edition has the last word on their factors.
        """
        data = InventoryData.model_validate_json(self.inputs)
        if self.is_final or not self.edition:
            return data
        signed = Report.objects.filter(year=str(self.year), signed_edition=OuterRef("pk"))
        others = FactorEdition.objects.exclude(pk=self.edition.key).filter(Exists(signed))
        methods = dict(data.added_methods)
        for edition in (*(each.data for each in others), self.edition):
            methods |= added_methods(edition)
        return data.but(added_methods=methods)

    @cached_property
    def edition(self) -> Edition | None:
        """That of the reporting year which starts in this one."""
        years = ReportingYear.objects.select_related("edition")
        year = years.filter(starts__year=self.year).first()
        return year.edition.data if year else None

    @cached_property
    def study(self) -> Study:
        """A draft's has no comparison with reports: `inventory.reported.full_study` adds it."""
        if self.is_final:
            return study_format().validate_json(self.frozen)
        return work_out(self.data, self._benchmark())

    def _benchmark(self) -> Benchmark | None:
        if self.earlier:
            return self.earlier.study.as_benchmark()
        return published_inventories().get(self.earlier_published)


class ReportedHerd(models.Model):
    """The animals in one signed version, so that its long record is read only once."""

    submission = models.OneToOneField(
        Submission, models.CASCADE, primary_key=True, related_name="reported_herd"
    )
    summary = models.JSONField(help_text="As `inventory.reported.summary_of` gives it.")

    def __str__(self) -> str:
        return f"Herd of submission {self.pk}"
