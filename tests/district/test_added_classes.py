"""A class of animal is added by an edition alone, and goes everywhere that the others go."""

import copy
import io
import json
import pickle
from decimal import Decimal

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse
from lxml import html

from aer.core.errors import BadInput
from district.core.factors import read_edition
from district.integrity import all_faults
from district.models import EditionDraft
from emissions.core.editions import Edition, shipped_edition
from emissions.core.terms import AnimalClass
from emissions.models import Report, ReportingYear
from emissions.reading import report_data
from herds.core import HerdClass
from herds.core.water_board import is_over_threshold
from herds.models import BoardCount
from inventory.core.inputs import InventoryData
from inventory.models import Inventory
from tests.herds import sheets
from tests.support.added_classes import activity_for, document, use_wider_edition
from tests.support.api import Caller, faults
from tests.support.files import pdf_text
from tests.support.filing import accept, fresh, sign
from tests.support.forms import errors_of, submit
from tests.support.people import client_for
from tests.support.reports import data_with, process, store_report

CITED = {"source": "Invented for a test", "standing": "provisional"}


@pytest.fixture
def draft(admin, send):
    send(admin.get("/district/editions/new/"), name="2027 guideline", key="2027")
    return EditionDraft.objects.get().get_absolute_url()


@pytest.fixture
def wider(db):
    use_wider_edition()


def page(report, name, *args):
    return reverse(name, args=[report.pk, *args])


def printed(*args):
    call_command(*args, "--json", stdout=(out := io.StringIO()))
    return json.loads(out.getvalue())


def test_sheep_go_from_a_new_edition_to_the_inventory(
    admin, send, draft, facility, signer, reviewer, tmp_path
):
    codes = {"cers_material": "999", "nonpoint_scc": "2899999999"}
    factors = send(admin.get(f"{draft}new-class/"), key="Sheep", headings="Ewes\r\nOvejas", **codes)
    assert "No activity counts sheep" in admin.get(f"{draft}preview/").text
    typed = {"pollutant_1": "VOC", "value_1": "2", "pollutant_2": "NH3", "value_2": "10"}
    assert "Counted under Sheep" in send(factors, **typed, **CITED, scc="39999999").text
    assert "is published" in send(admin.get(f"{draft}preview/"), years="2025").text

    staff, farmer = client_for(reviewer), client_for(signer)
    rows = [["Facility ID", "Name", "Milking cows", "Ewes"], [999001, "Example Dairy", 100, 4000]]
    upload = sheets.imported(staff, rows)
    assert upload.totals == {"milking_cows": "100", "sheep": "4000"}
    count = BoardCount.objects.get()
    assert (count.head["sheep"], count.over_threshold) == (4000, True)

    report = Report.objects.get()
    worksheet = page(report, "emissions:worksheet")
    assert farmer.get(worksheet).context["form"]["sheep"].value() == "4,000"
    submit(farmer, worksheet, sheep="3,650", practice="none", sheep_practice="land_application")
    checked = farmer.get(page(report, "filing:submit")).text
    assert all(words in checked for words in ("Sheep", "3,650", "Manure from sheep"))
    assert "32,302.5" in pdf_text(farmer.get(page(report, "forms_reports:package")).content)
    xml = farmer.get(page(report, "forms_reports:cers")).text
    assert all(end in xml for end in ("MaterialCode>999<", "ClassificationCode>39999999<"))

    caller = Caller(signer)
    assert caller.read("years/2025")["edition"]["added_classes"][0]["key"] == "sheep"
    served = caller.read(f"reports/{report.pk}")
    assert served["results"]["pounds"]["NH3"] == "39702.500000"  # 7,400 + 36,500 × 0.885
    assert caller.post("calculate", served["file"]).json()["pounds"] == served["results"]["pounds"]

    submission = sign(fresh(report), signer)
    assert submission.statement.edition.added_class("sheep")
    assert [(each.animals, each.change) for each in count.differences({"milking_cows": 100})] == [
        ("sheep", -4000)
    ]
    accept(report, reviewer)
    submit(staff, reverse("inventory:create"), year="2025")
    inventory = Inventory.objects.get()
    submit(staff, page(inventory, "inventory:reports"))
    gaps = staff.get(page(inventory, "inventory:reported")).context["study"].gaps
    assert gaps["sheep"].gaps["NH3"].control == Decimal("2.10")
    submit(staff, page(inventory, "inventory:finalize"))
    ReportingYear.objects.update(edition="2022")
    ff10 = staff.get(page(inventory, "inventory:export", "ff10")).text
    assert "2899999999,,NH3,18.250000" in ff10
    (file := tmp_path / "inventory.json").write_bytes(
        staff.get(page(inventory, "inventory:export", "json")).content
    )
    assert printed("inventory", file)["sheep"]["tons_per_day"]["NH3"] == "0.050000000000"
    assert list(all_faults()) == []


