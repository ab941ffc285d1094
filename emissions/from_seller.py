"""What a buyer's first report starts from."""

from emissions.core.carry_over import herd_and_equipment
from emissions.core.checks import CheckedReport
from emissions.last_signed import last_signed_before
from emissions.models import Report, ReportingYear, Status
from emissions.reading import WITH_HEADINGS
from emissions.report_cache import read_uncached
from emissions.writing import facility_data
from facilities.models import Facility


def report_from_seller(buyer: Facility, year: ReportingYear) -> CheckedReport | None:
    """The herd and equipment of the nearest former owner who reported any, and no more."""
    owner = buyer
    while seller := owner.bought_from:
        if last := _last_report(seller, year):
            return CheckedReport(herd_and_equipment(last.data, facility_data(buyer)), last.edition)
        owner = seller
    return None


def _last_report(seller: Facility, year: ReportingYear) -> CheckedReport | None:
    if signed := last_signed_before(Report(facility=seller, year=year)):
        return signed.as_signed
    drafts = Report.objects.filter(
        facility__in=seller.entries(),
        status=Status.DRAFT,
        year__starts__lte=year.starts,
        sources__isnull=False,
    )
    draft = drafts.select_related(*WITH_HEADINGS).order_by("-year__starts").first()
    return read_uncached(draft) if draft else None
