from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from district.integrity.reported_herds import reported_herd_faults
from facilities.models import LogEntry, Role
from forms_reports.filing.amending import start_amendment
from herds.core import HerdClass
from herds.models import BoardCount
from inventory.core.inputs import InventoryData
from inventory.core.method import shipped_method
from inventory.demo import create_2023_inventory
from inventory.models import Inventory, ReportedHerd
from inventory.reported import accepted_herds, full_study
from inventory.urls import urlpatterns
from tests.support.files import pdf_text
from tests.support.filing import accept, amend, set_throughput, sign
from tests.support.people import client_for, make_facility, make_user
from tests.support.reports import data_with, process, store_report

HERDS = (
    b"Facility name,Place ID,County,Milking cows\n"
    b"=First <b>Dairy</b>,900001,Riverside,1000\n"
    b"Second Dairy,900002,{{ 7|add:1 }} <i>,500\n"
)


@pytest.fixture
def inventory(reviewer):
    return create_2023_inventory(reviewer)


@pytest.fixture
def staff(reviewer):
    return client_for(reviewer)


@pytest.fixture
def send(staff, inventory):
    """Posts one of the inventory's forms, as if it had just been opened."""

    def post(name, *args, query="", **fields):
        sent = {"revision": fresh(inventory).revision, **fields}
        return staff.post(url(name, inventory, *args) + query, sent)

    return post


def url(name, inventory, *args):
    return reverse(f"inventory:{name}", args=[inventory.pk, *args])


def fresh(inventory):
    return Inventory.objects.get(pk=inventory.pk)


def head(inventory, category="dairy"):
    return fresh(inventory).study.categories[category].region.head


def upload(send, content=HERDS, categories="dairy"):
    return send("herd_file", file=SimpleUploadedFile("herds.csv", content), categories=categories)


def draft_report(number, cows):
    facility = make_facility(f"Dairy {number}", f"99910{number}", place_id=f"90000{number}")
    signer = make_user(f"signer{number}", facility, Role.SIGNER)
    cattle = process("58a", cows, disposal={"none": 100})
    return store_report(facility, data_with(cattle, year="2023")), signer


def accepted(number, cows, reviewer):
    report, signer = draft_report(number, cows)
    sign(report, signer)
    accept(report, reviewer)
    return report, signer


def test_the_demo_inventory_is_made_once(inventory, reviewer):
    assert create_2023_inventory(reviewer) == inventory
    assert head(inventory) == 79750


def test_every_page_is_for_staff_alone(inventory, signer):
    farmer, values = client_for(signer), {"pk": inventory.pk, "category": "dairy", "kind": "xlsx"}
    for route in urlpatterns:
        kwargs = {name: values[name] for name in route.pattern.converters}
        address = reverse(f"inventory:{route.name}", kwargs=kwargs)
        assert (farmer.get(address).status_code, farmer.post(address).status_code) == (403, 403)


def test_junk_addresses_are_not_found(staff, inventory):
    for tail in ("counts/goats/", "factors/goats/", "export/doc/", "leave-out/?farm=%00"):
        assert staff.get(url("results", inventory) + tail).status_code == 404


def test_one_year_has_one_inventory_of_a_name(staff, inventory):
    page = staff.post(reverse("inventory:create"), {"year": "2023"})
    assert "2023 already has an inventory of this name" in page.text
    assert Inventory.objects.count() == 1


def test_typed_counts_by_county_can_be_exported(send, staff, inventory):
    refusal = staff.get(url("export", inventory, "ff10"), follow=True)
    assert "Dairy cattle: 79,750 head have no county" in refusal.text
    send("counts", "dairy", milking_cows_2="1,000", source="Example survey")
    send("counts", "layers", layers_5="2000", other_county="Kern", source="Example survey")
    assert "Kern, whose FIPS code is not set" in staff.get(url("results", inventory)).text
    send("details", year="2023", fips_0="06029")
    ff10 = staff.get(url("export", inventory, "ff10")).text
    assert "US,06065,,,,2805018000,,NH3,27.380000," in ff10
    assert "US,06029,,,,2805007100,,NH3,0.192000," in ff10


def test_bad_counts_come_back_as_typed(send, inventory):
    page = send("counts", "dairy", calves_0="many", heifers_5="12", source="").text
    for expected in ('value="many"', "Enter a number", "Name the county", "id_source_error"):
        assert expected in page
    assert head(inventory) == 79750


def test_a_changed_factor_needs_a_source_and_prints_it(send, staff, inventory):
    assert "Say where the changed" in send("factors", "dairy", weighted_VOC="9.70").text
    assert "more than 1." in send("factors", "dairy", control_VOC="63", factor_source="x").text
    send("factors", "dairy", weighted_VOC="9.70", factor_source="Table 2")
    assert "VOC weighted factor 9.7. Source: Table 2." in staff.get(url("inputs", inventory)).text
    assert "differ from" not in staff.get(url("results", inventory)).text


def test_a_stale_form_overwrites_nothing_and_a_second_click_is_harmless(send, inventory):
    first = {"revision": inventory.revision, "swine_2": "10", "source": "First"}
    assert [send("counts", "swine", **first).status_code for _ in range(2)] == [302, 302]
    page = send("counts", "swine", **{**first, "swine_2": "20"})
    assert "changed after you opened" in page.text
    assert page.context["form"]["revision"].value() in (2, "2")
    assert head(inventory, "swine") == 10
    assert "changed after you opened" in send("finalize", revision=1).text
    assert not fresh(inventory).is_final


