import io

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from emissions.models import Report
from facilities.jobs import run_waiting_jobs
from facilities.models import Facility, Membership
from herds.models import BoardCount, Upload
from tests.herds.sheets import TABLE, imported, outcomes, post, send, uploaded
from tests.support.people import client_for, make_facility

LOOKALIKE = [
    ["Place ID", "Name", "Address", "Heifers"],
    [900001, "EXAMPLE DAIRY LLC", "1 Example Rd", 5],
    [900002, "<b>Unheard Of</b>", "7 Far Lane", 6],
]


@pytest.fixture
def staff(reviewer):
    return client_for(reviewer)


def choices(upload):
    return list(upload.rows.values_list("choice", "facility"))


def test_the_preview_suggests_and_saves_nothing(staff, facility):
    page = send(staff, LOOKALIKE).text
    assert "Link to Example Dairy (999001)" in page
    assert "&lt;b&gt;Unheard Of" in page
    assert list(Facility.objects.values_list("place_id", flat=True)) == [""]
    assert not Report.objects.exists()


def test_linking_all_gives_the_facility_its_place_id_and_leaves_out_the_rest(staff, facility):
    upload = uploaded(staff, LOOKALIKE)
    page = post(staff, "choose_for_all", upload.pk, choice="link").text
    assert "The 1 with no match will be left out" in page
    post(staff, "start", upload.pk)
    run_waiting_jobs()
    assert Facility.objects.get().place_id == "900001"
    assert outcomes(upload) == ["started", "left_out"]
    assert "Draft started (1)" in staff.get(upload.get_absolute_url()).text


def test_choosing_row_by_row(staff, facility):
    upload = uploaded(staff, LOOKALIKE)
    found = staff.get(reverse("herds:row", args=[upload.pk, 2]), {"q": "999001"})
    assert found.context["facilities"] == [facility]
    post(staff, "row", upload.pk, 2, facility=facility.pk)
    assert "already has a row" in post(staff, "row", upload.pk, 1, facility=facility.pk).text
    post(staff, "row", upload.pk, 1, choice="create")
    assert choices(upload) == [("create", None), ("linked", facility.pk)]
    post(staff, "row", upload.pk, 2, choice="skip")
    post(staff, "row", upload.pk, 1, choice="open")
    assert choices(upload) == [("open", None), ("skip", None)]


def test_a_facility_with_another_place_id_cannot_be_linked(staff):
    other = make_facility(place_id="777777")
    upload = uploaded(staff, LOOKALIKE)
    assert "has another ID" in post(staff, "row", upload.pk, 1, facility=other.pk).text


def test_an_unknown_column_must_be_answered(staff):
    response = send(staff, [["Name", "Heifers", "Springers"], ["A", 10, 5]])
    upload, form = response.context["upload"], response.context["form"]
    assert [field.label for field in form.questions] == ["Springers"]
    answers = {field.name: field.value() or "" for field in form}
    assert "Say what this column holds" in post(staff, "columns", upload.pk, **answers).text
    preview = post(staff, "columns", upload.pk, **answers | {"column_2": "heifers"})
    assert preview.context["totals"] == [("Heifers", 15)]


def test_an_unknown_class_can_be_answered(staff):
    response = send(staff, [["Name", "Class", "Head"], ["A", "Springers", 5]])
    answers = {field.name: field.value() or "heifers" for field in response.context["form"]}
    preview = post(staff, "columns", response.context["upload"].pk, **answers)
    assert preview.context["totals"] == [("Heifers", 5)]


def test_the_year_comes_from_the_file_unless_one_is_chosen(staff):
    rows = [["Name", "Year", "Heifers"], ["A", 2023, 5]]
    assert uploaded(staff, rows, year="").year_id == "2023"
    assert "no counts for 2025, only for 2023" in send(staff, rows).text
    assert "1999, which is not a reporting year" in send(staff, [rows[0], ["A", 1999, 5]], "").text


def test_bad_cells_are_all_listed_and_nothing_can_be_imported(staff):
    response = send(staff, [["Name", "Heifers"], ["A", "x"], ["B", 5], ["C", "-1"]])
    assert "Row 2, column B" in response.text
    assert "Row 4, column B" in response.text
    upload = response.context["upload"]
    listed = staff.get(reverse("herds:remarks", args=[upload.pk]))
    assert listed.getvalue().count(b"Problem,") == 2
    post(staff, "start", upload.pk)
    assert (Upload.objects.get().stage, upload.rows.count()) == ("problems", 0)


def test_what_is_no_table_is_refused_at_the_field(staff):
    assert "is a PDF" in send(staff, b"%PDF-1.7").context["form"].errors["file"][0]
    assert not Upload.objects.exists()


