from decimal import Decimal

import pytest

from emissions.core.calculation import pounds_by_pollutant
from emissions.core.report import MAX_PROCESSES
from facilities.models import LogEntry
from tests.support.filing import sign
from tests.support.forms import errors_of
from tests.support.reports import data_with, process, store_report

HTMX = {"HX-Request": "true"}


def test_the_2007_example_with_heifers_in_age_bands(start):
    farm = start("2006-07")
    counts = {"milking_cows": "900", "dry_cows": "200", "band_0": "300", "band_1": "300"}
    farm.save("worksheet", **counts, band_2="400", practice="land_application")
    assert farm.rows() == [("58a", 900), ("58b", 200), ("58c", 1000)]
    assert pounds_by_pollutant(farm.now.current.results) == {"VOC": 17137, "PM": 7476, "NH3": 66198}
    assert farm.now.findings == []


def test_saving_an_untouched_worksheet_changes_nothing(equipped):
    before = equipped.now.data
    equipped.save("worksheet")
    assert equipped.now.data == before


def test_flushing_moves_cattle_to_its_codes_and_back_keeping_their_classes(blank):
    counts = {"milking_cows": "10", "dry_cows": "20", "heifers": "30", "calves": "40"}
    blank.save("worksheet", **counts, flushed="yes")
    assert blank.rows() == [("58e", 10), ("58e", 20), ("58f", 30), ("58d", 40)]
    blank.save("worksheet", flushed="no")
    assert blank.rows() == [("58a", 10), ("58b", 20), ("58c", 30), ("58d", 40)]


def test_poultry_with_best_practices_controls_the_feed_too(blank):
    blank.save("worksheet", broilers="5,000", feed="100", bmp="yes", practice="digester")
    assert blank.now.result(1, 1).animal_class == "broilers"
    assert (blank.pounds(1, 1, "VOC"), blank.pounds(1, 2, "PM")) == (0, Decimal("8.64"))


def test_zero_is_kept_and_blank_removes_the_process(dairy):
    dairy.save("worksheet", milking_cows="0", dry_cows="")
    assert dairy.rows() == [("58a", 0), ("58c", 1000)]
    assert 'value="0"' in dairy.get("worksheet").text


def test_a_new_line_takes_a_number_of_its_own_and_the_herds_practice(dairy):
    dairy.save("worksheet", heifers="", calves="50")
    assert dairy.now.result(1, 4).process.disposal == {"land_application": 100}


def test_a_split_is_the_weighted_mean(blank):
    shares = {"share_land_application": "60%", "share_out_of_basin": "40"}
    blank.save("worksheet", milking_cows="1000", practice="split", **shares)
    assert blank.now.result(1, 1).emission("VOC").control == Decimal("0.269")


@pytest.mark.parametrize(
    ("typed", "field", "message"),
    [
        ({"dry_cows": "-5"}, "dry_cows", "negative"),
        ({"dry_cows": "many"}, "dry_cows", "Enter a number"),
        ({"dry_cows": "9" * 40}, "dry_cows", "more than 1,000,000,000"),
        ({"practice": "split", "share_digester": "99.9"}, "practice", "add up to 99.9%"),
        ({"swine": "40"}, "swine", "June 2007 guideline"),
        ({"band_0": "5"}, "heifers", "age bands add up to 5"),
    ],
)
def test_bad_input_is_named_at_its_field_and_nothing_is_saved_or_lost(dairy, typed, field, message):
    response = dairy.send("worksheet", milking_cows="1,234", **typed)
    assert message in errors_of(response)[field]
    assert 'value="1,234"' in response.text
    assert dairy.rows()[0] == ("58a", 900)
    assert dairy.now.report.edited_at is None


def test_blanking_a_count_never_drops_an_own_factor(equipped):
    assert "Enter 0" in errors_of(equipped.send("worksheet", heifers=""))["heifers"]


def test_processes_that_differ_are_left_as_they_are(facility, start):
    store_report(
        facility,
        data_with(
            process("58a", 100, disposal={"digester": 100}),
            process("58a", 200, bmp=True),
            process("58f", 300),
        ),
    )
    farm = start("2025")
    before = farm.now.data.sources[0].processes
    farm.save("worksheet", heifers="301")
    assert farm.now.data.sources[0].processes == (*before[:2], before[2].but(throughput=301))


