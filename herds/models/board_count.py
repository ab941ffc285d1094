from collections.abc import Mapping
from decimal import Decimal
from typing import Self

from django.db import models

from aer.core.decimals import round_to, trimmed
from emissions.core.terms import AnimalClass
from emissions.models import ReportingYear
from facilities.models import Facility
from herds.core.records import HerdClass
from herds.core.water_board import Difference, differences, is_over_threshold

PLACES = 6


def _head_field() -> "models.DecimalField[Decimal | None, Decimal | None]":
    return models.DecimalField(max_digits=16, decimal_places=PLACES, null=True, blank=True)


class BoardCount(models.Model):
    """The herd that the water board has for a facility. A class that it does not give is null."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="board_counts")
    year = models.ForeignKey(ReportingYear, models.PROTECT, related_name="board_counts")
    milking_cows = _head_field()
    dry_cows = _head_field()
    heifers = _head_field()
    calves = _head_field()
    birds = _head_field()
    swine = _head_field()
    added_head = models.JSONField(
        default=dict, blank=True, help_text="Head, as text, in the classes that editions add."
    )
    over_threshold = models.BooleanField(
        help_text="The herd's uncontrolled VOC or PM reaches the reporting threshold."
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["facility", "year"], name="one_board_count_per_year")
        ]
        indexes = [
            models.Index(
                fields=["year", "over_threshold", "facility"], name="board_count_by_threshold"
            )
        ]

    def __str__(self) -> str:
        return f"{self.year_id} water board count of {self.facility}"

    @classmethod
    def of(cls, facility: Facility, year: ReportingYear, head: Mapping[HerdClass, Decimal]) -> Self:
        """Unsaved, with `over_threshold` worked out from the year's edition."""
        counts = {str(animals): count for animals, count in head.items()}
        added = [key for key in counts if HerdClass(key).is_added]
        return cls(
            facility=facility,
            year=year,
            over_threshold=is_over_threshold(head, year.edition.data),
            added_head={key: f"{round_to(counts[key], PLACES):f}" for key in added},
            **{key: count for key, count in counts.items() if key not in added},
        )

    @property
    def head(self) -> dict[HerdClass, Decimal]:
        counts = {animals: getattr(self, animals) for animals in HerdClass}
        counts |= {HerdClass(key): self.added_head[key] for key in sorted(self.added_head)}
        return {animals: trimmed(Decimal(n)) for animals, n in counts.items() if n is not None}

    def differences(self, reported: Mapping[AnimalClass, Decimal]) -> list[Difference]:
        """Where `emissions.core.herd.head_counts` of a report differ from these."""
        return differences(self.head, reported)
