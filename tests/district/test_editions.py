import json
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from district.models import EditionDraft
from emissions.core.editions import shipped_edition
from emissions.models import FactorEdition, ReportingYear
from emissions.workspace import Workspace
from facilities.models import LogEntry
from forms_reports.statements import draft_statement
from herds.core.records import HerdClass
from herds.models import BoardCount
from tests.support.filing import fresh, sign
from tests.support.people import make_facility
from tests.support.reports import data_with, process, store_report

CITED = {"source": "District memo 7", "standing": "published"}


@pytest.fixture
def draft(admin, send):
    send(admin.get("/district/editions/new/"), name="2027 guideline", key="2027")
    return EditionDraft.objects.get().get_absolute_url()


def drafted():
    return EditionDraft.objects.get().data


def upload(admin, change):
    document = admin.get("/district/editions/2022.json").json() | {"key": "new", "name": "New"}
    change(document)
    file = SimpleUploadedFile("edition.json", json.dumps(document).encode())
    return admin.post("/district/editions/upload/", {"file": file, "based_on": "2022"}, follow=True)


def test_a_new_factor_reaches_unsigned_reports_of_the_chosen_years_only(
    admin, send, draft, facility, signer
):
    data = data_with(process("58a", 1000))
    signed, unsigned = store_report(facility, data), store_report(make_facility("B", "2"), data)
    sign(signed, signer)
    count = BoardCount.of(facility, signed.year, {HerdClass.MILKING_COWS: Decimal(700)})
    count.save()

    send(admin.get(f"{draft}activities/58a/"), value_1="10", **CITED)
    preview = admin.get(f"{draft}preview/")
    assert "VOC: 166,400.00 lb becomes 130,000.00 lb" in preview.text
    assert "guideline is published" in send(preview, years="2025").text

    def pounds(report):
        return draft_statement(Workspace(fresh(report), signer)).pounds["VOC"]

    assert (pounds(signed), pounds(unsigned)) == (12800, 10000)
    assert count.over_threshold
    assert not BoardCount.objects.get().over_threshold
    assert list(ReportingYear.objects.filter(edition="2027")) == [signed.year]
    assert FactorEdition.objects.get(key="2022").data == shipped_edition("2022")
    factors = FactorEdition.objects.get(key="2027").data.activity("58a").factors
    assert (factors["VOC"].citation.source, factors["VOC"].citation.label) == (CITED["source"], "")
    assert factors["PM"].citation.label == "AQMD default"
    assert LogEntry.objects.filter(text__contains="“2027 guideline”").count() == 3
    assert "already been published" in send(preview, years="2025").text


def test_saving_each_page_untouched_changes_nothing(admin, send, draft):
    before = drafted()
    pages = [f"activities/{code}/" for code in ("59a", "engine_diesel", "boiler_propane")]
    for page in (*pages, "practices/", "name/"):
        assert "draft is saved" in send(admin.get(draft + page)).text
    assert drafted() == before
    assert "Nothing differs" in admin.get(f"{draft}preview/").text


@pytest.mark.parametrize(
    ("page", "typed", "fields"),
    [
        ("activities/58a/", {"value_1": "10"}, ["source", "standing"]),
        ("activities/58a/", {"pm10_share": "40"}, ["source", "standing"]),
        ("activities/58a/", {**CITED, "standing": "illustrative"}, ["standing"]),
        ("activities/58a/", {**CITED, "pm10_share": "40", "pm25_share": "41"}, ["pm25_share"]),
        ("activities/58a/", {**CITED, "pollutant_4": "VOC"}, ["pollutant_4"]),
        ("activities/58a/", {**CITED, "value_4": "2"}, ["pollutant_4"]),
        ("activities/58a/", {**CITED, "per_1": "gal"}, ["per_1"]),
        ("practices/", {"control_1": "20"}, ["source", "standing"]),
        ("name/", {"key": "2022"}, ["key"]),
        ("name/", {"key": "a/b"}, ["key"]),
    ],
)
def test_a_mistake_is_named_at_its_field(admin, send, draft, page, typed, fields):
    before = drafted()
    assert list(send(admin.get(draft + page), **typed).context["form"].errors) == fields
    assert drafted() == before


