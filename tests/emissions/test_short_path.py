"""The first questions, equipment and the address, and the order in which they come."""

from datetime import date

import pytest
from django.urls import reverse

from emissions.links import returning_to
from emissions.steps import menu, short_path
from facilities.models import Facility
from tests.support.filing import sign
from tests.support.forms import errors_of, fields_of, submit
from tests.support.reports import data_with, process, store_report

PLAIN = {"operated": "all_year", "permit": "yes", "equipment": "no"}
PUMP = {
    "activity": "engine_diesel",
    "name": "Pump",
    "amount": "1,200",
    "unit": "gal",
    "permit": "no",
}
CONTINUE = {"continue": ""}


def states(farm, steps=short_path):
    return {item.key: item.state for item in steps(farm.now)}


def check_page(farm):
    return reverse("filing:submit", args=[farm.report.pk])


@pytest.fixture
def returning(facility, signer, start):
    """A copy of a dairy that had an engine."""
    engine = {"name": "Pump", "processes": [process("engine_diesel", 1200, unit="gal")]}
    sources = [{"name": "Herd", "permitted": False, "processes": [process()]}, engine]
    sign(store_report(facility, data_with(year="2022", sources=sources, fuels=["diesel"])), signer)
    return start("2023", from_previous=True)


def test_a_first_report_assumes_no_answer(blank):
    assert blank.get("resume").url == blank.url("questions")
    assert set(errors_of(blank.send("questions"))) == set(PLAIN)
    assert "Done" not in {*states(blank).values(), *states(blank, menu).values()}
    assert "Not needed" not in {*states(blank).values(), *states(blank, menu).values()}


def test_a_step_is_done_once_it_is_answered(blank):
    blank.save("status")
    blank.save("fuels")
    assert [states(blank, menu)[step] for step in ("status", "fuels")] == ["Done", "Done"]
    assert (states(blank)["questions"], states(blank)["contact"]) == ("To do", "To check")
    blank.save("questions", **PLAIN)
    blank.save("contact")
    assert list(states(blank).values()) == ["Done", "To do", "Not needed", "Done", "Not ready"]


def test_a_farm_with_no_equipment_goes_from_its_animals_to_its_answers(blank):
    assert blank.save("questions", **PLAIN).url == blank.url("worksheet")
    assert blank.save("worksheet", swine="40", **CONTINUE).url == check_page(blank)


def test_a_first_farm_is_asked_for_its_equipment_and_then_its_address(start):
    Facility.objects.update(address="", contact_phone="", hours_per_day=None)
    farm = start("2022")
    farm.save("questions", **PLAIN | {"equipment": "yes"})
    assert farm.get("resume").url == farm.url("worksheet")
    assert farm.save("worksheet", swine="40", **CONTINUE).url == farm.url("add_equipment")
    assert farm.save("add_equipment", **PUMP).url == farm.url("equipment")
    assert farm.save("equipment").url == farm.url("contact")
    assert set(errors_of(farm.send("contact", contact_phone="abc"))) == {"address", "contact_phone"}
    assert farm.save("contact", address="1 Lane", contact_phone="555-0142").url == check_page(farm)
    assert farm.now.errors == []
    assert Facility.objects.get().address == "1 Lane"


def test_the_permit_chooses_the_herds_form(blank):
    blank.save("questions", **PLAIN | {"permit": "no"})
    blank.save("worksheet", milking_cows="900")
    assert not blank.now.source(1).permitted
    blank.save("questions", permit="yes")
    assert blank.now.source(1).permitted


def test_herds_whose_permits_differ_can_be_left_so(facility, start):
    sources = [{"permitted": has, "processes": [process()]} for has in (True, False)]
    store_report(facility, data_with(sources=sources))
    farm = start("2025")
    farm.save("questions", **PLAIN | {"permit": "varies"})
    farm.save("questions")
    assert [source.permitted for source in farm.now.data.sources] == [True, False]


def test_part_of_a_year_is_recorded_in_weeks(blank):
    assert "weeks" in errors_of(blank.send("questions", **PLAIN | {"operated": "part_year"}))
    blank.save("questions", **PLAIN | {"operated": "part_year", "weeks": "30"})
    assert blank.now.data.facility.weeks_per_year == 30
    blank.save("questions", operated="all_year", weeks="junk left in a hidden box")
    assert blank.now.data.facility.weeks_per_year == 52


