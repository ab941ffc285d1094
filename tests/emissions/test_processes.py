from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from emissions import attachments
from tests.support.forms import errors_of, submit
from tests.support.people import client_for
from tests.support.reports import data_with, process, store_report

OWN = {"use_default": None, "source": "source_test", "comment": "Test of May"}


def upload(name="test.pdf", content=b"%PDF evidence"):
    return SimpleUploadedFile(name, content)


def test_choosing_an_activity_brings_its_defaults_unit_and_rule(blank):
    blank.save("add_source", name="Herd", category="other")
    page = blank.client.get(blank.save("add_process", 1, activity="58a").url).text
    assert page.count("AQMD default") == 3
    assert "12.8 lb/head" in page
    assert "1127" in page
    blank.save("process", 1, 1, amount="900")
    assert blank.pounds(1, 1, "NH3") == 66600


def test_sector_industry_and_operation_narrow_the_activities(dairy):
    page = dairy.get("add_process", 1, operation="Poultry Farms", activity="59b").text
    assert 'value="59a"' in page
    assert 'value="58a"' not in page
    assert "0.108 lb/ton" in page


def test_another_activity_keeps_what_fits_without_asking(dairy):
    dairy.save("pollutant", 1, 1, "VOC", factor="10", **OWN)
    dairy.save("activity", 1, 1, activity="58e", rules="1127; 223, 1127", upset="upset")
    result = dairy.now.result(1, 1)
    assert (result.process.throughput, result.animal_class) == (900, "milking_cows")
    assert (result.rules, result.process.upset) == (("1127", "223"), True)
    assert result.emission("VOC").factor == 10


def test_another_activity_asks_before_it_drops_anything(dairy):
    dairy.save("pollutant", 1, 1, "VOC", factor="10", **OWN)
    asked = dairy.send("activity", 1, 1, activity="engine_diesel")
    assert asked.context["form"].dropped == [
        "the throughput of 900 head",
        "where the manure goes",
        "your own VOC entry",
    ]
    assert dairy.rows()[0] == ("58a", 900)
    dairy.save("activity", 1, 1, shown=asked, drop="engine_diesel")
    result = dairy.now.result(1, 1)
    assert (result.process.throughput, result.unit, result.process.pollutants) == (None, "kgal", ())


def test_a_unit_that_does_not_convert_is_refused_at_its_field(equipped):
    errors = errors_of(equipped.send("process", 2, 1, unit="head"))
    assert "cannot be measured in head" in errors["unit"]


def test_own_factors_convert_with_the_unit(equipped):
    equipped.save("pollutant", 2, 1, "NOx", factor="0.5", **OWN)
    equipped.save("process", 2, 1, amount="18", unit="kgal")
    assert equipped.now.result(2, 1).emission("NOx").factor == 500
    assert equipped.pounds(2, 1, "NOx") == 9000


@pytest.mark.parametrize(
    ("typed", "pounds"),
    [
        ({"factor": "10"}, "7965"),
        ({"factor": "10", "control": "50"}, "4500"),
        ({"factor": "10", "controlled": "on"}, "9000"),
        ({"factor": "10", "controlled": "on", "control": "50"}, "9000"),
        ({"control": "50"}, "5760"),
    ],
)
def test_control_is_applied_once(dairy, typed, pounds):
    dairy.save("pollutant", 1, 1, "VOC", **typed, **OWN)
    assert dairy.pounds(1, 1, "VOC") == Decimal(pounds)


def test_ticking_use_default_goes_back(dairy):
    dairy.save("pollutant", 1, 1, "VOC", factor="10", **OWN)
    dairy.save("pollutant", 1, 1, "VOC", use_default="on")
    assert dairy.pounds(1, 1, "VOC") == 10197
    assert dairy.now.result(1, 1).process.pollutants == ()


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"factor": ""}, "factor"),
        ({"factor": "", "control": "10", "controlled": "on"}, "factor"),
        ({"source": ""}, "source"),
        ({"comment": " "}, "comment"),
        ({"control": "101"}, "control"),
        ({"control": "0.5"}, "control"),
        ({"recycled_lb": "100000"}, "recycled_lb"),
        ({"attach": upload("run.exe")}, "attach"),
        ({"attach": upload(content=b"")}, "attach"),
        ({"attach": [upload(content=b"%d" % n) for n in range(11)]}, "attach"),
    ],
)
def test_an_unsupported_own_figure_is_refused(dairy, typed, field):
    response = dairy.send("pollutant", 1, 1, "NH3", **{"factor": "40", **OWN, **typed})
    assert list(errors_of(response)) == [field]


def test_the_size_limit_is_stated():
    assert attachments.problem_with("a.pdf", 10 * 2**20) is None
    assert attachments.problem_with("a.pdf", 10 * 2**20 + 1) == "a.pdf is larger than 10 MB."


