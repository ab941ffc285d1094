"""Changes that reach many bills. A report's fee is its pounds at the ammonia rate."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from aer.core.errors import Refused
from emissions.models import FactorEdition, ReportingYear
from facilities.jobs import run_waiting_jobs
from facilities.models import OutgoingMail, Role
from forms_reports.core.schedules import Schedule
from forms_reports.filing import assessment
from forms_reports.filing.corrections import correct_rates, reverse_correction
from forms_reports.filing.review import accept_clean_reports
from forms_reports.models import FeeSchedule, Filing, RateCorrection
from tests.support.filing import (
    accept,
    amend,
    change_2025,
    filing_of,
    owed,
    pacific,
    publish_ammonia_rate,
    set_ammonia_rate,
    sign,
    store_ammonia_report,
)
from tests.support.people import client_for, make_facility, make_user
from tests.support.reports import data_with, process, store_report

YEAR = "/district/years/2025/"
JUNE = pacific(2026, 6, 1)


def preview(admin, rate):
    schedule = Schedule(format=1, name=f"At {rate}", toxics={"NH3": {"rate": rate}})
    file = SimpleUploadedFile("f.json", schedule.model_dump_json().encode())
    return admin.post(f"{YEAR}fees/", {"action": "upload", "file": file})


def farm(number, pounds=1000):
    facility = make_facility(f"Farm {number}", f"99910{number}")
    return store_ammonia_report(facility, pounds), make_user(f"s{number}", facility, Role.SIGNER)


def sure_of(page):
    return page.context["form"].fields["sure"].choices[0][0]


@pytest.fixture
def overcharged(db, reviewer):
    """At $10 for $1: one accepted, one late and amended, and one with nothing to pay."""
    set_ammonia_rate(10)
    farms = [farm(1), farm(2), farm(3, 0)]
    for (report, signer), at in zip(farms, (None, JUNE, None), strict=True):
        sign(report, signer, at)
    accept(farms[0][0], reviewer)
    amend(*farms[1], 2000, JUNE)
    return [report for report, _ in farms]


def test_a_wrong_rate_is_previewed_corrected_and_put_back(admin, send, overcharged, monkeypatch):
    monkeypatch.setattr("emissions.core.calculation.calculate_process", None)
    monkeypatch.setattr("district.fees.views.trials", lambda *_: [])
    page = preview(admin, 1)
    impact = page.context["if_corrected"]
    assert (len(impact.bills), impact.rises, impact.falls) == (2, 0, 9000 + 20700)
    assert "Farm 2 (999102)" in page.text

    typed = {"confirmed": "on", "correct": "on", "reason": "A zero too many"}
    asked = send(page, **typed)
    assert "from $10.00 to $1.00" in asked.text
    assert FeeSchedule.objects.filter(year="2025").count() == 1
    for _ in range(2):
        send(asked, **typed, sure=sure_of(asked))

    assert [owed(report) for report in overcharged] == [1000, 2300, 0]
    assert OutgoingMail.objects.filter(body__contains="A zero too many").count() == 2
    assert not Filing.objects.filter(superseded_rates=True).exists()

    undo = admin.get(f"/district/corrections/{RateCorrection.objects.get().pk}/reverse/")
    assert undo.context["impact"].rises == 29700
    send(undo, reason="It was right")
    assert [owed(report) for report in overcharged] == [10000, 23000, 0]


def test_a_bill_left_on_superseded_rates_is_marked_and_not_clean(
    admin, send, administrator, dollar_report, signer
):
    report = store_report(dollar_report.facility, data_with(process(throughput=100), year="2024"))
    set_ammonia_rate(1, "2024")
    sign(report, signer)
    assert filing_of(report).is_clean
    set_ammonia_rate("1.5", "2024")  # As if the worker had not reached it yet.

    assert accept_clean_reports({report.pk: 1}, administrator) == []

    assert (owed(report), filing_of(report).superseded_rates) == (7400, True)
    assert "superseded rates" in admin.get("/review/", {"year": "2024"}).text
    assert "superseded rates" in client_for(signer).get(f"/reports/{report.pk}/account/").text
    send(admin.get("/district/years/2024/corrections/"), reason="The board's new table")
    assert (owed(report), filing_of(report).is_clean) == (11100, True)


def test_a_rate_that_the_report_does_not_use_marks_nothing(dollar_report, signer, administrator):
    sign(dollar_report, signer)
    year = dollar_report.year
    more = year.schedules.first().data.but(toxics_base_fee=Decimal(5))
    year.schedules.create(document=more.model_dump_json())

    assessment.assess_year(year, administrator)

    assert not filing_of(dollar_report).superseded_rates


def test_a_wrong_rate_that_was_assessed_and_then_signed_comes_back(facility, signer, administrator):
    sign(report := store_ammonia_report(facility), signer)
    publish_ammonia_rate(10, administrator)
    amend(report, signer, at=JUNE)
    publish_ammonia_rate(1, administrator)

    correct_rates(report.year, administrator, "A zero too many")

    assert owed(report) == 1000


def test_corrections_come_off_latest_first(overcharged, administrator):
    corrections = []
    for rate in (2, 1):
        year = publish_ammonia_rate(rate, administrator).year
        corrections.append(correct_rates(year, administrator, f"To {rate}"))

    with pytest.raises(Refused, match="corrected again"):
        reverse_correction(corrections[0], administrator, "No")
    with pytest.raises(Refused, match="Other rates"):
        correct_rates(year, administrator, "Stale", seen=corrections[0].schedule_id)
    reverse_correction(corrections[1], administrator, "No")

    assert owed(overcharged[0]) == 2000


def test_a_long_list_is_corrected_and_reversed_by_the_worker(
    transactional_db, overcharged, administrator, admin, monkeypatch
):
    monkeypatch.setattr(assessment, "MOST_AT_ONCE", 2)
    monkeypatch.setattr(assessment, "BACKGROUND_BATCH", 2)
    year = publish_ammonia_rate(1, administrator).year
    run_waiting_jobs()
    assert Filing.objects.filter(superseded_rates=True).count() == 2

    correction = correct_rates(year, administrator, "A zero too many")
    assert "<progress" in admin.get(f"{YEAR}corrections/").text
    with pytest.raises(Refused, match="still being applied"):
        reverse_correction(correction, administrator, "Wait")
    run_waiting_jobs()
    assert [owed(report) for report in overcharged] == [1000, 2300, 0]

    reverse_correction(correction, administrator, "It was right")
    run_waiting_jobs()
    assert [owed(report) for report in overcharged] == [10000, 23000, 0]


def test_a_due_date_is_previewed_and_an_unlikely_one_asks_twice(admin, send, overcharged):
    typed = {"due": "2062-05-01", "due_source": "A notice"}

    asked = send(admin.get(f"{YEAR}edit/"), **typed)

    assert "more than a year after" in asked.text
    (bill,) = asked.context["by_date"].bills
    assert (bill.report, bill.change) == (overcharged[1].pk, -3000)
    other = send(asked, due="2063-05-01", sure=sure_of(asked), preview=asked.context["previewed"])
    assert list(other.context["form"].errors) == ["sure"]
    assert ReportingYear.objects.get(key="2025").due == date(2026, 5, 1)
    send(asked, sure=sure_of(asked), preview=asked.context["previewed"])
    assert owed(overcharged[1]) == 20000


def test_the_pages_button_saves_only_what_it_has_shown(admin, send, overcharged):
    typed = {"due": "2026-06-01", "due_source": "A notice", "closing_hour": "17:00"}
    shown = send(admin.get(f"{YEAR}edit/"), **typed, preview="first")
    again = send(shown, due="2026-05-20", preview=shown.context["previewed"])
    assert (again.context["by_date"].falls, owed(overcharged[1])) == (1000, 23000)

    send(again, preview=again.context["previewed"])

    assert owed(overcharged[1]) == 22000
    assert "May 20, 2026, at 5:00 p.m." in admin.get(YEAR).text


def test_other_factors_are_previewed_and_mark_only_the_reports_that_they_touch(
    admin, send, administrator, facility, signer
):
    set_ammonia_rate(1)
    sign(cows := store_report(facility, data_with(process(throughput=100))), signer)
    sign(*(own_factor := farm(1)))

    page = send(admin.get(f"{YEAR}edit/"), edition="2007", preview="first")
    change_2025(administrator, edition=FactorEdition.objects.get(key="2007"))

    assert [(bill.report, bill.change) for bill in page.context["by_factors"].bills] == [
        (cows.pk, -2300)
    ]
    assert (owed(cows), filing_of(cows).superseded_factors, filing_of(cows).is_clean) == (
        7400,
        True,
        False,
    )
    assert not filing_of(own_factor[0]).superseded_factors