def test_an_uploaded_edition_adds_classes_to_its_own_years_only(admin, send, reviewer, facility):
    file = SimpleUploadedFile("edition.json", json.dumps(document()).encode())
    draft = admin.post("/district/editions/upload/", {"file": file, "based_on": "2022"}).url
    send(admin.get(f"{draft}preview/"), years="2025")
    staff = client_for(reviewer)
    for year, totals in (("2025", ["heifers", "goats"]), ("2024", ["heifers"])):
        rows = [["Facility ID", "Year", "Heifers", "Goats"], [999001, year, 5, 40]]
        upload = sheets.uploaded(staff, rows, year="")
        assert (upload.year_id, upload.classes) == (year, totals)
    assert "have no emission factor" in upload.warnings[0]
    blank = openpyxl.load_workbook(io.BytesIO(staff.get(reverse("herds:template")).content))
    assert {"Goats", "Draft horses"} < {cell.value for cell in blank["Herds"][3]}


def test_an_answer_outlives_its_class(wider, reviewer):
    staff, rows = client_for(reviewer), [["Name", "Heifers", "Nannies"], ["Alder", 5, 40]]
    asked = sheets.send(staff, rows)
    (question,) = asked.context["form"].questions
    columns = page(asked.context["upload"], "herds:columns")
    submit(staff, columns, **{question.name: "goats"})
    assert sheets.uploaded(staff, rows).totals["goats"] == "40"
    ReportingYear.objects.update(edition="2022")
    assert [field.label for field in staff.get(columns).context["form"].questions] == ["Nannies"]
    assert sheets.send(staff, rows).context["upload"].stage == "columns"
    assert "Goats" in staff.get(reverse("herds:answers")).text


def test_every_page_of_a_farm_with_only_added_classes(wider, facility, signer):
    report, farmer = store_report(facility, data_with()), client_for(signer)
    worksheet = page(report, "emissions:worksheet")
    assert "Does, bucks and weaned kids." in farmer.get(worksheet).text
    counts = {"turkeys": "50000", "feed": "1000", "draft_horses": "4"}
    submit(farmer, worksheet, **counts, draft_horses_practice="digester", flushed="yes")
    submit(farmer, page(report, "emissions:months", "goats"), month_1="30", month_2="50")
    submit(farmer, page(report, "emissions:manure_evidence", "draft_horses"), destination="Vic")
    data = report_data(fresh(report))
    assert [(p.activity, p.animal_class, p.throughput) for _, p in data.processes()] == [
        ("59b", None, 1000),
        ("draft_horses", "draft_horses", 4),
        ("59a", "turkeys", 50000),
        ("goats", "goats", 40),
    ]
    assert data.manure_evidence["draft_horses"].destination == "Vic"
    checked = farmer.get(page(report, "emissions:validation")).text
    assert "Manure from draft horses" in checked
    assert "no birds" not in checked
    assert "Turkeys" in farmer.get(page(report, "forms_reports:form", "B4")).text
    for address in (page(report, "emissions:manure_evidence", "yaks"), f"{worksheet}yaks/months/"):
        assert farmer.get(address).status_code == 404

    for edition in ("more", "2022"):  # The year may go back to an edition without them.
        ReportingYear.objects.filter(key="2025").update(edition=edition)
        names = ("report", "worksheet", "validation", "processes", "export")
        for name in (*(f"emissions:{name}" for name in names), "forms_reports:compare"):
            assert farmer.get(page(report, name), follow=True).status_code == 200
        for number in range(1, 5):
            address = page(report, "emissions:process", 1, number)
            assert farmer.get(address, follow=True).status_code == 200
        submit(farmer, worksheet)
        assert report_data(fresh(report)).sources == data.sources


def test_a_class_with_no_factor_cannot_be_published(admin, send, draft):
    factors = send(admin.get(f"{draft}new-class/"), key="Sheep")
    assert "No factors" in send(factors, **CITED).text
    preview = admin.get(f"{draft}preview/")
    assert "Sheep has no factors" in preview.text
    assert "Publish the edition" not in preview.text