def test_an_autosave_sends_totals_but_no_inputs_and_logs_once(dairy):
    for count in ("90", "901"):
        response = dairy.send("worksheet", headers=HTMX, milking_cows=count)
    assert "17,148.33" in response.text
    assert 'name="milking_cows"' not in response.text
    assert LogEntry.objects.filter(text__contains="herd worksheet").count() == 1


def test_a_second_tab_is_told_of_the_first_and_may_then_overrule_it(dairy):
    second_tab = dairy.get("worksheet")
    dairy.save("worksheet", milking_cows="950")

    refused = dairy.send("worksheet", shown=second_tab, dry_cows="210")
    assert errors_of(refused)["milking_cows"] == "Now saved as: 950"
    assert dairy.rows()[:2] == [("58a", 950), ("58b", 200)]

    dairy.save("worksheet", shown=refused)
    assert dairy.rows()[:2] == [("58a", 900), ("58b", 210)]


def test_a_clash_stops_the_autosave(dairy):
    second_tab = dairy.get("worksheet")
    dairy.save("worksheet", milking_cows="950")
    response = dairy.send("worksheet", shown=second_tab, headers=HTMX, dry_cows="210")
    assert response["HX-Retarget"] == "#worksheet"
    assert "hx-post" not in response.text


def test_a_double_click_is_no_clash(dairy):
    page = dairy.get("worksheet")
    for _ in range(2):
        dairy.save("worksheet", shown=page, milking_cows="950")
    assert dairy.rows()[0] == ("58a", 950)


def test_a_report_signed_meanwhile_keeps_what_was_typed_and_saves_nothing(dairy):
    page = dairy.get("worksheet")
    sign(dairy.report, dairy.user)
    response = dairy.send("worksheet", shown=page, milking_cows="950")
    assert "has been signed" in errors_of(response)["__all__"]
    assert 'value="950"' in response.text
    assert dairy.rows()[0] == ("58a", 900)


def test_feed_entered_in_pounds_is_shown_and_changed_in_tons(facility, signer, start):
    own = {"pollutant": "PM", "factor": "0.0001"}
    store_report(facility, data_with(process("59b", 200_000, unit="lb", pollutants=[own])))
    farm = start("2025")
    assert farm.get("worksheet").context["form"]["feed"].value() == "100"
    farm.save("worksheet")
    assert (farm.rows(), farm.pounds(1, 1, "PM")) == ([("59b", 200_000)], 20)
    farm.save("worksheet", feed="150")
    assert (farm.rows(), farm.pounds(1, 1, "PM")) == ([("59b", 150)], 30)


@pytest.mark.parametrize("typed", [{"rules": ["223"]}, {"upset": True}])
def test_a_blank_box_does_not_delete_what_the_worksheet_cannot_show(facility, start, typed):
    store_report(facility, data_with(process(**typed)))
    assert "Enter 0" in errors_of(start("2025").send("worksheet", milking_cows=""))["milking_cows"]


def test_a_full_source_takes_no_further_line(facility, start):
    store_report(facility, data_with(*[process()] * MAX_PROCESSES))
    farm = start("2025")
    assert "no room" in farm.send("worksheet", calves="5").text
    assert len(farm.rows()) == MAX_PROCESSES


def test_a_blank_line_shows_the_code_that_it_would_take(blank):
    assert blank.get("worksheet").context["form"]["dry_cows"].help_text == "Code 58b."
    blank.save("worksheet", milking_cows="10", flushed="yes")
    assert blank.get("worksheet").context["form"]["dry_cows"].help_text == "Code 58e."


def test_without_scripts_the_way_to_the_months_saves_what_was_typed(blank):
    months = blank.url("months", "milking_cows")
    page = blank.client.get(blank.url("worksheet")).text
    assert f'<noscript><button type="submit" name="then" value="{months}"' in page
    assert blank.save("worksheet", dry_cows="120", then=months).url == months
    assert blank.rows() == [("58b", 120)]
    assert blank.save("worksheet", then="//example.com/").url == blank.url("worksheet")
