"""Reports filed before their rates were set."""

from datetime import date

import pytest

from emissions.models import ReportingYear
from facilities.jobs import run_waiting_jobs
from facilities.models import OutgoingMail, Role
from forms_reports.filing import assessment
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.assessment import assess_year
from forms_reports.filing.ledger import balance
from forms_reports.filing.records import record_faults
from forms_reports.filing.review import return_report
from forms_reports.models import Assessment, Filing, Submission
from forms_reports.tasks import assess_stragglers
from tests.support.filing import (
    amend,
    filing_of,
    fresh,
    pacific,
    set_ammonia_rate,
    set_throughput,
    sign,
    store_ammonia_report,
)
from tests.support.people import make_facility, make_user

JUNE = pacific(2026, 6, 1)


@pytest.fixture
def report(facility, signer):
    sign(report := store_ammonia_report(facility), signer)
    return report


@pytest.fixture
def publish(administrator):
    return lambda rate: assess_year(set_ammonia_rate(rate).year, administrator)


def assessed_mail():
    return OutgoingMail.objects.filter(subject__startswith="Fee assessed")


def test_the_fee_is_assessed_beside_the_signed_record_and_the_farm_is_told(report, publish):
    assert str(balance(report)) == "Fee not set yet"

    assert publish(2) == 1

    assert str(balance(report)) == "$2,000.00 to pay"
    signed = Submission.objects.get()
    assert (signed.statement.bill.missing, record_faults(signed)) == (("NH3",), [])
    assert "Balance: $2,000.00 to pay" in assessed_mail().get().body


def test_the_same_rates_assess_nothing_again_and_corrected_ones_do(report, publish):
    for rate in (2, 2, None, "0.2"):
        publish(rate)

    assert [each.fee for each in Assessment.objects.all()] == [2000, 200]
    assert assessed_mail().count() == 2


def test_a_report_signed_with_its_rates_keeps_them(dollar_report, signer, publish):
    sign(dollar_report, signer, JUNE)

    assert publish(2) == 0

    assert balance(dollar_report).amount == 1150


def test_a_late_report_is_surcharged_by_its_filing_date_alone(facility, signer, publish):
    sign(report := store_ammonia_report(facility), signer, pacific(2026, 5, 2))

    publish(1)

    assert balance(report).surcharge == 50


def test_a_returned_report_is_assessed_and_stays_open(report, signer, reviewer, publish):
    return_report(report, reviewer, 1, "Too low")
    set_throughput(report, signer, 3000)

    publish(1)

    assert (fresh(report).status, balance(report).amount) == ("returned", 1000)
    sign(report, signer, JUNE)
    assert balance(report).amount == 3000


def test_an_amendment_in_hand_takes_up_the_new_rates(report, signer, publish):
    start_amendment(report, signer, "Recounted")

    publish(1)

    assert (fresh(report).status, balance(report).amount) == ("amending", 1000)
    assert sign(report, signer, JUNE).complete
    assert (balance(report).amount, filing_of(report).assessment) == (1000, None)


def test_waiting_for_a_rate_brings_no_surcharge_on_an_amendment(report, signer, publish):
    amend(report, signer, 5000, JUNE)

    publish(1)

    assert balance(report).amount == 5000


def test_an_extension_lifts_the_late_surcharge(dollar_report, signer, administrator):
    sign(dollar_report, signer, JUNE)
    ReportingYear.objects.filter(key="2025").update(due=date(2026, 6, 1))

    assess_year(dollar_report.year, administrator)

    assert (balance(dollar_report).amount, filing_of(dollar_report).late) == (1000, False)
    assert Assessment.objects.get().reason == "The district extended the due date"


def test_a_rate_that_gives_an_absurd_fee_assesses_nothing(report, publish):
    publish(10**9)

    assert not balance(report).complete


def test_a_report_that_publishing_missed_is_assessed_next_morning(report):
    set_ammonia_rate(1)

    assess_stragglers.call()

    assert balance(report).amount == 1000


def test_many_reports_are_assessed_in_the_background(transactional_db, publish, monkeypatch):
    monkeypatch.setattr(assessment, "MOST_AT_ONCE", 2)
    monkeypatch.setattr(assessment, "BACKGROUND_BATCH", 2)
    for number in range(3):
        facility = make_facility(f"Farm {number}", f"99910{number}")
        sign(store_ammonia_report(facility), make_user(f"s{number}", facility, Role.SIGNER))

    assert publish(1) == 3
    assert not Assessment.objects.exists()

    run_waiting_jobs()
    assert [filing.fee for filing in Filing.objects.all()] == [1000] * 3
