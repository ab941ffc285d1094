from django.db import models

from emissions.models import ReportingYear
from facilities.models import Facility


class Ruling(models.Model):
    """Staff's word on whether a facility files for a year, whatever its herd's size says."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="rulings", db_index=False)
    year = models.ForeignKey(ReportingYear, models.CASCADE, related_name="rulings")
    is_exempt = models.BooleanField(help_text="If not, it must file though under the threshold.")
    reason = models.CharField(max_length=300)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["facility", "year"], name="one_ruling_per_year")
        ]

    def __str__(self) -> str:
        return f"Exempt for {self.year_id}" if self.is_exempt else f"Must file for {self.year_id}"
