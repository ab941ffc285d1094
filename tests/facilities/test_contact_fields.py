from importlib import import_module

import pytest
from django.apps import apps
from lxml import html

from emissions.models import FacilityDetails
from facilities.contact_fields import PhoneField, ZipCodeField
from facilities.counties import county_codes, county_name
from facilities.models import Agency, Facility
from tests.support.forms import errors_of, submit
from tests.support.people import client_for
from tests.support.reports import data_with, process, store_report

AGENCY = "/district/agency/"


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("riverside", "Riverside"),
        (" RIVERSIDE  county", "Riverside"),
        ("County of Riverside", "Riverside"),
        ("san bernardino Co.", "San Bernardino"),
        ("Kern County, CA", "Kern"),
        ("NOWHERE county", "Nowhere"),
        ("", ""),
    ],
)
def test_a_county_has_one_spelling(typed, name):
    assert county_name(typed) == county_name(name) == name


def test_the_list_is_californias():
    assert len(county_codes()) == 58
    assert county_codes()["Riverside"] == "06065"


@pytest.mark.parametrize(
    "typed",
    [
        "555-0100",
        "(951) 555-0100",
        "951.555.0100 x12",
        "+52 686 555 0100",
        "1-800-EXAMPLE",
        "951-555-0100 (cell)",
        "Office 951-555-0100, barn 555-0101",
    ],
)
def test_a_plausible_phone_is_kept_as_typed(typed):
    assert PhoneField().clean(typed) == typed


@pytest.mark.parametrize("typed", ["abc", "9", "12345", "951-555-010", "none", "9" * 30])
def test_what_cannot_be_a_phone_is_not_plausible(typed):
    assert not PhoneField().is_plausible(typed)


@pytest.mark.parametrize("typed", ["925011234", "92501 1234", "92501-1234"])
def test_a_zip_code_may_have_nine_digits(typed):
    assert ZipCodeField().clean(typed) == "92501-1234"


@pytest.fixture
def report(facility):
    return store_report(facility, data_with(process()))


@pytest.fixture(params=["farm", "staff"])
def details(request, report, signer, administrator):
    """A client, the page on which it edits a facility's details, and the row that it edits."""
    if request.param == "farm":
        return client_for(signer), f"/reports/{report.pk}/facility/", FacilityDetails.objects
    return client_for(administrator), f"/facilities/{report.facility_id}/edit/", Facility.objects


def test_each_bad_detail_gets_a_message_at_its_field(details):
    client, url, _ = details
    bad = {"contact_phone": "abc", "zip_code": "9", "mailing_zip_code": "9250A", "county": "Rvrsd"}
    bad["mailing_state"] = "ZZ"
    assert set(errors_of(submit(client, url, **bad))) == set(bad)


def test_the_county_is_a_list_that_takes_any_spelling(details):
    client, url, rows = details
    page = html.fromstring(client.get(url).text)
    assert len(page.xpath("//select[@name='county']/option")) == 59
    assert (
        submit(client, url, county="san bernardino county", mailing_state="Calif.").status_code
        == 302
    )
    assert rows.get().county == "San Bernardino"


def test_a_bad_value_that_is_stored_is_pointed_out_and_loses_nothing(details):
    client, url, rows = details
    stored = {"contact_phone": "abc", "zip_code": "9", "county": "Nowhere"}
    rows.update(**stored)
    assert client.get(url).text.count("does not look right") == 3
    assert submit(client, url, city="Newtown").status_code == 302
    assert rows.filter(**stored, city="Newtown").exists()


def test_the_people_on_form_x_need_real_phones(report, signer):
    page = submit(client_for(signer), f"/reports/{report.pk}/people/", signer_phone="abc")
    assert list(errors_of(page)) == ["signer_phone"]


def test_stored_counties_are_respelled(report):
    for rows in (Facility.objects, FacilityDetails.objects):
        rows.update(county=" riverside COUNTY")
    import_module("facilities.migrations.0005_one_spelling_of_a_county").respell(apps, None)
    assert Facility.objects.get().county == FacilityDetails.objects.get().county == "Riverside"


@pytest.mark.parametrize(
    "bad",
    [
        {"phone": "abc"},
        {"payment_url": "javascript:alert(1)"},
        {"payment_url": "ftp://example.com/"},
        {"permit_swine": "0"},
        {"permit_swine": "2.5"},
        {"permit_swine": "1.000"},
    ],
)
def test_the_agencys_page_checks_its_fields(administrator, bad):
    assert set(errors_of(submit(client_for(administrator), AGENCY, name="A", **bad))) == set(bad)


def test_a_post_without_the_newer_settings_leaves_them_alone(administrator):
    client = client_for(administrator)
    typed = {
        "payment_url": "pay.example.com",
        "refunds_need_administrator": "True",
        "ozone_nonattainment": "False",
        "permit_chickens": "400,000",
    }
    submit(client, AGENCY, name="First", **typed)
    submit(client, AGENCY, name="Second", **dict.fromkeys(typed))
    assert Agency.objects.values_list("name", *typed).get() == (
        "Second",
        "https://pay.example.com",
        True,
        False,
        400_000,
    )
