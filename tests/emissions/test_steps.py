import pytest
from django.urls import reverse

from emissions.links import finding_url
from emissions.steps import menu
from facilities.models import Facility
from tests.support.forms import errors_of
from tests.support.people import client_for
from tests.support.reports import data_with, process, store_report


def states(farm):
    return {item.key: item.state for item in menu(farm.now)}


def test_the_menu_follows_the_data(blank):
    assert states(blank)["worksheet"] == "To do"
    assert states(blank)["submit"] == "Not ready"
    blank.save("questions", operated="all_year", permit="yes", equipment="no")
    blank.save("worksheet", layers="5000", practice="land_application")
    assert (states(blank)["worksheet"], states(blank)["validation"]) == ("To check", "1 warning")
    blank.save("worksheet", feed="100")
    assert (states(blank)["fuels"], states(blank)["validation"]) == ("Not needed", "Done")
    blank.save("details", county="")
    assert (states(blank)["details"], states(blank)["validation"]) == ("To do", "1 error")


def test_the_validation_step_leads_to_signing(blank):
    blank.save("worksheet", swine="40")
    assert blank.save("validation").url == reverse("filing:submit", args=[blank.report.pk])


def test_an_earlier_year_keeps_its_details_and_never_changes_the_facility(start, facility):
    earlier, later = start("2022"), start("2023")
    later.save("details", name="New Name", latitude="33.9", longitude="-117.5")
    earlier.save("details", city="Oldtown")
    assert earlier.now.data.facility.name == "Example Dairy"
    facility = Facility.objects.get(pk=facility.pk)
    assert (facility.name, facility.city) == ("New Name", "Exampleton")
    assert str(start("2024").now.data.facility.longitude) == "-117.5"


@pytest.mark.parametrize(
    "typed",
    [
        {"hours_per_day": "25"},
        {"days_per_week": "8"},
        {"latitude": "91"},
        {"sic": "1"},
        {"name": ""},
    ],
)
def test_impossible_details_are_refused(blank, typed):
    assert list(errors_of(blank.send("details", **typed))) == list(typed)


def test_a_closed_farm_can_file_a_report_of_zero(blank):
    assert "state_since" in errors_of(blank.send("status", facility_state="shut_down"))
    blank.save("status", facility_state="shut_down", state_since="2021-12-31")
    assert blank.now.findings == []


def test_fuels_can_be_ticked_and_all_unticked(blank):
    blank.save("fuels", fuels=["diesel", "propane"])
    assert blank.now.data.fuels == ("diesel", "propane")
    blank.save("fuels", fuels=None)
    assert blank.now.data.fuels == ()


def test_form_x_names_the_people_entered(blank):
    blank.save("people", signer_title="Owner", preparer_organization="Example Consulting")
    page = blank.client.get(reverse("forms_reports:form", args=[blank.report.pk, "X"]))
    assert "Example Consulting" in page.text


def test_sources_can_be_searched_and_sorted(equipped):
    def names(**query):
        table = equipped.get("sources", **query).context["table"]
        return [row.record["name"] for row in table.rows]

    assert names(search="COMBUSTION", sort="name") == ["Parlor water heater", "Well pump"]
    assert names(search="es4") == ["Fuel tank"]
    assert names(sort="-reference")[0] == "Fuel tank"


def test_an_equipment_type_must_be_of_its_category(blank):
    response = blank.send("add_source", name="Pump", category="other", equipment_type="Boiler")
    assert "External combustion" in errors_of(response)["equipment_type"]


def test_a_source_can_be_changed_and_deleted(equipped):
    equipped.save("edit_source", 2, permit_number="F1", permitted=None, capacity="180")
    assert (equipped.now.source(2).permitted, equipped.now.source(2).capacity) == (False, 180)
    equipped.save("delete_source", 2)
    assert [source.number for source in equipped.now.data.sources] == [1, 3, 4]


def test_additional_substances_are_listed_changed_and_deleted(blank):
    assert "used_lb" in errors_of(blank.send("add_substance", name="Chlorine"))
    blank.save("add_substance", name="Chlorine", used_lb="12")
    row = blank.report.substances.get().pk
    blank.save("substance", row, used_lb="1,200")
    assert "1,200" in blank.get("substances").text
    blank.save("delete_substance", row)
    assert blank.now.data.substances == ()


def test_a_warning_takes_an_explanation(blank):
    blank.save("worksheet", layers="5000")
    blank.save("validation", **{"birds_without_feed:feed": "They forage."})
    assert blank.now.data.explanations == {"birds_without_feed:feed": "They forage."}
    assert states(blank)["validation"] == "Done"


def test_an_eligible_farm_may_choose_the_short_menu(dairy):
    dairy.save("validation", abbreviated="on")
    assert list(states(dairy)) == ["details", "worksheet", "validation", "submit"]


def test_the_row_that_prevents_an_abbreviated_report_is_named(equipped):
    assert equipped.url("pollutant", 1, 2, "VOC") in equipped.get("validation").text
    equipped.save("validation", abbreviated="on")
    assert not equipped.now.data.abbreviated


def test_every_finding_links_to_a_page_that_has_its_field(facility, start):
    store_report(facility, data_with(process("58a", 5), process("engine_diesel", 1), year="2024"))
    own = {"pollutant": "NH3", "factor": 1, "controlled": True, "control": "0.5", "recycled_lb": 99}
    faulty = data_with(
        process("58a", 9, pollutants=[own], disposal={"retired": 100}),
        process("engine_diesel", 1, unit="head"),
        process("58f", 1),
        process("59a", 1),
        process(None, None),
        process("custom", 1, unit="lb"),
        process("boiler_propane", 1),
        status={"state": "renamed"},
        abbreviated=True,
    )
    Facility.objects.update(county="", hours_per_day=25)
    store_report(Facility.objects.get(), faulty)
    farm = start("2025")
    assert len({finding.check for finding in farm.now.findings}) >= 18
    for finding in farm.now.findings:
        page = farm.client.get(finding_url(farm.report.pk, finding.place))
        assert page.status_code == 200, finding
        assert not finding.place.field or f'id="id_{finding.place.field}"' in page.text, finding


def test_viewers_and_staff_see_the_fields_but_cannot_send_them(dairy, viewer, reviewer):
    for client in map(client_for, (viewer, reviewer)):
        assert "Save and continue" not in client.get(dairy.url("worksheet")).text
        assert client.post(dairy.url("worksheet"), {"milking_cows": "1"}).status_code == 403


def test_home_lists_only_ones_own_facilities(signer, neighbor):
    page = client_for(signer).get("/").text
    assert "Example Dairy" in page
    assert "Other Farm" not in page


def test_saving_details_undoes_no_correction_by_staff(blank, facility):
    facility.city = "Corrected City"
    facility.save()
    blank.save("details", contact_phone="555-0142")
    facility.refresh_from_db()
    assert (facility.city, facility.contact_phone) == ("Corrected City", "555-0142")
