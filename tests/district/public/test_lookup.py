import csv
import io
from datetime import date, timedelta
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.forms import model_to_dict
from lxml import html
from openpyxl import load_workbook

from aer.rate_limits import count_attempt
from district.integrity.public_records import public_record_faults
from district.public.views import DOWNLOADS
from district.register.merges import merge_facilities
from district.register.sales import record_sale
from emissions.models import FacilityDetails
from facilities.models import Facility, Membership, Role
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.audits import issue_assessment
from forms_reports.filing.reopening import reopen_report
from forms_reports.filing.reversals import reverse_adjustment
from forms_reports.models import PublicRecord
from tests.support.browser import audit
from tests.support.filing import accept, filing_of, set_throughput, sign
from tests.support.people import PROFILE, client_for, make_facility
from tests.support.reports import data_with, process, store_report


@pytest.fixture
def file_for(signer, reviewer):
    """Files so many milking cows. A thousand emit 6.40 tons of VOC."""

    def file(facility, cows=1000, year="2025", accepted=True):
        Membership.objects.get_or_create(facility=facility, user=signer, role=Role.SIGNER)
        report = store_report(facility, data_with(process("58a", cows), year=year))
        sign(report, signer)
        if accepted:
            accept(report, reviewer)
        return report

    return file


def rows(client, url="/public/", **query):
    table = html.fromstring(client.get(url, query).content).xpath("//tbody/tr | //tfoot/tr")
    return [[" ".join(cell.text_content().split()) for cell in row] for row in table]


def names(client, **query):
    page = html.fromstring(client.get("/public/", query).content)
    return page.xpath("//tbody//a/text()")


def published(client):
    """The name, VOC and origin of each row of the whole table."""
    table = csv.DictReader(io.StringIO(client.get("/public/emissions.csv").content.decode()))
    return [(r["Facility"], r["Organic gases (VOC), tons"], r["Figures from"]) for r in table]


def test_it_is_off_until_an_administrator_turns_it_on(client, facility, file_for, administrator):
    file_for(facility)
    paths = ("", "counties/", "emissions.csv", "emissions.xlsx", f"facilities/{facility.pk}/")
    staff = client_for(administrator)
    for answer, status in (("False", 404), ("True", 200), ("False", 404)):
        shown = staff.get("/district/agency/").context["form"].initial["shown"]
        staff.post("/district/agency/", {"name": "A", "shown": shown, "public_lookup": answer})
        assert {client.get(f"/public/{path}").status_code for path in paths} == {status}
        assert (b"/public/" in client.get("/accounts/login/").content) == (status == 200)


def test_search_and_county_totals(client, lookup, facility, file_for):
    pena = make_facility("Peña & O’Brien", "7", city="Chino", county="san bernardino")
    file_for(facility)
    file_for(facility, 500, "2024")
    file_for(pena, 2000)
    file_for(waiting := make_facility("Waiting Farm", "8"), accepted=False)

    assert names(client) == ["Example Dairy", "Example Dairy", pena.name]
    for query in ({"name": "obrien PENA"}, {"name": "7"}, {"city": "chi"}):
        assert names(client, **query) == [pena.name]
    for written in (f"{pena.name} (7)", "ID 7"):
        assert names(client, name=written) == [pena.name]
    assert names(client, county="SAN BERNARDINO CO.") == [pena.name]
    assert names(client, year="2025", order="VOC") == [pena.name, "Example Dairy"]
    assert rows(client, year="2024")[0][1:] == ["2024", "3.20", "18.50", "0.89"]
    for nothing in ({"name": "%"}, {"name": "waiting"}, {"name": "8"}, {"year": "1999"}):
        assert names(client, **nothing) == []
    assert all(len(names(client, page=page)) == 3 for page in ("0", "x", "2", "9" * 30))
    assert client.get("/public/", {"name": "\0", "county": "\0"}).status_code == 200
    assert client.get(f"/public/facilities/{waiting.pk}/").status_code == 404
    assert rows(client, "/public/counties/") == [
        ["Riverside", "1", "6.40", "37.00", "1.78"],
        ["San Bernardino", "1", "12.80", "74.00", "3.56"],
        ["Every county", "2", "19.20", "111.00", "5.34"],
    ]
    sheet = load_workbook(io.BytesIO(client.get("/public/emissions.xlsx?year=2024").content)).active
    (row,) = sheet.iter_rows(min_row=2, values_only=True)
    assert row[:5] == ("2024", "999001", "Example Dairy", "Exampleton", "Riverside")
    assert row[6:10] == (3.2, 18.5, 0.89, None)