def test_the_districts_own_equipment_defaults_and_pm_shares(admin, send, draft):
    typed = {"value_1": "0.26", "pollutant_4": "", "pm10_share": "96", "pm25_share": "93.7"}
    send(admin.get(f"{draft}activities/boiler_propane/"), **typed, **CITED, cite_all="on")
    propane = drafted().activity("boiler_propane")
    assert list(propane.factors) == ["VOC", "NOx", "SOx", "PM"]
    assert (propane.factors["VOC"].value, propane.factors["SOx"].value) == (Decimal("0.26"), None)
    assert propane.factors["NOx"].citation.source == CITED["source"]
    assert (propane.pm10_share, propane.pm25_share) == (Decimal("0.96"), Decimal("0.937"))


def test_adding_retiring_and_bringing_back_an_activity(admin, send, draft):
    flare = {"code": "flare", "name": "Flare", "unit": "mmscf", "operation": "A", "process": "B"}
    factor = {"pollutant_1": "NOx", "value_1": "40", **CITED}
    page = admin.get(f"{draft}new-activity/")
    assert "cannot be converted" in send(page, **flare, **factor, per_1="gal").text
    send(page, **flare, **factor)
    assert drafted().activity("flare").factors["NOx"].value == 40

    overview = send(admin.get(f"{draft}activities/swine/retire/"))
    assert not drafted().activity("swine")
    assert "another activity for swine" in admin.get(f"{draft}preview/").text
    send(overview, undo="")
    assert drafted().activity("swine") == shipped_edition("2022").activity("swine")
    assert admin.post(f"{draft}activities/custom/retire/").status_code == 404


def test_only_what_was_previewed_is_published(admin, send, draft):
    stale = admin.get(f"{draft}practices/")
    send(admin.get(f"{draft}practices/"), control_1="20", **CITED)
    assert "Someone changed this" in send(stale, control_2="30", **CITED).text
    preview = admin.get(f"{draft}preview/")
    send(admin.get(f"{draft}activities/58a/"), value_1="1", **CITED)
    assert "changed after your preview" in send(preview).text
    assert FactorEdition.objects.count() == 2


def test_an_uploaded_change_needs_its_own_source(admin, send):
    def change(document):
        document["activities"][0]["factors"]["VOC"]["value"] = "11"

    draft = upload(admin, change).wsgi_request.path
    assert "still has the old figure" in admin.get(f"{draft}preview/").text
    send(admin.get(f"{draft}activities/58a/"), **CITED, cite_all="on")
    send(admin.get(f"{draft}preview/"))
    assert FactorEdition.objects.get(key="new").data.activity("58a").factors["VOC"].value == 11


@pytest.mark.parametrize(
    ("change", "error"),
    [
        (lambda d: d["activities"].append(d["activities"][0]), "58a is listed twice"),
        (lambda d: d["activities"].pop(), "every edition needs custom"),
        (lambda d: d["activities"][0].update(code="a b"), "cannot be used"),
        (lambda d: d["activities"][0].update(unit="gal"), "counted by the head"),
        (lambda d: d["activities"][0]["factors"]["VOC"].pop("citation"), "needs a citation"),
        (lambda d: d["bmp"]["citation"].update(standing="illustrative"), "is illustrative"),
        (lambda d: d["heat_contents"]["diesel"].update(mmbtu=0), "more than zero"),
    ],
)
def test_an_unusable_file_is_refused_with_its_cause(admin, change, error):
    assert error in upload(admin, change).text
    assert not EditionDraft.objects.exists()


def test_discarding_a_draft(admin, send, draft):
    send(admin.get(f"{draft}discard/"))
    assert admin.get(draft).status_code == 404