def test_junk_and_stale_requests(staff):
    upload = uploaded(staff, TABLE)
    junk = {"page": "x", "show": "\x00", "sort": "nothing", "q": "\x00"}
    assert staff.get(upload.get_absolute_url(), junk).status_code == 200
    assert staff.get(reverse("herds:row", args=[upload.pk, 1]), junk).status_code == 200
    assert staff.get(reverse("herds:row", args=[upload.pk, 10**30])).status_code == 404
    assert "not one of the choices" in post(staff, "row", upload.pk, 1, facility=10**30).text
    assert post(staff, "start", upload.pk).status_code == 409
    done = imported(staff, TABLE)
    assert "has moved on" in post(staff, "row", done.pk, 1, choice="skip").text
    assert post(staff, "discard", done.pk).status_code == 409
    post(staff, "discard", upload.pk)
    assert list(Upload.objects.all()) == [done]


def test_the_preview_is_paged_downloads_and_takes_no_more_queries_for_more_rows(staff):
    def queries(farms):
        for number in range(farms):
            Facility.objects.get_or_create(name=f"Farm {number}")
        rows = [LOOKALIKE[0], *([n + 1, f"Farm {n}", "", 5] for n in range(farms))]
        url = uploaded(staff, rows).get_absolute_url()
        with CaptureQueriesContext(connection) as captured:
            page = staff.get(url).text
        return len(captured), page, url

    few, (many, page, url) = queries(2)[0], queries(60)
    assert few == many
    assert page.count("Link to Farm") == 25
    lines = staff.get(url, {"export": "csv"}).getvalue().decode().splitlines()
    assert (len(lines), lines[1]) == (61, "1,Farm 0,No match,Will be left out,5")


def test_a_farm_fills_in_the_template(preparer, facility, neighbor):
    client = client_for(preparer)
    workbook = openpyxl.load_workbook(io.BytesIO(client.get(reverse("herds:template")).content))
    herds, equipment = workbook
    assert [cell.value for cell in herds["C"][3:]] == ["Example Dairy"]
    herds["G4"] = 900
    for column, value in zip("CDEFG", ["Pump", "Engine", "Diesel", 2, "1000 gallons"], strict=True):
        equipment[f"{column}4"] = value
    workbook.save(file := io.BytesIO())
    assert imported(client, file.getvalue()).warnings == []
    report = Report.objects.get()
    assert (report.origin, report.fuels) == ("file", ["diesel"])
    assert [source.name for source in report.sources.all()] == ["Livestock", "Pump"]
    assert not BoardCount.objects.exists()


def test_a_farm_learns_nothing_of_others_and_cannot_reach_them(preparer, neighbor):
    client, other = client_for(preparer), Facility.objects.get(name="Other Farm")
    response = send(client, [["Facility ID", "Heifers"], [999002, 5], [555555, 5]])
    upload = response.context["upload"]
    assert "Other Farm" not in response.text
    search = client.get(reverse("herds:row", args=[upload.pk, 1]), {"q": "999002"})
    assert search.context["facilities"] == []
    post(client, "row", upload.pk, 1, facility=other.pk)
    post(client, "row", upload.pk, 1, choice="create")
    assert post(client, "choose_for_all", upload.pk, choice="create").status_code == 409
    assert choices(upload) == [("open", None), ("open", None)]


def test_a_farms_file_never_sets_an_id_and_stops_with_its_access(preparer, facility):
    client = client_for(preparer)
    rows = [["Facility ID", "Place ID", "Heifers"], [999001, 900001, 5]]
    imported(client, rows)
    assert Facility.objects.get().place_id == ""
    upload = uploaded(client, rows, year="2024")
    post(client, "start", upload.pk)
    Membership.objects.all().delete()
    run_waiting_jobs()
    assert outcomes(upload) == ["left_out"]


def test_an_upload_is_private(preparer, signer, staff):
    own, districts = uploaded(client_for(preparer), TABLE), uploaded(staff, TABLE)
    for client, upload in (
        (client_for(signer), own),
        (staff, own),
        (client_for(signer), districts),
    ):
        for name in (
            "preview",
            "columns",
            "sheet",
            "remarks",
            "choose_for_all",
            "start",
            "discard",
        ):
            assert post(client, name, upload.pk).status_code == 404
        assert post(client, "row", upload.pk, 1).status_code == 404


def test_a_viewer_cannot_upload(viewer):
    assert "preparer or signer can import" in send(client_for(viewer), TABLE).text
    assert not Upload.objects.exists()


@pytest.mark.parametrize(("name", "is_crossed"), [("Other Farm", True), ("Renamed Dairy", False)])
def test_one_farms_id_under_anothers_name_is_pointed_out(facility, reviewer, name, is_crossed):
    make_facility("Other Farm", "999002")
    client = client_for(reviewer)
    upload = uploaded(client, [["Facility ID", "Name", "Heifers"], ["999001", name, 90]])
    warning = "the name of Other Farm but the ID of Example Dairy"
    assert (warning in client.get(upload.get_absolute_url()).text) is is_crossed
