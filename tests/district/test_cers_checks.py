from urllib.parse import unquote

import pytest
from django.urls import reverse
from lxml import etree, html

from emissions.models import FacilityDetails
from facilities.models import Facility
from forms_reports.filing.audits import issue_assessment
from tests.support.browser import audit, sign_in
from tests.support.filing import accept, filing_of, sign
from tests.support.forms import submit
from tests.support.full_report import STACK
from tests.support.people import client_for

PAGE = "/district/exports/2006-07/cers/"


def test_staff_see_what_epa_would_reject_and_mend_it(accepted_report, reviewer):
    staff = client_for(reviewer)
    assert "It has no latitude and longitude." in staff.get(PAGE, {"page": "9"}).text
    listed = staff.get(PAGE, {"export": "csv"}).getvalue().decode()
    assert "999001,Example Dairy,EPA would reject,the facility,It has no latitude" in listed

    Facility.objects.update(latitude="33.95", longitude="-117.55", city="Not as signed")
    assert "found nothing that EPA would reject" in staff.get(PAGE).text
    assert "EPA takes no document without this" in staff.get(PAGE, {"download": "inventory"}).text
    query = {"download": "inventory", "user_identifier": "me", "program_system_code": "EX"}
    root = etree.fromstring(staff.get(PAGE, query).getvalue())
    assert [value.text for value in root.iter("{*}PropertyValue")] == ["QA", "FacilityInventory"]
    found = [root.findtext(f".//{{*}}{tag}") for tag in ("LatitudeMeasure", "LocalityName")]
    assert found == ["33.950000", "Exampleton"]


def test_the_page_says_how_many_reports_go_out_as_audited(accepted_report, reviewer):
    staff = client_for(reviewer)
    assert "audited report" not in staff.get(PAGE).text
    found = filing_of(accepted_report).statement.report
    herd = found.sources[0].but(processes=(found.sources[0].processes[0].but(throughput=3000),))
    issue_assessment(accepted_report, reviewer, found.but(sources=(herd,)), "Counted")
    assert "For 1 audited report, the district's audit figures go out" in staff.get(PAGE).text


def test_staff_mend_a_wrong_place_and_a_missing_naics_code(dairy_report, signer, reviewer):
    for model in (Facility, FacilityDetails):
        model.objects.update(naics="", latitude="33.95", longitude="117.55")
    sign(dairy_report, signer)
    accept(dairy_report, reviewer)
    staff, url = client_for(reviewer), f"/facilities/{dairy_report.facility_id}/edit/"
    assert all(words in staff.get(PAGE).text for words in ("minus sign", "no six-digit NAICS"))

    assert submit(staff, url, naics="112120").status_code == 302
    assert "minus sign" in submit(staff, url, longitude="117.5").text
    assert "one number in decimal degrees" in submit(staff, url, latitude="33.9, -117.5").text
    submit(staff, url, longitude="-117.55")
    assert "found nothing that EPA would reject" in staff.get(PAGE).text


def test_a_farm_is_told_of_a_wrong_place_as_it_types(dairy_report, signer):
    url = reverse("emissions:details", args=[dairy_report.pk])
    errors = submit(client_for(signer), url, latitude="0", longitude="117.5").context["form"].errors
    assert set(errors) == {"latitude", "longitude"}


def test_the_short_path_asks_for_what_epa_needs(equipment_report, signer):
    farm, url = client_for(signer), reverse("emissions:equipment", args=[equipment_report.pk])
    for text, mended in (
        ("where its emissions come out", {"release_point": STACK}),
        ("its size (design capacity)", {"capacity": 100, "capacity_unit": "hp"}),
    ):
        link = html.fromstring(farm.get(url).text).xpath("//a[.=$text]/@href", text=text)[0]
        assert url in unquote(link)
        assert farm.get(link).status_code == 200
        equipment_report.sources.update(**mended)
        assert text not in farm.get(url).text
    assert "EPA asks" not in farm.get(url).text


def test_a_farm_adds_changes_and_removes_a_release_point(equipment_report, signer):
    farm, url = (
        client_for(signer),
        reverse("emissions:release_point", args=[equipment_report.pk, 2]),
    )
    source = equipment_report.sources.filter(number=2)
    assert "A stack needs this." in farm.post(url, STACK | {"flow_acfm": ""}).text
    assert "Choose where" in farm.post(url, STACK | {"kind": ""}).text
    assert "12 ft high" in farm.post(url, STACK, follow=True).text
    assert source.get().release_point == STACK
    seen = farm.get(url).context["form"]["seen"].initial
    farm.post(url, STACK | {"kind": "", "seen": seen})
    assert source.get().release_point is None
    farm.post(url, STACK)
    sign(equipment_report, signer)
    assert filing_of(equipment_report).statement.report.sources[1].release_point.height_ft == 12
    form = farm.get(reverse("forms_reports:form", args=[equipment_report.pk, "ES"]))
    assert "Release point: Stack that points up, with a rain cap" in form.text


@pytest.mark.browser
def test_the_pages_can_be_read(page, equipment_report, signer, reviewer):
    sign_in(page, signer)
    page.goto(reverse("emissions:source", args=[equipment_report.pk, 2]))
    page.get_by_role("link", name="Add the release point").click()
    audit(page, "release-point")
    sign(equipment_report, signer)
    accept(equipment_report, reviewer)
    page.context.clear_cookies()
    sign_in(page, reviewer)
    page.goto("/district/exports/2025/cers/")
    audit(page, "cers-checks")
