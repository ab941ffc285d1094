from decimal import Decimal

from district.review.season import Season
from emissions.models import ReportingYear
from facilities.models import Membership, Role
from forms_reports.filing.amending import start_amendment
from herds.models import BoardCount
from tests.support.filing import sign
from tests.support.people import make_facility
from tests.support.reports import data_with, process, store_report


def test_farms_over_the_threshold_that_have_not_filed(signer):
    year = ReportingYear.objects.get(key="2025")
    farms = {"none": 900, "draft": 900, "submitted": 900, "amending": 900, "small": 10}
    for name, cows in farms.items():
        facility = make_facility(name, district_id="")
        Membership.objects.create(facility=facility, user=signer, role=Role.SIGNER)
        BoardCount.of(facility, year, {"milking_cows": Decimal(cows)}).save()
        if name in ("draft", "submitted", "amending"):
            report = store_report(facility, data_with(process()))
        if name in ("submitted", "amending"):
            sign(report, signer)
        if name == "amending":
            start_amendment(report, signer, "Recounted")
    missing = Season(year).over_threshold_and_not_filed()
    assert {count.facility.name for count in missing} == {"none", "draft"}
