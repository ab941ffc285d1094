from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from emissions.models import Report
from forms_reports.filing.ledger import record_payment, reverse_payment
from forms_reports.filing.signing import mark_ready
from tests.support.api import Caller, faults
from tests.support.filing import accept, set_throughput, sign
from tests.support.people import make_facility
from tests.support.reports import data_with, process, store_report


@pytest.fixture
def reports(submitted_report, reviewer):
    """One signed for 2006-07, and six drafts for 2025, each with a payment."""
    farms = [make_facility(f"Farm {number}", f"{number}") for number in range(6)]
    made = [submitted_report, *(store_report(farm, data_with(process())) for farm in farms)]
    for report in made:
        record_payment(report, reviewer, Decimal(5))
    return made


def test_pages_hold_each_row_once_in_the_same_few_queries(reports, reviewer):
    staff = Caller(reviewer)
    Report.objects.update(changed_at=timezone.now())  # Ties must not repeat or skip a row.
    for path in ("facilities?", "reports?", "reports?changed_since=2020-01-01&", "payments?"):
        ids, counts = staff.ids(f"{path}limit=2"), set()
        assert ids == sorted(set(ids))
        assert len(ids) == 7
        for limit in (1, 7):
            with CaptureQueriesContext(connection) as queries:
                staff.read(f"{path}limit={limit}")
            counts.add(len(queries))
            assert not [q for q in queries if "OFFSET" in q["sql"] or "COUNT(" in q["sql"]]
        assert len(counts) == 1, path


def test_filters_and_what_a_farm_sees(reports, reviewer, signer):
    staff, farm, (signed, draft, *_) = Caller(reviewer), Caller(signer), reports
    assert (
        farm.ids("facilities") == staff.ids("facilities?district_id=999001") == [signed.facility_id]
    )
    assert staff.ids("facilities?q=farm+0&current=true") == [draft.facility_id]
    assert farm.ids("reports") == staff.ids("reports?status=submitted") == [signed.pk]
    assert farm.ids(f"reports?facility={draft.facility_id}") == []
    assert staff.ids(f"reports?facility={draft.facility_id}&year=2025") == [draft.pk]
    assert staff.ids(f"payments?year={signed.year_id}") == [signed.payments.get().pk]
    balances = [row["balance"] for row in staff.read("reports?limit=2")["results"]]
    assert [(b["paid"], b["owed"], b["credit"]) for b in balances] == [
        ("5.00", "4139.38", "0.00"),
        ("5.00", None, None),
    ]


def test_every_kind_of_change_moves_the_time_of_change(dairy_report, signer, reviewer):
    staff, report = Caller(reviewer), dairy_report
    for change in (
        lambda: set_throughput(report, signer, 5),
        lambda: record_payment(report, reviewer, Decimal(1)),
        lambda: mark_ready(report, signer),
        lambda: sign(report, signer),
        lambda: accept(report, reviewer),
        lambda: reverse_payment(report.payments.get(), reviewer, "Bounced"),
    ):
        since = f"changed_since={timezone.now():%Y-%m-%dT%H:%M:%S.%fZ}"
        assert staff.ids(f"reports?{since}") == []
        change()
        assert staff.ids(f"reports?{since}") == [report.pk]
    [payment] = staff.read(f"payments?{since}")["results"]
    assert payment["reversal"]["reason"] == "Bounced"


def test_a_mistyped_parameter_is_never_ignored(reports, reviewer):
    staff = Caller(reviewer)
    elsewhere = staff.read("facilities?limit=1")["next"].partition("?")[2]
    for query, place in {
        "stauts=draft": "stauts",
        "status=drafts": "status",
        "year=2025&year=2024": "year",
        "year=%00": "year",
        "limit=501": "limit",
        f"facility={'9' * 30}": "facility",
        "changed_since=2026-01-01T00:00+00:00": "changed_since",
        "changed_since=9999-12-31T23:59": "changed_since",
        "cursor=é": "cursor",
        elsewhere: "cursor",
    }.items():
        assert set(faults(staff.get(f"reports?{query}"), 422)) == {place}
    for path in ("reports", "payments"):
        assert "2006-07" in faults(staff.get(f"{path}?year=2007"), 422)["year"]
        assert "its id is" in faults(staff.get(f"{path}?facility=999001"), 422)["facility"]
        assert staff.ids(f"{path}?year=2008") == []
