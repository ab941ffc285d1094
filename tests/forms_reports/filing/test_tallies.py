from decimal import Decimal

import pytest
from django.db.models import Sum

from emissions.models import FacilityDetails, ReportingYear
from emissions.reading import report_data
from facilities.models import Role
from forms_reports.filing.amending import discard_amendment, start_amendment
from forms_reports.filing.assessment import assess_year
from forms_reports.filing.bulk import Signed, file_in_bulk
from forms_reports.filing.ledger import record_payment, reverse_payment
from forms_reports.filing.records import all_record_faults
from forms_reports.filing.review import return_report, start_review
from forms_reports.filing.tallies import TALLY_FIELDS, rebuild_tallies, year_totals
from forms_reports.models import Filing, Submission, Tally
from tests.support.filing import accept, amend, filing_of, pacific, set_throughput, sign
from tests.support.people import make_facility, make_user
from tests.support.reports import data_with, process, set_illustrative_rates, store_report


@pytest.fixture
def farm(db):
    def make(number, county="Riverside", cows=900):
        facility = make_facility(f"Farm {number}", f"9990{number}", county=county)
        signer = make_user(f"signer{number}", facility, Role.SIGNER)
        return store_report(facility, data_with(process(throughput=cows))), signer

    return make


def assert_tallies_match_a_rebuild():
    def tallies():
        return list(Tally.objects.values("year", "county", *TALLY_FIELDS))

    kept = tallies()
    rebuild_tallies()
    assert kept == tallies() != []


def test_running_tallies_agree_with_a_rebuild_after_every_kind_of_change(farm, reviewer):
    (first, one), (second, two), (third, three) = farm(11), farm(12, "Orange"), farm(13, cows=1234)
    steps = [
        lambda: sign(first, one),
        lambda: sign(second, two, pacific(2026, 6, 15)),
        lambda: record_payment(third, reviewer, Decimal("0.10"), kind="toxics"),
        lambda: sign(third, three),
        lambda: start_review(first, reviewer),
        lambda: return_report(second, reviewer, 1, "Wrong county"),
        lambda: assess_year(set_illustrative_rates("2025").year, reviewer),
        lambda: FacilityDetails.objects.filter(report=second).update(county="Riverside"),
        lambda: sign(second, two, pacific(2026, 7, 1)),
        lambda: accept(first, reviewer),
        lambda: record_payment(first, reviewer, Decimal("1000.20")),
        lambda: amend(first, one, 2000, pacific(2026, 8, 1)),
        lambda: reverse_payment(first.payments.get(), reviewer, "The check bounced"),
        lambda: start_amendment(third, three, "Recounted"),
        lambda: discard_amendment(third, three),
    ]
    for step in steps:
        step()
        assert_tallies_match_a_rebuild()

    totals = year_totals("2025")
    assert (totals["filed"], totals["submitted"], totals["late"]) == (3, 3, 1)
    assert totals["fee"] == sum(filing.statement.bill.total for filing in Filing.objects.all())


def test_drafts_and_superseded_versions_stay_out_of_the_totals(farm, reviewer):
    (report, signer), _draft = farm(11, cows=1000), farm(12)
    first = sign(report, signer)
    accept(report, reviewer)
    start_amendment(report, signer, "Recounted")
    set_throughput(report, signer, 2000)
    assert year_totals("2025")["voc_tons"] == Decimal("6.40")

    second = sign(report, signer)

    assert (year_totals("2025")["filed"], year_totals("2025")["voc_tons"]) == (1, Decimal("12.80"))
    assert list(Submission.objects.in_force("2025")) == [second]
    assert list(Submission.objects.latest_accepted("2025")) == [first]
    accept(report, reviewer)
    assert list(Submission.objects.latest_accepted("2025")) == [second]


def test_the_database_adds_cents_exactly(db):
    year = ReportingYear.objects.get(key="2025")
    amounts = [Decimal("90071992547409.93"), Decimal("0.10"), Decimal("0.20")]
    Tally.objects.bulk_create(Tally(year=year, county=str(fee), fee=fee) for fee in amounts)

    assert Tally.objects.aggregate(fee=Sum("fee"))["fee"] == Decimal("90071992547410.23")


def test_filing_in_bulk_gives_what_filing_one_by_one_does(farm, reviewer):
    set_illustrative_rates("2025")
    (single, signer), (bulk, _) = farm(11), farm(12)
    late = pacific(2026, 6, 15)
    sign(single, signer, late)
    accept(single, reviewer)

    file_in_bulk([Signed(bulk, report_data(bulk), signer, late, accepted_by=reviewer)])

    own = ("report_id", "facility_id", "name", "submission_id", "accepted_id")
    one, other = ({k: v for k, v in row.items() if k not in own} for row in Filing.objects.values())
    assert one == other
    assert filing_of(bulk).report.status == "accepted"
    assert filing_of(bulk).statement.bill == filing_of(single).statement.bill
    assert list(all_record_faults()) == []