def test_a_wording_taken_from_another_class_is_shown(admin, send, draft):
    send(admin.get(f"{draft}new-class/"), key="Hogs", headings="Cows\r\nYaks")
    said = "“Hogs” no longer counts as swine; “Cows” no longer counts as milking cows<"
    assert said in admin.get(f"{draft}preview/").text


def test_animals_with_no_default_do_not_excuse_a_farm():
    edition = document()
    edition["activities"][-2]["factors"]["VOC"] = {"value": None}
    head = {HerdClass("goats"): Decimal(1)}
    assert is_over_threshold(head, Edition.checked(edition))
    assert not is_over_threshold(head, Edition.checked(document()))
    assert not is_over_threshold({HerdClass("goats"): Decimal(0)}, Edition.checked(edition))


def test_a_year_goes_back_under_a_draft_that_has_them(wider, admin, send, facility, signer):
    report, farmer = store_report(facility, data_with(process("58a"))), client_for(signer)
    worksheet = page(report, "emissions:worksheet")
    submit(farmer, page(report, "emissions:months", "goats"), month_1="300")
    preview = send(admin.get("/district/years/2025/edit/"), edition="2022", preview="first")
    assert "has no factors for: 1." in preview.text
    ReportingYear.objects.update(edition="2022")

    goats = farmer.get(worksheet).context["form"]["goats"]
    assert (goats.value(), goats.field.widget.attrs["readonly"]) == ("300", False)
    assert "has no factor for this" in goats.help_text
    checked = farmer.get(page(report, "filing:submit")).text
    assert all(words in checked for words in ("cannot be signed", "has no factor for goats"))
    submit(farmer, worksheet, goats="", practice="none")
    assert [p.activity for _, p in report_data(fresh(report)).processes()] == ["58a"]
    assert sign(fresh(report), signer)


def test_a_count_typed_after_its_class_has_gone_is_refused(wider, facility, signer):
    report, farmer = store_report(facility, data_with()), client_for(signer)
    worksheet = page(report, "emissions:worksheet")
    form = html.fromstring(farmer.get(worksheet).content).get_element_by_id("worksheet")
    typed = dict(form.form_values()) | {"calves": "9", "practice": "none"}
    ReportingYear.objects.update(edition="2022")
    refused = farmer.post(worksheet, typed | {"draft_horses": "4"})
    assert "has no factor for draft horses" in refused.text
    assert report_data(fresh(report)).is_blank
    farmer.post(worksheet, typed | {"draft_horses": ""})
    assert not report_data(fresh(report)).is_blank


def test_a_year_goes_back_under_a_signed_report(wider, admin, send, facility, signer, reviewer):
    report = store_report(facility, data_with(process("58a"), process("goats", 4000)))
    sign(report, signer)
    accept(report, reviewer)
    preview = send(admin.get("/district/years/2025/edit/"), edition="2022", preview="first")
    impact = preview.context["by_factors"]
    assert (impact.bills, impact.blocked) == ([], 0)
    assert [filing.pk for filing in impact.unpriced] == [report.pk]
    assert "cannot work out" in preview.text
    ReportingYear.objects.update(edition="2022")

    staff = client_for(reviewer)
    submit(staff, reverse("inventory:create"), year="2025")
    submit(staff, page(Inventory.objects.get(), "inventory:reports"))
    assert Inventory.objects.get().study.categories["goats"].region.pounds["NH3"] == 40_000


def test_a_report_file_is_held_to_the_years_classes(wider, signer):
    def sent(*processes, **fields):
        file = {"format": 1, "year": "2025", "facility": {}, "sources": [{"processes": processes}]}
        return Caller(signer).put(f"facilities/{facility}/reports/2025", file | fields)

    facility = signer.memberships.get().facility_id
    rows = (process("goats", animal_class="yaks"), process(None, animal_class="yaks"))
    assert set(faults(sent(*rows, manure_evidence={"yaks": {}}), 422)) == {
        "sources[0].processes[0].animal_class",
        "sources[0].processes[1].animal_class",
        "manure_evidence.yaks",
    }
    (doubt,) = sent(process("goats", "3.000")).json()["file"]["import_warnings"]
    assert doubt["message"] == "3.000 goats was read as 3. Do you mean 3,000?"


