"""Where a year's filing stands. Totals come from the tallies, so no report is read for them."""

from functools import cached_property

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from emissions.models import Report, ReportingYear, Status
from facilities.models import Facility
from forms_reports.filing import positions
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
        return bool(self.year.data.days_late(timezone.localtime()))

    @property
    def waiting(self) -> int:
        return self.whole.submitted + self.whole.under_review

    @cached_property
    def in_draft(self) -> int:
        return self._reports.filter(status=Status.DRAFT).count()

    @cached_property
    def not_started(self) -> int:
        """By subtraction, which is far quicker than looking for each facility's report."""
        expected = Facility.objects.count() - positions.closed_before(self.year).count()
        return expected - self.in_draft - self.whole.filed

    @property
    def not_filed(self) -> int:
        return self.not_started + self.in_draft

    @cached_property
    def overdue(self) -> int:
        """Those that have not filed, less those whose extension is still running."""
        running = positions.extensions(self.year).filter(due__gte=timezone.localdate())
        extended = self.facilities_not_filed().filter(pk__in=running.values("facility"))
        return self.not_filed - extended.count() if self.is_past_due else 0

    def facilities_not_filed(self) -> QuerySet[Facility]:
        return positions.not_filed(self.year)

    def over_threshold_and_not_filed(self) -> QuerySet[BoardCount]:
        """A farm that said it had closed is listed too, since the board counts a herd there."""
        filed = Filing.objects.filter(facility=OuterRef("facility"), year=self.year)
        return BoardCount.objects.filter(~Exists(filed), year=self.year, over_threshold=True)

    @property
    def _reports(self) -> QuerySet[Report]:
        return Report.objects.filter(year=self.year)