def test_a_farm_stays_left_out_until_it_is_put_back(send, staff, inventory):
    upload(send)
    farm = "?farm=place:900001"
    assert "id_reason_error" in send("leave_out", query=farm, reason="\x01").text
    for _ in range(2):
        send("leave_out", query=farm, reason="Closed <in> March")
    upload(send)
    assert head(inventory) == 500
    assert LogEntry.objects.filter(text__startswith="Left ", internal=True).count() == 1
    printed = pdf_text(staff.get(url("export", inventory, "pdf")).content)
    assert "=First <b>Dairy</b> (900001) Closed <in> March" in printed
    send("leave_out", query=farm)
    assert head(inventory) == 1500


def test_a_files_text_stays_text(send, staff, inventory):
    upload(send)
    assert "'=First" in staff.get(url("inputs", inventory) + "?export=csv").getvalue().decode()
    assert "<b>Dairy" not in staff.get(url("inputs", inventory)).text
    legend = "<legend>&#123;&#123; 7|add:1 }} &lt;i&gt;</legend>"
    assert legend in staff.get(url("counts", inventory, "dairy")).text.lower()


def test_a_file_that_cannot_be_used_changes_nothing(send, inventory):
    assert "id_file_error" in upload(send, b"\x00\x01 junk").text
    assert "no counts of swine" in upload(send, categories=["dairy", "swine"]).text
    assert fresh(inventory).inputs == inventory.inputs


def test_only_each_latest_accepted_version_counts(send, inventory, reviewer):
    assert "has been accepted yet" in send("reports", categories="dairy").text
    draft_report(1, 1)
    sign(*draft_report(2, 10))
    report, signer = accepted(3, 100, reviewer)
    start_amendment(report, signer, "Recount")
    set_throughput(report, signer, 999)
    amend(*accepted(4, 1000, reviewer), throughput=9999)
    report, signer = accepted(5, 99999, reviewer)
    amend(report, signer, throughput=10000)
    accept(report, reviewer)
    send("reports", categories="dairy")
    assert head(inventory) == 11100
    with CaptureQueriesContext(connection) as queries:
        assert len(accepted_herds(2023)) == 3
    assert len(queries) == 1


def test_the_gap_names_the_farms_that_did_not_file(send, staff, inventory, reviewer):
    report, _ = accepted(1, 900, reviewer)
    silent = make_facility("Silent Dairy", "999200")
    BoardCount.of(silent, report.year, {HerdClass.MILKING_COWS: Decimal(100)}).save()
    assert "Silent Dairy (999200)" in staff.get(url("reported", inventory)).text
    upload(send)
    dairy = full_study(fresh(inventory)).gaps["dairy"]
    assert dairy.not_filed == ("Second Dairy (900002)",)
    assert dairy.gaps["NH3"].reported == Decimal("33.30")


def test_the_reports_tab_reads_each_record_once_and_is_never_stale(staff, inventory, reviewer):
    def look():
        with CaptureQueriesContext(connection) as queries:
            page = staff.get(url("reported", inventory))
        assert page.context["study"].gaps == full_study(fresh(inventory)).gaps
        return page.text, " ".join(query["sql"] for query in queries)

    report, signer = accepted(1, 900, reviewer)
    silent = make_facility("Silent Dairy", "999200")
    BoardCount.of(silent, report.year, {HerdClass.MILKING_COWS: Decimal(100)}).save()
    assert "copyofrecord" in look()[1]
    assert "reportedherd" not in look()[1]
    silent.name = "Quiet Dairy"
    silent.save()
    page, queries = look()
    assert "Quiet Dairy" in page
    assert "copyofrecord" not in queries
    amend(report, signer, throughput=1234)
    accept(report, reviewer)
    assert "1,234 head in accepted reports" in look()[0]

    assert list(reported_herd_faults()) == []
    first, second = ReportedHerd.objects.order_by("pk")
    ReportedHerd.objects.filter(pk=second.pk).update(summary=first.summary)
    (fault,) = reported_herd_faults()
    assert "version 2" in fault


def test_a_finalized_inventory_is_frozen(send, staff, inventory, reviewer, monkeypatch):
    accepted(1, 900, reviewer)
    upload(send)
    assert [send("finalize").status_code for _ in range(2)] == [302, 302]
    frozen = full_study(fresh(inventory))
    assert frozen.gaps["dairy"].reports == 1

    accepted(2, 500, reviewer)
    monkeypatch.setitem(shipped_method().categories["dairy"].control_factors, "NH3", Decimal(1))
    attempts = [
        send("counts", "swine", swine_0="1", source="x"),
        send("factors", "dairy", control_PM="0.5", factor_source="x"),
        send("details", year="2024"),
        send("reports", categories="dairy"),
        send("leave_out", query="?farm=place:900001", reason="x"),
        send("delete"),
        upload(send),
    ]
    assert all("is finalized, so it cannot be changed" in page.text for page in attempts)
    assert full_study(fresh(inventory)) == frozen
    assert staff.get(url("counts", inventory, "dairy")).status_code == 302


def test_a_copy_can_be_compared_with_its_original_and_deleted(send, staff, inventory):
    send("finalize")
    send("copy", year="2024", earlier=inventory.pk)
    copy = Inventory.objects.get(year=2024)
    assert (
        copy.study.earlier.tons_per_day["dairy"]
        == copy.study.categories["dairy"].region.tons_per_day
    )
    assert "2023 livestock inventory" in staff.get(url("earlier", copy)).text
    assert InventoryData.read(staff.get(url("export", copy, "json")).content) == copy.data
    staff.post(url("delete", copy))
    assert list(Inventory.objects.all()) == [inventory]
