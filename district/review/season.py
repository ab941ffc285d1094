"""Where a year's filing stands. Totals come from the tallies, so no report is read for them."""

from collections import Counter

from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.functional import cached_property

from emissions.models import Report, ReportingYear, Status
from facilities.models import Facility
from facilities.models.facility import has_any, survivor_key
from forms_reports.filing import obligations, positions
from forms_reports.filing.obligations import Excuse
from forms_reports.filing.tallies import TALLY_FIELDS
from forms_reports.models import Tally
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
        drafts = Report.objects.counted().filter(year=self.year, status=Status.DRAFT).count()
        return drafts - sum(self._excused[excuse, True] for excuse in Excuse)

    @cached_property
    def not_started(self) -> int:
        """By subtraction, which is far quicker than looking for each facility's report."""
        expected = obligations.listed(self.year).count() - self._excused.total()
        return expected - self.in_draft - self.whole.filed

    @property
    def not_filed(self) -> int:
        return self.not_started + self.in_draft

    @property
    def excused(self) -> dict[Excuse, int]:
        """How many need not file, for each excuse that any has."""
        counts = {e: self._excused[e, True] + self._excused[e, False] for e in Excuse}
        return {excuse: count for excuse, count in counts.items() if count}

    @cached_property
    def overdue(self) -> int:
        """Those that have not filed, less those whose extension is still running."""
        running = positions.extensions(self.year).filter(due__gte=timezone.localdate())
        extended = self.facilities_not_filed().filter(pk__in=running.values(farm=survivor_key()))
        return self.not_filed - extended.count() if self.is_past_due else 0

    @property
    def has_started(self) -> Q:
        return has_any(Report.objects.counted().filter(year=self.year))

    def facilities_not_filed(self) -> QuerySet[Facility]:
        return obligations.not_filed(self.year)

    def over_threshold_and_not_filed(self) -> QuerySet[BoardCount]:
        """A farm that said it had closed is listed too, since the board counts a herd there."""
        exempt = self.year.rulings.filter(is_exempt=True).values("facility")
        farm = obligations.unfiled(self.year).filter(pk=OuterRef("facility"))
        owes = Exists(farm.exclude(pk__in=exempt).exclude(closed_on__lt=self.year.starts))
        return obligations.unfiled_counts(self.year).filter(owes, over_threshold=True)

    @cached_property
    def _excused(self) -> Counter[tuple[str, bool]]:
        """How many there are, by their excuse and by whether they have a draft."""
        groups = obligations.excused(self.year).annotate(started=self.has_started).order_by()
        counts = groups.values_list("excuse", "started").annotate(Count("pk"))
        return Counter({(excuse, started): count for excuse, started, count in counts})
