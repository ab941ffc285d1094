import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from aer.core.errors import BadInput
from emissions.core.editions import shipped_edition
from emissions.core.report import PollutantData, ProcessData, SourceData
from emissions.core.report_file import read_report, require_calculable
from emissions.models import Report
from emissions.report_files import import_report
from tests.support.forms import errors_of
from tests.support.full_report import full_report
from tests.support.people import client_for
from tests.support.reports import data_with, process


def test_the_full_report_leaves_no_field_at_its_default():
    (source,) = json.loads(full_report())["sources"]
    heifers, flare, birds = source["processes"]
    assert set(source) == set(SourceData.model_fields)
    assert set(heifers | flare | birds) == set(ProcessData.model_fields)
    assert set(heifers["pollutants"][0]) == set(PollutantData.model_fields)


def test_a_report_goes_out_and_back_in_losing_nothing(facility, signer):
    report = import_report(facility, signer, full_report(), replace=False)
    exported = client_for(signer).get(reverse("emissions:export", args=[report.pk])).content
    assert read_report(exported).but(submitted_on=None) == read_report(full_report())


def upload(user, facility, content, **fields):
    url = reverse("emissions:import", args=[facility.pk])
    return client_for(user).post(url, {"file": SimpleUploadedFile("r.json", content), **fields})


def test_a_file_replaces_a_draft_only_when_told_to(facility, signer):
    assert upload(signer, facility, full_report()).status_code == 302
    smaller = data_with(process(), year="2023").model_dump_json().encode()
    assert "already a 2023 draft" in errors_of(upload(signer, facility, smaller))["file"]
    assert upload(signer, facility, smaller, replace="on").status_code == 302
    assert Report.objects.get().sources.get().name == "Herd"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"999001"', b'"999002"', "the file is for 999002"),
        (b'"year": "2023"', b'"year": "1999"', "not open for reporting"),
        (b'"group": "group"', b'"group": "%s"' % (b"g" * 121), "sources[0].group: longer than 120"),
        (b'"content": "', b'"content": "AAAA', "does not match its sha256"),
        (b'"content": "', b'"content": "!', "not Base64"),
        (b"evidence.txt", b"evidence.exe", "is not a PDF"),
        (b'"heifers"', b'"swine"', "do not go under 58f"),
    ],
)
def test_a_bad_file_is_named_and_saves_nothing(facility, signer, old, new, message):
    assert message in errors_of(upload(signer, facility, full_report().replace(old, new)))["file"]
    assert not Report.objects.exists()


def test_an_attachment_cannot_be_claimed_by_its_hash(facility, signer):
    import_report(facility, signer, full_report(), replace=False)
    document = json.loads(full_report(year="2024"))
    del document["sources"][0]["processes"][0]["pollutants"][0]["attachments"][0]["content"]
    with pytest.raises(BadInput, match="is empty"):
        import_report(facility, signer, json.dumps(document).encode(), replace=False)


def entry(pollutant="VOC", **fields):
    return process(pollutants=[{"pollutant": pollutant, **fields}])


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (process(thruput=1), "thruput: unknown key"),
        (process("58a", -1), "throughput: cannot be negative"),
        (process("58a", "NaN"), "throughput: 'NaN' is not a number"),
        (process("58a", True), "throughput: should be a number"),
        (process("58a", "1e30"), "throughput: cannot be more than 1,000,000,000"),
        (process("58a", None), "throughput: required"),
        (process("58z"), "activity: the December 2022 guideline has no '58z'"),
        (process(unit="gal"), "unit: gal cannot be converted to head"),
        (process("custom"), "unit: required"),
        (process(disposal={"digester": 90}), "disposal: the shares add up to 90"),
        (process(disposal={"burning": 100}), "disposal: unknown manure practice"),
        (process("engine_diesel", bmp=True), "bmp: only livestock"),
        (process(age_bands={"4-6": 1}), "age_bands: they do not add up"),
        (entry(control=50), "pollutants[0].control: cannot be more than 1"),
        (entry("NOx"), "pollutants[0].factor: required"),
        (entry("smog"), "pollutants[0].pollutant: unknown pollutant"),
        (entry(controlled=True), "pollutants[0].controlled: default factors are uncontrolled"),
        (entry(recycled_lb=1), "pollutants[0].recycled_lb: only a toxic"),
        (entry("NH3", recycled_lb=70000), "pollutants[0].recycled_lb: more than the row's gross"),
        (process(pollutants=[{"pollutant": "PM"}] * 2), "pollutants: PM is listed twice"),
    ],
)
def test_a_problem_names_its_place_and_cause(bad, message):
    with pytest.raises(BadInput) as raised:
        require_calculable(data_with(bad), shipped_edition("2022"))
    assert f"sources[0].processes[0].{message}" in str(raised.value)


def test_a_draft_with_typing_but_no_sources_is_not_replaced_unasked(facility, signer, start):
    start("2023").save("add_substance", name="Bleach", used_lb="5")
    assert "already a 2023 draft" in errors_of(upload(signer, facility, full_report()))["file"]


def test_a_row_number_leaves_room_for_the_next():
    with pytest.raises(BadInput, match=r"processes\[0\].number: cannot be more than 99,999"):
        data_with(process(number=1_000_000))


def named(name, encoding):
    document = {"format": 1, "year": "2025", "facility": {"name": name}, "sources": []}
    return json.dumps(document, ensure_ascii=False).encode(encoding)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_accents_survive_the_usual_encodings(encoding):
    assert read_report(named("Peña’s Café", encoding)).facility.name == "Peña’s Café"


@pytest.mark.parametrize(("name", "encoding"), [("Ферма", "cp1251"), ("示例农场", "gbk")])
def test_another_code_page_is_refused_rather_than_garbled(name, encoding):
    with pytest.raises(BadInput, match="save it as UTF-8"):
        read_report(named(name, encoding))
