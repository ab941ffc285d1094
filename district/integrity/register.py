"""That merges and sales have left each farm one report for a year, and lost no money."""

from collections.abc import Iterator

from django.db.models import Count, F, Q, Sum

from district.integrity.wording import name_of
from emissions.models import Report
from facilities.models import Facility
from facilities.models.facility import survivor_key
from forms_reports.models import Payment


def register_faults() -> Iterator[str]:
    reports = Report.objects.select_related("facility")
    for report in reports.filter(set_aside=True, filing__isnull=False):
        yield f"The filing of {name_of(report)} is counted, though the report is set aside"
    stranded = Payment.objects.unreversed().filter(report__set_aside=True).order_by()
    sums = stranded.values("report").annotate(paid=Sum("amount")).exclude(paid=0)
    for report in reports.filter(pk__in=sums.values("report")):
        yield f"Money is left on {name_of(report)}, which is set aside"
    years = reports.counted().values("year", farm=survivor_key()).annotate(count=Count("pk"))
    for row in years.filter(count__gt=1):
        yield f"Facility {row['farm']} has {row['count']} reports that count for {row['year']}"
    for report in reports.counted().filter(
        Q(facility__files_from__gt=F("year__ends")) | Q(facility__files_until__lte=F("year__ends"))
    ):
        yield f"The year of {name_of(report)} is another owner's"
    for facility in Facility.objects.filter(merged_into__merged_into__isnull=False):
        yield f"Facility {facility.pk} is merged into one that is itself merged"