def test_only_what_the_district_accepted_or_found_is_shown(
    client, lookup, facility, file_for, signer, reviewer, administrator
):
    report = file_for(facility)
    as_accepted = [("Example Dairy", "6.40", "Facility's report")]
    start_amendment(report, signer, "Recounted")
    set_throughput(report, signer, 2000)
    FacilityDetails.objects.update(name="New Name")
    Facility.objects.update(name="New Name")
    sign(report, signer)
    assert published(client) == as_accepted

    found = filing_of(report).statement.report
    herd = found.sources[0].but(processes=(found.sources[0].processes[0].but(throughput=3000),))
    audited = issue_assessment(report, reviewer, found.but(sources=(herd,)), "Counted")
    assert published(client) == [("Example Dairy", "19.20", "District audit")]
    assert_the_migration_gives_the_same()
    reverse_adjustment(audited, administrator, "Miscounted")
    assert published(client) == as_accepted

    accept(report, reviewer)
    reopen_report(report, administrator, "Sign again")
    set_throughput(report, signer, 1)
    assert published(client) == [("New Name", "12.80", "Facility's report")]
    assert list(public_record_faults()) == []
    PublicRecord.objects.update(voc_tons=Decimal(1))
    assert "has voc_tons 1.00, but its accepted figures give 12.80" in next(public_record_faults())


def assert_the_migration_gives_the_same():
    before = model_to_dict(PublicRecord.objects.get(), exclude=["id"])
    PublicRecord.objects.all().delete()
    import_module("forms_reports.migrations.0006_fill_public_records").fill(apps, None)
    assert model_to_dict(PublicRecord.objects.get(), exclude=["id"]) == before


def test_a_farm_is_one_farm_across_sales_and_merges(
    client, lookup, facility, file_for, administrator
):
    duplicate = make_facility("Dairy Twice", "5")
    file_for(duplicate, 100, "2023")
    file_for(duplicate, 9000, "2024")
    kept = file_for(facility, 1000, "2024")
    assert len(published(client)) == 3
    merge_facilities(facility, duplicate, "Entered twice", keep=[kept.pk], by=administrator)
    assert len(published(client)) == 2
    assert rows(client, "/public/counties/")[0][:3] == ["Riverside", "1", "6.40"]
    details = {"name": "Bought Dairy", "owner": "Buyer"}
    record_sale(facility, date(2025, 6, 1), details, "Sold", by=administrator)
    buyer = Facility.objects.get(bought_from=facility)
    assert "Bought" not in client.get(f"/public/facilities/{buyer.pk}/").text

    Facility.objects.filter(pk=buyer.pk).update(**PROFILE)
    buyer.refresh_from_db()
    file_for(buyer, 300)
    assert len(names(client, name="999001")) == 3
    for entry in (duplicate, facility, buyer):
        assert [row[:2] for row in rows(client, f"/public/facilities/{entry.pk}/")] == [
            ["2025", "1.92"],
            ["2024 as Example Dairy", "6.40"],
            ["2023 as Dairy Twice", "0.64"],
        ]
    chart = client.get(f"/public/facilities/{buyer.pk}/").context["charts"][0]
    assert [bars[0].text for bars in chart.groups.values()] == ["0.64", "6.40", "1.92"]
    assert list(public_record_faults()) == []


def test_files_are_made_once_one_at_a_time_and_not_without_end(client, lookup, facility, file_for):
    file_for(facility)
    made = client.get("/public/emissions.xlsx").content
    count_attempt("make a public file", "anyone", limit=1, per=timedelta(minutes=1))
    assert client.get("/public/emissions.csv").status_code == 429
    assert client.get("/public/emissions.xlsx?name=other&sort=1").content == made
    statuses = [client.get("/public/emissions.xlsx").status_code for _ in range(DOWNLOADS)]
    assert (statuses[0], statuses[-1]) == (200, 429)
    assert client.get("/public/").status_code == 200


@pytest.mark.browser
def test_a_neighbor_finds_a_farm(page, lookup, equipment_report, file_for, signer, reviewer):
    sign(equipment_report, signer)
    accept(equipment_report, reviewer)
    file_for(equipment_report.facility, 800, "2024")
    file_for(make_facility("Other Farm", "7", city="Chino", county="San Bernardino"))
    page.goto("/public/")
    page.get_by_label("City").fill("exampleton")
    page.get_by_role("button", name="Search").click()
    audit(page, "public-search")
    page.get_by_role("link", name="Example Dairy").first.click()
    audit(page, "public-facility")
    page.get_by_role("link", name="County totals").click()
    audit(page, "public-counties")
