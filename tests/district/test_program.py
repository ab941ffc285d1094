from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.utils import timezone

from aer.core.documents import Standing
from district.fees.publishing import publish_schedule
from emissions.models import ReportingYear
from facilities.models import Agency, LogEntry
from forms_reports.core.schedules import illustrative_schedule
from forms_reports.models import FeeSchedule
from tests.support.filing import filing_of, pacific, sign
from tests.support.people import client_for, make_facility
from tests.support.reports import data_with, process, store_report

NEW_YEAR = {"due": "2028-04-15", "due_source": "Board notice"}


def steps(admin):
    return {step.title: step.done for step in admin.get("/district/").context["steps"]}


def test_reviewers_and_farms_cannot_run_the_program(reviewer, signer):
    for user in (reviewer, signer):
        for page in ("", "agency/", "years/new/", "years/2025/fees/", "editions/new/"):
            assert client_for(user).post(f"/district/{page}").status_code == 403


def test_the_checklist_follows_the_data(admin, administrator, send, settings, monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda *at: date(2026, 12, 1))
    season = ReportingYear.objects.get(key="2026")
    settings.HAS_MAIL_SERVER = False
    assert not any(steps(admin).values())

    send(admin.get("/district/agency/"), name="Example", phone="1", payment_instructions="Mail it")
    make_facility()
    publish_schedule(season, illustrative_schedule(), None, administrator)
    assert [title for title, done in steps(admin).items() if done] == [
        "The agency's details",
        "The facility list",
    ]
    real = illustrative_schedule().but(standing=Standing.PUBLISHED)
    publish_schedule(season, real, season.schedules.first().pk, administrator)
    assert steps(admin)["Fee rates for 2026"]
    monkeypatch.setattr(timezone, "localdate", lambda *at: date(2027, 6, 1))
    assert not steps(admin)["The next year"]


def test_the_checklist_asks_for_rates_that_a_signed_report_waits_for(admin, facility, signer):
    sign(store_report(facility, data_with(process(), year="2022")), signer)
    assert not steps(admin)["Fee rates for 2022"]


def test_agency_details_are_saved_and_logged(admin, send):
    page = admin.get("/district/agency/")
    for _ in range(2):  # A double click is no conflict.
        done = send(page, name="Example District", screening_threshold_tons="12.5")
        assert "details are saved" in done.text
    assert Agency.current().screening_threshold_tons == Decimal("12.5")
    assert "agency name from blank to “Example District”" in LogEntry.objects.get().text


def test_a_stale_tab_overwrites_nothing_until_it_is_sent_again(admin, send):
    first, second = admin.get("/district/agency/"), admin.get("/district/agency/")
    send(first, name="First")
    conflict = send(second, name="Second")
    assert "Someone changed this" in conflict.text
    assert Agency.current().name == "First"
    send(conflict)
    assert Agency.current().name == "Second"


def test_opening_the_next_year_takes_only_its_due_date(admin, send):
    send(admin.get("/district/years/new/"), **NEW_YEAR)
    year = ReportingYear.objects.get(key="2027")
    assert (year.starts, year.ends, year.edition_id) == (
        date(2027, 1, 1),
        date(2027, 12, 31),
        "2022",
    )
    assert not year.schedules.exists()
    assert "Opened the year 2027" in LogEntry.objects.get().text

    admin.post("/district/years/2027/remove/")
    assert not ReportingYear.objects.filter(key="2027").exists()
    assert admin.post("/district/years/2026/remove/").status_code == 409


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ({"key": "2026"}, "already open"),
        ({"key": "new"}, "like 2027"),
        ({"key": "2026-27", "starts": "2026-07-01"}, "overlap 2026"),
        ({"starts": "2028-01-01"}, "must start in 2027"),
        ({"ends": "2026-01-01"}, "after the first day"),
        ({"due": "2027-06-01"}, "before the year ends"),
        ({"due": "9999-12-31"}, "from 1990 to 2199"),
        ({"due_source": "\0"}, "Null characters"),
        ({"edition": "\0"}, "Null characters"),
    ],
)
def test_a_bad_year_is_refused_with_its_cause(admin, send, typed, error):
    assert error in send(admin.get("/district/years/new/"), **NEW_YEAR | typed).text
    assert ReportingYear.objects.count() == 7


def test_an_extension_lifts_the_surcharge_of_a_late_filing(admin, send, dairy_report, signer):
    sign(dairy_report, signer, pacific(2007, 9, 5, 12))
    assert filing_of(dairy_report).surcharge == Decimal("207.22")
    unsourced = send(admin.get("/district/years/2006-07/edit/"), due="2007-09-15")
    assert list(unsourced.context["form"].errors) == ["due_source"]
    send(unsourced, due_source="Extension notice", ends="2007-01-01")
    assert filing_of(dairy_report).surcharge == 0
    assert ReportingYear.objects.get(key="2006-07").ends == date(2007, 6, 30)


def test_migrating_again_undoes_nothing_that_staff_did(admin, administrator, send):
    page = admin.get("/district/years/2008/edit/")
    send(page, due="2009-06-01", due_source="Notice", edition="2022")
    year = ReportingYear.objects.get(key="2008")
    publish_schedule(year, illustrative_schedule(), year.schedules.get().pk, administrator)

    call_command("migrate", verbosity=0)

    year.refresh_from_db()
    assert (year.due, year.edition_id) == (date(2009, 6, 1), "2022")
    assert FeeSchedule.objects.in_force("2008") == illustrative_schedule()
