"""Where a year's filing stands. Totals come from the tallies, so no report is read for them."""

from functools import cached_property

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from emissions.core.terms import CLOSED
from emissions.models import Report, ReportingYear, Status
from facilities.models import Facility
from forms_reports.filing.tallies import TALLY_FIELDS
from forms_reports.models import Filing, Tally
from herds.models import BoardCount


class Season:
    def __init__(self, year: ReportingYear) -> None:
        self.year = year

    @cached_property
    def counties(self) -> list[Tally]:
        return list(Tally.objects.filter(year=self.year))

    @cached_property
    def whole(self) -> Tally:
        """Every county together. Never saved."""
        sums = {name: sum(getattr(row, name) for row in self.counties) for name in TALLY_FIELDS}
        return Tally(year=self.year, **sums)

    @property
    def is_past_due(self) -> bool:
        return timezone.localdate() > self.year.due

    @property
    def waiting(self) -> int:
        return self.whole.submitted + self.whole.under_review

    @cached_property
    def in_draft(self) -> int:
        return self._reports.filter(status=Status.DRAFT).count()

    @cached_property
    def not_started(self) -> int:
        """By subtraction, which is far quicker than looking for each facility's report."""
        expected = Facility.objects.count() - self._closings.count()
        return expected - self.in_draft - self.whole.filed

    @property
    def not_filed(self) -> int:
        return self.not_started + self.in_draft

    def facilities_not_filed(self) -> QuerySet[Facility]:
        filed = self._reports.filter(facility=OuterRef("pk")).exclude(status=Status.DRAFT)
        return Facility.objects.filter(~Exists(filed)).exclude(
            pk__in=self._closings.values("facility")
        )

    def over_threshold_and_not_filed(self) -> QuerySet[BoardCount]:
        """A farm that said it had closed is listed too, since the board counts a herd there."""
        filed = Filing.objects.filter(facility=OuterRef("facility"), year=self.year)
        return BoardCount.objects.filter(~Exists(filed), year=self.year, over_threshold=True)

    @property
    def _reports(self) -> QuerySet[Report]:
        return Report.objects.filter(year=self.year)

    @property
    def _closings(self) -> QuerySet[Report]:
        """The last report of each facility that closed in an earlier year and owes no report."""
        signed = Report.objects.filter(year__starts__lt=self.year.starts).exclude(
            status=Status.DRAFT
        )
        later = signed.filter(
            facility=OuterRef("facility"), year__starts__gt=OuterRef("year__starts")
        )
        started = self._reports.filter(facility=OuterRef("facility"))
        # Few reports give a date of change, and an index holds just those.
        closed = Report.objects.filter(state_since__isnull=False, facility_state__in=CLOSED)
        return signed.filter(~Exists(later), ~Exists(started), pk__in=closed.values("pk"))
