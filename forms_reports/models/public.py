"""All that the public may see of a report. The lookup reads no other table's figures or text."""

import unicodedata
from decimal import Decimal
from typing import Self

from django.db import models
from django.db.models.functions import Coalesce

from emissions.models import Report, ReportingYear
from forms_reports.models.fields import HundredthsField
from forms_reports.models.filings import TONS_FIELDS


def searchable(text: str) -> str:
    """Without case, accents or punctuation, so that `obrien` finds O’Brien and `pena` Peña."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return " ".join("".join(c for c in letters if c.isalnum() or c.isspace()).split())


class PublicRecordQuerySet(models.QuerySet["PublicRecord"]):
    def counted(self) -> Self:
        """Not those that a merge or a sale has set aside, or that staff have voided."""
        return self.filter(report__set_aside=False, report__filing__isnull=False)

    def with_district_ids(self) -> Self:
        """The present ones, which only staff can change."""
        facility = "report__facility__"
        survivors = models.F(f"{facility}merged_into__district_id")
        own = models.F(f"{facility}district_id")
        return self.annotate(
            district_id=Coalesce(survivors, own),
            facility_key=models.F(f"{facility}pk"),
        )


class PublicRecord(models.Model):
    """One accepted report. `forms_reports.filing.public_records` keeps it in step.

    Tons are None for a pollutant of which the report has no row.
    """

    report = models.OneToOneField(Report, models.PROTECT, related_name="public_record")
    year = models.ForeignKey(ReportingYear, models.PROTECT, related_name="+", db_index=False)
    name = models.CharField(max_length=120)
    city = models.CharField(max_length=80, blank=True)
    county = models.CharField(max_length=80, blank=True)
    searchable_name = models.TextField()
    searchable_city = models.TextField(blank=True)
    audited = models.BooleanField(help_text="Its figures are the district's, not the farm's.")

    voc_tons = HundredthsField(null=True)
    ch4_tons = HundredthsField(null=True)
    spog_tons = HundredthsField(null=True)
    nox_tons = HundredthsField(null=True)
    sox_tons = HundredthsField(null=True)
    co_tons = HundredthsField(null=True)
    pm_tons = HundredthsField(null=True)
    nh3_tons = HundredthsField(null=True)
    toxics = models.JSONField(default=dict, help_text="Pounds, as text, of each but ammonia.")

    objects = PublicRecordQuerySet.as_manager()

    class Meta:
        indexes = [
            # Each ends with all that a search tests, so that it reads only the rows it shows.
            models.Index(fields=[*first, "searchable_name", "id", "searchable_city"], name=name)
            for name, first in {
                "public_by_name": [],
                "public_by_year": ["year"],
                "public_by_county": ["county", "year"],
            }.items()
        ] + [
            models.Index(fields=["year", field, "id"], name=f"public_by_{field}")
            for field in ("voc_tons", "pm_tons", "nh3_tons")
        ]

    def __str__(self) -> str:
        return f"{self.name}, {self.year_id}"

    @property
    def tons(self) -> dict[str, Decimal | None]:
        return {key: getattr(self, field) for key, field in TONS_FIELDS.items()}

    @property
    def toxic_pounds(self) -> dict[str, Decimal]:
        return {key: Decimal(pounds) for key, pounds in self.toxics.items()}
