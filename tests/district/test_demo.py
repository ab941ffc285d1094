from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.template.loader import render_to_string
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from district.demo import seeding, sign_ins, stories
from district.exports.cers_checks import check_reports
from emissions.editing import start_report
from emissions.models import Report, ReportingYear, Status
from facilities.models import Facility, LogEntry, OutgoingMail, User
from forms_reports.filing.records import all_record_faults
from forms_reports.filing.tallies import year_totals
from forms_reports.models import (
    FeeSchedule,
    Filing,
    Payment,
    SignedAttachment,
    SignedPdf,
    Submission,
)
from inventory.models import Inventory
from tests.support.filing import pacific

pytestmark = pytest.mark.django_db


def test_a_real_database_is_never_seeded():
    with pytest.raises(CommandError, match="only into the demo"):
        call_command("seed_demo")
    assert not Facility.objects.exists()
    assert not render_to_string("district/demo_sign_ins.html").strip()


def test_every_farm_has_its_own_name_and_ids():
    facilities = [farm.facility() for farm in seeding.FARMS]
    for field in ("name", "district_id", "place_id"):
        assert len({getattr(facility, field) for facility in facilities}) == 65
    assert {farm.kind for farm in seeding.FARMS} == {"dairy", "layers", "swine"}


def test_the_demo_shows_every_state_and_stays_in_season(settings, monkeypatch, capsys, client):
    """One round of the season's stories, seeded early on a New Year's Day years from now."""
    settings.DEMO = True
    now = pacific(2031, 1, 1, 0, 30)
    monkeypatch.setattr(timezone, "now", lambda: now)
    monkeypatch.setattr(seeding, "FARMS", seeding.FARMS[: len(stories.SEASON)])

    call_command("seed_demo")

    season = ReportingYear.objects.in_season()
    filings = Filing.objects.filter(year=season)
    assert (season.key, season.due_standing) == ("2030", "illustrative")
    assert set(Report.objects.values_list("year", flat=True)) == {"2028", "2029", "2030"}
    assert set(season.reports.values_list("status", flat=True)) == set(Status)
    assert season.reports.filter(status=Status.DRAFT, ready_at__isnull=False).exists()
    for state in (
        {"complete": False},
        {"version": 2, "status": Status.ACCEPTED},
        {"balance__lt": 0},
        {"balance": 0, "paid__gt": 0},
        {"balance__gt": 0, "paid__gt": 0},
    ):
        assert filings.filter(**state).exists(), state
    assert Filing.objects.filter(late=True, surcharge__gt=0).exists()
    assert not Filing.objects.filter(illustrative=False).exists()
    assert not Submission.objects.filter(signed_at__gt=now).exists()
    assert SignedAttachment.objects.exists()
    assert not list(all_record_faults())
    paid = sum(payment.amount for payment in Payment.objects.filter(report__year="2029"))
    assert year_totals("2029")["paid"] == paid
    assert not OutgoingMail.objects.exists()
    assert not DBTaskResult.objects.exists()
    assert Inventory.objects.get().year == 2023
    rejected = [
        bool(check.rejections) for check in check_reports(ReportingYear.objects.get(key="2029"))
    ]
    assert 0 < sum(rejected) < len(rejected) / 2
    assert not SignedPdf.objects.exists()

    farmer = User.objects.get(email=sign_ins.FARMER.email)
    farm = Facility.objects.signable_by(farmer).get()
    assert dict(farm.reports.values_list("year", "status")) == {
        "2028": "accepted",
        "2029": "accepted",
    }
    consultant = User.objects.get(email=sign_ins.CONSULTANT.email)
    assert Facility.objects.editable_by(consultant).count() == 10
    assert not Facility.objects.signable_by(consultant).exists()
    printed, listed = capsys.readouterr().out, client.get("/accounts/login/").text
    for person in sign_ins.SIGN_INS:
        assert person.email in printed
        assert person.email in listed
    client.post("/accounts/login/", {"login": farmer.email, "password": sign_ins.PASSWORD})
    assert client.session["_auth_user_id"] == str(farmer.pk)

    entries = LogEntry.objects.count()
    call_command("seed_demo")
    assert LogEntry.objects.count() == entries

    now += timedelta(days=600)
    call_command("seed_demo")
    season = ReportingYear.objects.in_season()
    assert season.key == "2031"
    assert season.due > now.date()
    assert FeeSchedule.objects.in_force(season.key).is_illustrative
    assert start_report(farm, season, farmer, from_previous=True).sources.exists()
