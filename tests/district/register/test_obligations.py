import csv
from datetime import date

import pytest
from django.apps import apps
from django.urls import reverse

from aer.core.errors import Refused
from district.register.rulings import close_facility, rule_on_year
from district.register.undoing import undo_change
from district.review.season import Season
from emissions.models import ReportingYear
from facilities.models import Facility, OutgoingMail, RegisterChange, Role
from facilities.related_rows import MOVES, STAYS
from forms_reports.filing.obligations import Excuse, not_filed
from forms_reports.filing.reminders import remind_now
from forms_reports.models import Reminder
from herds.tasks import import_herds, start_import
from tests.district.review.farms import (
    address,
    board_count,
    draft,
    farm,
    filed,
    names_listed,
    words,
)
from tests.herds.sheets import uploaded
from tests.support.people import client_for


def test_every_model_that_points_to_a_facility_says_how_it_follows_one():
    pointing = {
        model._meta.label
        for model in apps.get_models()
        if any(field.related_model is Facility for field in model._meta.fields)
    }
    assert pointing == MOVES.keys() | STAYS


def test_only_those_that_must_file_are_counted_listed_and_reminded(year, staff, reviewer):
    names = ("Large", "Uncounted", "Small", "Small with engines", "Exempt", "Closed", "Closing")
    large, _, small, engines, exempt, closed, closing = map(farm, names)
    for facility, cows in ((large, 625), (small, 624), (engines, 9), (exempt, 900), (closed, 900)):
        board_count(facility, cows)
    draft(small)
    draft(large)
    rule_on_year(engines, year, "Its engines", is_exempt=False, by=reviewer)
    rule_on_year(exempt, year, "No animals", is_exempt=True, by=reviewer)
    close_facility(closed, date(2024, 12, 31), "Auctioned", by=reviewer)
    close_facility(closing, date(2025, 1, 2), "Auctioned", by=reviewer)

    must_file = ["Closing", "Large", "Small with engines", "Uncounted"]
    assert names_listed(staff.get(address("not_filed"))) == must_file
    season = Season(year)
    assert (season.in_draft, season.not_started) == (1, 3)
    assert season.excused == dict.fromkeys(Excuse, 1)
    assert [count.facility for count in season.over_threshold_and_not_filed()] == [large]
    for group, name in (("under_threshold", "Small"), ("exempt", "Exempt"), ("closed", "Closed")):
        assert names_listed(staff.get(address("not_filed", group=group))) == [name]
    remind_now(year, reviewer)
    assert sorted(Reminder.objects.values_list("facility__name", flat=True)) == must_file
    assert exempt in not_filed(ReportingYear.objects.get(key="2024"))


def test_an_exemption_is_recorded_once_shown_to_the_farm_and_undone(year, staff, facility, signer):
    page, entries = (
        reverse("register:rule", args=[facility.pk]),
        {"year": "2025", "is_exempt": "yes"},
    )
    assert "Give the reason" in words(staff.post(page, entries))
    assert staff.post(page, entries | {"reason": "No animals"}).status_code == 302
    assert "already recorded" in words(staff.post(page, entries | {"reason": "No animals"}))
    farmer = client_for(signer)
    assert "Exempt: no report due" in words(farmer.get(facility.get_absolute_url()))
    assert "exempt for 2025: No animals" in farmer.get(f"/facilities/{facility.pk}/activity/").text
    assert "No animals" in OutgoingMail.objects.get(recipient=signer.email).body

    undo = reverse("register:undo", args=[RegisterChange.objects.get().pk])
    assert staff.post(undo, {"reason": "Wrong farm"}).status_code == 302
    assert "already been undone" in words(staff.post(undo, {"reason": "Wrong farm"}))
    assert list(not_filed(year)) == [facility]


def test_a_closing_is_undone_and_a_filed_year_cannot_be_exempted(year, facility, reviewer):
    closing = close_facility(facility, date(2020, 1, 1), "Auctioned", by=reviewer)
    assert not not_filed(year)
    undo_change(closing, "Wrong farm", by=reviewer)
    assert list(not_filed(year)) == [facility]
    filed(facility)
    with pytest.raises(Refused, match="has filed for 2025"):
        rule_on_year(facility, year, "Small", is_exempt=True, by=reviewer)


def test_staff_remove_the_only_signer_from_one_facility_and_put_them_back(staff, facility, signer):
    other = farm("Other")
    other.memberships.create(user=signer, role=Role.SIGNER)
    page = reverse("facilities:remove_by_staff", args=[facility.memberships.get().pk])
    assert "only signer" in words(staff.get(page))
    staff.post(page, {"reason": "Left the farm"})
    assert list(Facility.objects.visible_to(signer)) == [other]
    staff.post(reverse("register:undo", args=[RegisterChange.objects.get().pk]), {"reason": "Oops"})
    assert list(facility.signers()) == [signer]


def test_adding_a_likely_duplicate_asks_first(staff, facility):
    page = reverse("facilities:create")
    entries = {"name": "Exampel Dairy, Inc.", "address": "1 Example Rd", "district_id": "7"}
    asked = staff.post(page, entries | {"warned_of": ""})
    assert "may be on the list already" in words(asked)
    assert Facility.objects.count() == 1
    staff.post(page, entries | {"warned_of": asked.context["warned_of"]})
    staff.post(page, {"name": "Quite Another", "warned_of": ""})
    assert Facility.objects.count() == 3


def test_33_of_the_water_boards_65_dairies_are_not_chased(reference_dir, staff):
    sheet = list(csv.reader((reference_dir / "data/herds-2023.csv").read_text().splitlines()))
    upload = uploaded(staff, sheet, year="2023")
    staff.post(reverse("herds:choose_for_all", args=[upload.pk]), {"choice": "create"})
    start_import(upload, upload.user)
    import_herds.call(upload.pk)
    season = Season(ReportingYear.objects.get(key="2023"))
    assert (season.not_filed, season.excused[Excuse.UNDER_THRESHOLD]) == (32, 33)


@pytest.mark.parametrize(("day", "warns"), [("2024-12-31", True), ("2025-01-01", False)])
def test_a_closing_before_a_signed_year_is_questioned(staff, facility, day, warns):
    filed(facility)
    page = reverse("register:close", args=[facility.pk])
    done = words(staff.post(page, {"closed_on": day, "reason": "Auctioned"}, follow=True))
    assert ("has signed a report for 2025" in done) is warns