def test_an_inventory_takes_them_from_a_file_or_as_typed(wider, reviewer):
    staff = client_for(reviewer)
    submit(staff, reverse("inventory:create"), year="2025")
    inventory = Inventory.objects.get()
    file = SimpleUploadedFile("h.csv", b"Name,County,Cabras\nAlder,Riverside,400\nBirch,Orange,9")
    submit(staff, page(inventory, "inventory:herd_file"), file=file, categories="goats")
    submit(staff, page(inventory, "inventory:leave_out") + "?farm=name:birch", reason="Closed")
    submit(
        staff, page(inventory, "inventory:factors", "goats"), control_NH3=".5", factor_source="A"
    )
    submit(
        staff, page(inventory, "inventory:counts", "draft_horses"), draft_horses_0=100, source="B"
    )
    for edition in ("more", "2022"):
        ReportingYear.objects.filter(key="2025").update(edition=edition)
        results = staff.get(inventory.get_absolute_url())
        assert results.context["study"].total.pounds == {"PM": 200, "NH3": 5000, "VOC": 800}
        assert "Draft horses: the factor edition gives them no nonpoint SCC" in results.text
        assert staff.get(page(inventory, "inventory:export", "xlsx")).status_code == 200
    assert staff.get(page(inventory, "inventory:counts", "turkeys")).status_code == 404
    inputs = json.loads(Inventory.objects.get().inputs)
    with pytest.raises(BadInput, match="needs the factors of goats"):
        InventoryData.checked(inputs | {"added_methods": {}})


def test_the_commands_take_an_edition(tmp_path):
    (edition := tmp_path / "edition.json").write_text(json.dumps(document()))
    (herds := tmp_path / "herds.csv").write_text("Name,Cabras\nAlder,40")
    (report := tmp_path / "report.json").write_text(data_with(process("goats")).model_dump_json())
    assert printed("herds", herds, "--edition", edition)["totals"]["goats"] == "40"
    assert printed("calculate", report, "--edition", edition)["pounds"]["VOC"] == "1800.00"


@pytest.mark.parametrize(
    ("typed", "field", "words"),
    [
        ({"key": "Swine"}, "key", "already means something"),
        ({"key": "Total"}, "key", "already means something"),
        ({"key": "4-H lambs"}, "key", "starting with a letter"),
        ({"headings": "City"}, "headings", "already means: City"),
        ({"headings": "Dry cows"}, "headings", "already means: Dry cows"),
        ({"headings": "Head"}, "headings", "already means: Head count"),
        ({"nonpoint_scc": "12"}, "nonpoint_scc", "10 digits"),
    ],
)
def test_a_class_that_would_confuse_is_refused(admin, send, draft, typed, field, words):
    refused = send(admin.get(f"{draft}new-class/"), **{"key": "Sheep"} | typed)
    assert words in errors_of(refused)[field]


@pytest.mark.parametrize(
    ("key", "more", "words"),
    [
        ("activities", activity_for("yaks"), "yaks is not a class"),
        ("activities", activity_for("goats") | {"code": "hay", "unit": "ton"}, "by the head"),
        ("added_classes", {"key": "goats"}, "goats is listed twice"),
        ("added_classes", {"key": "deer", "headings": ["does"]}, "already means: Goats"),
        ("added_classes", {"key": "Mule deer"}, r"added_classes\[3\].key"),
    ],
)
def test_a_file_that_would_confuse_is_refused(key, more, words):
    edition = document()
    edition[key].append(more)
    with pytest.raises(BadInput, match=words):
        read_edition(json.dumps(edition).encode())


def test_a_practice_needs_a_name():
    edition = document()
    edition["bmp"]["name"] = " "
    with pytest.raises(BadInput, match="practice bmp needs a name"):
        read_edition(json.dumps(edition).encode())


def test_a_class_is_changed_removed_and_brought_back(wider, admin, send):
    send(admin.get("/district/editions/new/"), name="Next", key="next", based_on="more")
    draft = EditionDraft.objects.get().get_absolute_url()
    assert "Goats: CES" in send(admin.get(f"{draft}classes/goats/"), ces="123").text
    for key in ("goats", "turkeys"):
        send(admin.get(f"{draft}classes/{key}/remove/"))
    edition = EditionDraft.objects.get().data
    assert (edition.activity("goats"), edition.added_class("goats")) == (None, None)
    assert edition.activity("59a") == shipped_edition("2022").activity("59a")
    admin.post(f"{draft}activities/goats/retire/", {"undo": ""})
    assert EditionDraft.objects.get().data.added_class("goats")


def test_an_edition_that_adds_none_is_written_as_before():
    assert "added_classes" not in shipped_edition("2022").model_dump_json()


def test_an_added_class_is_one_object_however_it_is_reached():
    goats = AnimalClass("goats")
    assert goats is pickle.loads(pickle.dumps(goats)) is copy.deepcopy(goats)
    assert goats not in list(AnimalClass)