def test_a_farm_closed_all_year_goes_straight_to_its_answers(blank):
    sold = PLAIN | {"operated": "sold", "other_name": "New Owner"}
    assert "state_since" in errors_of(blank.send("questions", **sold))
    assert blank.save("questions", **sold, state_since="2021-06-01").url == check_page(blank)
    assert blank.now.data.status.other_name == "New Owner"
    blank.save("questions", operated="all_year")
    assert not blank.now.data.status.is_closed


@pytest.mark.parametrize(("state", "day"), [("renamed", "2022-03-01"), ("shut_down", "2023-02-01")])
def test_operating_all_year_undoes_no_new_name_or_later_closing(blank, state, day):
    blank.save("status", facility_state=state, state_since=day)
    blank.save("questions", permit="yes", equipment="no")
    assert (blank.now.data.status.state, blank.now.data.status.since) == (
        state,
        date.fromisoformat(day),
    )


def test_the_abbreviated_report_is_offered_at_the_start_to_those_who_may_file_one(blank, equipped):
    blank.save("questions", **PLAIN, abbreviated="on")
    assert blank.now.data.abbreviated
    assert 'name="abbreviated"' not in equipped.get("questions").text


def test_new_equipment_becomes_a_source_a_process_and_a_listed_fuel(blank):
    assert "gallons" in errors_of(blank.send("add_equipment", **PUMP | {"unit": "mmscf"}))["unit"]
    assert "1,200" in errors_of(blank.send("add_equipment", **PUMP | {"amount": "1.200"}))["amount"]
    blank.save("add_equipment", **PUMP)
    source = blank.now.source(1)
    assert (source.category, source.permitted) == ("internal_combustion", False)
    assert (blank.now.data.fuels, str(blank.pounds(1, 1, "NOx"))) == (("diesel",), "724.80")
    assert not [finding for finding in blank.now.findings if "fuel" in finding.check]


def test_a_returning_farm_sees_its_answers_and_its_copied_fuel(returning):
    shown = fields_of(returning.get("questions"))
    assert [shown[name] for name in PLAIN] == [["all_year"], ["no"], ["yes"]]
    assert "Pump" in errors_of(returning.send("questions", equipment="no"))["equipment"]
    returning.save("questions")
    assert returning.save("worksheet", **CONTINUE).url == returning.url("equipment")
    page = returning.get("equipment").text
    assert "In 2022: 1,200 gallons" in page
    assert ">Copied<" in page
    returning.save("equipment")
    assert states(returning)["equipment"] == "To check"
    returning.save("equipment", amount_2_1="1,300")
    assert ">Copied<" not in returning.get("equipment").text
    assert states(returning)["equipment"] == "Done"


def test_removing_equipment_takes_its_source_and_its_fuel(returning):
    assert "amount_2_1" in errors_of(returning.send("equipment", amount_2_1=""))
    returning.save("equipment", amount_2_1="", remove_2_1="on")
    data = returning.now.data
    assert ([source.name for source in data.sources], data.fuels) == (["Herd"], ())
    assert states(returning)["equipment"] == "Not needed"


def test_saying_yes_to_equipment_from_the_answers_asks_for_it_on_the_way_back(dairy):
    link = returning_to(check_page(dairy), dairy.url("questions"))
    adding = submit(dairy.client, link, **PLAIN | {"equipment": "yes"}).url
    listing = submit(dairy.client, adding, **PUMP).url
    assert submit(dairy.client, listing).url == check_page(dairy)


def test_validation_lists_what_is_unanswered_or_only_copied(returning):
    page = returning.get("validation").text
    assert "District permit</a>: No (not answered)" in page
    assert "1,200 gallons (copied)" in page
    assert "This report can be signed" not in page


def test_after_a_sale_the_questions_are_answered_afresh(facility, signer, start):
    sold = {"state": "sold", "since": "2022-11-01"}
    sign(store_report(facility, data_with(process(), year="2022", status=sold)), signer)
    assert set(errors_of(start("2023", from_previous=True).send("questions"))) == set(PLAIN)
