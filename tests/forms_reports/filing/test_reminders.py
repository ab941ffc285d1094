from datetime import date, timedelta

import pytest
from django.utils import timezone

from emissions.models import ReportingYear
from facilities.jobs import run_waiting_jobs
from facilities.models import OutgoingMail
from forms_reports.filing import reminders
from forms_reports.filing.obligations import not_filed
from forms_reports.filing.reminders import occasion_on
from forms_reports.models import Reminder
from forms_reports.tasks import remind_those_who_have_not_filed
from tests.support.filing import sign
from tests.support.people import client_for, make_facility
from tests.support.reports import data_with, process, store_report

PAGE = "/reminders/2025/"


@pytest.fixture
def year(db):
    """Due in a week."""
    ReportingYear.objects.exclude(key="2025").update(
        starts=date(2000, 1, 1), ends=date(2000, 12, 31), due=date(2001, 5, 1)
    )
    ReportingYear.objects.filter(key="2025").update(due=timezone.localdate() + timedelta(days=7))
    return ReportingYear.objects.get(key="2025")


def reminded():
    mail = OutgoingMail.objects.filter(subject__startswith="Reminder")
    return sorted(mail.values_list("recipient", flat=True))


@pytest.mark.parametrize(
    ("today", "occasion"),
    [
        (date(2026, 3, 31), None),
        (date(2026, 4, 1), "30 days before May 1, 2026"),
        (date(2026, 4, 5), "30 days before May 1, 2026"),
        (date(2026, 4, 6), None),
        (date(2026, 5, 1), None),
        (date(2026, 5, 2), "1 day after May 1, 2026"),
        (date(2027, 5, 2), None),
    ],
)
def test_occasions(today, occasion):
    year = ReportingYear(ends=date(2025, 12, 31), due=date(2026, 5, 1))

    assert occasion_on(today, year) == occasion


def test_only_those_who_have_not_filed_are_reminded_and_only_once(
    year, facility, signer, preparer, viewer, neighbor
):
    store_report(facility, data_with(process()))
    sign(store_report(neighbor.memberships.get().facility, data_with(process())), neighbor)
    make_facility("No Account", "999003", contact_email="office@example.com")
    make_facility("No Address", "999004", contact_email="")

    remind_those_who_have_not_filed.call()
    Reminder.objects.update(sent_on=timezone.localdate() - timedelta(days=1))
    remind_those_who_have_not_filed.call()

    assert reminded() == ["office@example.com", preparer.email, signer.email]


def test_a_farm_that_reported_closing_is_left_alone(year, facility, signer):
    closed = {"state": "shut_down", "since": "2000-06-01"}
    report = store_report(facility, data_with(process(), year="2024", status=closed))
    assert list(not_filed(year)) == [facility]

    sign(report, signer)

    assert list(not_filed(year)) == []
    store_report(facility, data_with(process(), year=year.key))
    assert list(not_filed(year)) == [facility]


def test_staff_can_remind_once_a_day(year, signer, reviewer):
    staff = client_for(reviewer)
    assert "Remind 1 facility now" in staff.get(PAGE).text

    assert "on its way to 1 facility" in staff.post(PAGE, follow=True).text
    assert "has been reminded today" in staff.post(PAGE, follow=True).text
    remind_those_who_have_not_filed.call()

    assert reminded() == [signer.email]
    assert client_for(signer).post(PAGE).status_code == 403


def test_a_long_list_is_finished_in_the_background(transactional_db, year, reviewer, monkeypatch):
    monkeypatch.setattr(reminders, "BATCH", 2)
    for number in range(3):
        make_facility(f"Farm {number}", f"99910{number}", contact_email=f"{number}@example.com")

    assert reminders.remind_now(year, reviewer) == 3
    assert len(reminded()) == 2

    run_waiting_jobs()
    assert len(reminded()) == 3
