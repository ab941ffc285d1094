import json
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from openpyxl import load_workbook

from aer.core.decimals import round_to
from tests.support.files import EXAMPLES, assert_gives_expected, examples, pdf_text

PUBLISHED = EXAMPLES / "inventory-2023.json"


@pytest.fixture
def result_of(capsys):
    def run(*arguments):
        call_command("inventory", *map(str, arguments), "--json")
        return json.loads(capsys.readouterr().out)

    return run


@pytest.fixture
def file_with(tmp_path):
    def write(categories, **fields):
        path = tmp_path / "in.json"
        path.write_text(json.dumps({"format": 1, "year": 2023, "categories": categories, **fields}))
        return path

    return write


def assert_refused(message, *arguments):
    with pytest.raises(CommandError, match=message) as raised:
        call_command("inventory", *map(str, arguments))
    assert raised.value.returncode == 2


@pytest.mark.parametrize("example", examples("inventory"), ids=lambda path: path.stem)
def test_examples(example, result_of):
    result = result_of(example)
    assert_gives_expected(result, example)
    assert len(result["dairy"]["weighted_factors"]["PM"].partition(".")[2]) >= 6


def test_the_water_boards_file_less_two_farms_is_the_published_herd(reference_dir, result_of):
    herds = reference_dir / "data" / "herds-2023.csv"
    dairy = result_of("--herds", herds, "--year", 2023, "--exclude", "900054, 900064")["dairy"]
    published = result_of(PUBLISHED)["dairy"]
    for key in ("head", "head_by_class", "weighted_factors", "tons_per_day"):
        assert dairy[key] == published[key]
    assert [farm["id"] for farm in dairy["left_out"]] == ["900054", "900064"]
    assert list(dairy["counties"]) == ["Riverside", "San Bernardino"]


def test_every_output_shows_the_same_figures(tmp_path, capsys):
    call_command("inventory", PUBLISHED, "--pdf", tmp_path / "a.pdf", "--xlsx", tmp_path / "a.xlsx")
    for text in (
        " ".join(capsys.readouterr().out.split()),
        pdf_text((tmp_path / "a.pdf").read_bytes()),
    ):
        assert "Dairy cattle 79,750 0.39 4.24 0.65" in text
        assert "VOC, tons a day 0.65 0.67 -0.02" in text
        assert "back-solved" in text
    workbook = load_workbook(tmp_path / "a.xlsx")
    assert ("Dairy cattle", 79750, 0.39, 4.24, 0.65) in workbook["Tons a day"].values
    assert ("Dairy cattle", "89516", "620-618-0262-0101", "2805018000") in workbook["Codes"].values


def test_ff10_has_a_line_for_each_county_category_and_pollutant(file_with, tmp_path, result_of):
    file = file_with(
        {
            "dairy": {"counties": {"San Bernardino": {"milking_cows": 1000}, "Orange": {}}},
            "swine": {"counties": {"kern": 1400}},
        },
        county_fips={"Kern": "06029"},
    )
    result = result_of(file, "--ff10", tmp_path / "out.csv")
    lines = (tmp_path / "out.csv").read_text().splitlines()
    assert lines[:3] == ["#FORMAT=FF10_NONPOINT", "#COUNTRY=US", "#YEAR=2023"]
    rows = [line.split(",") for line in lines[3:]]
    assert {len(row) for row in rows} == {45}
    assert [[row[n - 1] for n in (1, 2, 6, 8, 9)] for row in rows] == [
        ["US", "06071", "2805018000", "PM-PRI", "1.780000"],
        ["US", "06071", "2805018000", "NH3", "27.380000"],
        ["US", "06071", "2805018000", "VOC", "4.032000"],
        ["US", "06071", "2805018000", "PM10-PRI", "0.854400"],
        ["US", "06071", "2805018000", "PM25-PRI", "0.093984"],
        ["US", "06029", "2805025000", "NH3", "14.210000"],
        ["US", "06029", "2805025000", "VOC", "3.248000"],
    ]
    assert round_to(Decimal(result["total"]["tons_per_year"]["NH3"]), 6) == Decimal("41.59")


@pytest.mark.parametrize(
    ("categories", "message"),
    [
        ({"goats": {"head": 1}}, "categories.goats: unknown key"),
        ({"dairy": {"head": {"cows": 1}}}, "categories.dairy.head: unknown key 'cows'"),
        ({"dairy": {"head": 5}}, "categories.dairy.head: should be an object"),
        ({"swine": {"head": -5}}, "categories.swine.head: cannot be negative"),
        ({"swine": {}}, "categories.swine: give exactly one"),
        ({"swine": {"head": 1, "counties": {}}}, "categories.swine: give exactly one"),
        ({"swine": {"head": 1, "control_factors": {"VOC": 63}}}, "VOC: cannot be more than 1"),
        ({"swine": {"head": 1, "weighted_factors": {"NOx": 1}}}, "weighted_factors.NOx"),
        ({"swine": {"head": 7}}, "Swine: 7 head have no county"),
        ({"swine": {"counties": {"Riversde": 7}}}, "in Riversde, whose FIPS code is not set"),
    ],
)
def test_bad_input_names_its_place_and_writes_nothing(categories, message, file_with, tmp_path):
    file = file_with(categories)
    assert_refused(message, file, "--xlsx", tmp_path / "a.xlsx", "--ff10", tmp_path / "a.csv")
    assert list(tmp_path.iterdir()) == [file]


def test_flags_that_do_not_fit_together_are_refused(tmp_path):
    herds = tmp_path / "herds.csv"
    herds.write_text("Facility name,Place ID,Milking cows\nExample Dairy,900001,100\n")
    assert_refused("either an inventory file or --herds")
    assert_refused("either an inventory file or --herds", PUBLISHED, "--herds", herds)
    assert_refused("only with --herds", PUBLISHED, "--exclude", "1")
    assert_refused("needs --year", "--herds", herds)
    assert_refused("year: ", "--herds", herds, "--year", "soon")
    assert_refused("has the ID 900002", "--herds", herds, "--year", 2023, "--exclude", "900002")
    assert_refused("a file of its own", PUBLISHED, "--pdf", herds, "--xlsx", herds)


def test_any_number_may_be_a_string(file_with, result_of):
    as_strings = result_of(file_with({"swine": {"head": "1,400"}}, format="1", year="2023"))
    assert as_strings == result_of(file_with({"swine": {"head": 1400}}))