def test_a_toxic_can_be_added_with_waste_credit_and_removed(dairy):
    chosen = dairy.save("add_pollutant", 1, 1, pollutant="benzene")
    assert chosen.url == dairy.url("pollutant", 1, 1, "benzene")
    dairy.save("pollutant", 1, 1, "benzene", factor="0.01", recycled_lb="4", **OWN)
    row = dairy.now.result(1, 1).emission("benzene")
    assert (row.pounds, row.recycled_lb) == (9, 4)
    dairy.save("delete_pollutant", 1, 1, "benzene")
    assert dairy.now.result(1, 1).emission("benzene") is None


def test_waste_credit_keeps_a_row_on_its_default(dairy):
    dairy.save("pollutant", 1, 1, "NH3", recycled_lb="100")
    row = dairy.now.result(1, 1).emission("NH3")
    assert (row.uses_default, row.recycled_lb) == (True, 100)


def test_an_attachment_is_a_download_for_those_who_may_see_the_report(dairy, viewer, neighbor):
    evidence = upload('résumé "<b>".txt', b"<script>")
    dairy.save("pollutant", 1, 1, "VOC", **{**OWN, "comment": ""}, factor="10", attach=evidence)
    dairy.save("pollutant", 1, 1, "PM", factor="3", **OWN)
    (file,) = dairy.now.result(1, 1).emission("VOC").entry.attachments
    url = dairy.url("attachment", file.sha256)

    response = client_for(viewer).get(url)
    assert response.content == b"<script>"
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"].startswith("attachment;")
    assert client_for(neighbor).get(url).status_code == 404

    dairy.save("pollutant", 1, 1, "VOC", comment="See the permit", remove=file.sha256)
    assert dairy.client.get(url).status_code == 404


def test_two_people_on_one_row_do_not_overwrite_each_other(dairy):
    stale = dairy.get("pollutant", 1, 1, "VOC")
    dairy.save("pollutant", 1, 1, "VOC", factor="10", **OWN)
    response = dairy.send("pollutant", 1, 1, "VOC", shown=stale, factor="11", **OWN)
    assert errors_of(response)["factor"] == "Now saved as: 10"
    assert dairy.now.result(1, 1).emission("VOC").factor == 10


def test_only_a_process_without_errors_can_be_marked_completed(dairy):
    dairy.save("add_process", 1, activity="58d")
    for number in (1, 4):
        dairy.client.post(dairy.url("complete_process", 1, number))
    assert [r.process.completed for r in dairy.now.current.results] == [True, False, False, False]


def test_deletion_asks_first_and_other_rows_keep_their_numbers(dairy):
    assert "200 head" in dairy.get("delete_process", 1, 2).text
    assert len(dairy.rows()) == 3
    dairy.save("delete_process", 1, 2)
    assert [result.reference for result in dairy.now.current.results] == ["ES1-P1", "ES1-P3"]
    assert dairy.get("process", 1, 2).status_code == 404


def test_a_custom_process_needs_a_unit_and_counts_its_own_factors(blank):
    blank.save("add_source", name="Booth", category="spray_coating")
    blank.save("add_process", 1, activity="custom")
    assert "unit" in errors_of(blank.send("process", 1, 1, amount="40"))
    blank.save("process", 1, 1, amount="40", unit="gal")
    blank.save("pollutant", 1, 1, "VOC", factor="2.5", **OWN)
    assert blank.pounds(1, 1, "VOC") == 100


def test_a_custom_process_that_becomes_a_herd_burns_no_fuel(facility, start):
    store_report(facility, data_with(process("custom", None, fuel="diesel")))
    farm = start("2025")
    farm.save("activity", 1, 1, activity="58a")
    assert farm.now.result(1, 1).fuel is None


def test_a_changed_activity_goes_back_unless_it_needs_a_new_amount(dairy):
    url = dairy.url("activity", 1, 1) + "?next=/check/"
    assert submit(dairy.client, url, activity="58e").url == "/check/"
    onward = submit(dairy.client, url, activity="engine_diesel", drop="engine_diesel").url
    assert onward == dairy.url("process", 1, 1) + "?next=%2Fcheck%2F"


def test_marking_as_completed_saves_what_was_typed_above(dairy):
    dairy.save("process", 1, 1, amount="950", complete="")
    saved = dairy.now.result(1, 1).process
    assert (saved.throughput, saved.completed) == (950, True)
    assert "amount" in errors_of(dairy.send("process", 1, 1, amount="many", undo=""))
    assert dairy.now.result(1, 1).process.completed


@pytest.mark.parametrize(
    ("page", "field"),
    [
        (("worksheet",), "dry_cows"),
        (("months", "calves"), "month_3"),
        (("process", 1, 1), "amount"),
        (("pollutant", 1, 1, "NH3"), "recycled_lb"),
        (("edit_source", 1), "capacity"),
        (("add_substance",), "used_lb"),
    ],
)
def test_every_amount_asks_about_a_point_that_may_mark_thousands(dairy, page, field):
    assert "1,200 or 1.2?" in errors_of(dairy.send(*page, **{field: "1.200"}))[field]


def test_a_factor_with_three_places_is_not_questioned(dairy):
    dairy.save("pollutant", 1, 1, "PM", factor="1.125", **OWN)
    assert dairy.now.result(1, 1).emission("PM").factor == Decimal("1.125")
