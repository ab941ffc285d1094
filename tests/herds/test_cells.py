from datetime import date
from decimal import Decimal

import pytest

from herds.core import read_herds
from tests.herds.sheets import WORKBOOKS, as_text, heads, problems_in, read

DATED = ["Place ID", "Animal Start Date", "Animal End Date", "Heifers"]


def heifers(*cells, delimiter=","):
    rows = [["Place ID", "Heifers"], *enumerate(cells, 1)]
    return [farm.head.get("heifers") for farm in read_herds(as_text(rows, delimiter)).farms]


@pytest.mark.parametrize(
    "cell",
    ["1,200", " 1200 ", "1200.0", "1,200.00", "1 200", "1\u00a0200", "1\u202f200", "1'200", "'1200",
     '="1200"', "1.2E+03", "1200 head", "1.200,00", "+1200"],
)  # fmt: skip
def test_twelve_hundred(cell):
    assert heifers(cell) == [1200]


def test_a_semicolon_file_has_decimal_commas():
    assert heifers("1.200", "12,5", delimiter=";") == [1200, Decimal("12.5")]
    assert heifers("1.200", delimiter=";") == heifers("1,200", delimiter=";") == [1200]


def test_a_point_is_read_as_the_other_counts_use_it():
    assert heifers("872.333", "12.5") == [Decimal("872.333"), Decimal("12.5")]
    [problem] = problems_in([["Name", "Heifers"], ["A", "1.200"]])
    assert '"1.200" could be 1200 or 1.2' in problem


@pytest.mark.parametrize(
    "cell", ["", " ", "-", "--", "—", "N/A", "n/a", "NA", "#N/A", "None", "null"]
)
def test_no_value_is_not_zero(cell):
    assert heifers(cell, 0) == [None, 0]


def test_every_bad_cell_is_named_at_once():
    rows = [
        ["Place ID", "Dry cows", "Calves"],
        [1, "lots", -5],
        [2, "#REF!", "1,2,3"],
        [3, "1e99", 1],
    ]
    assert problems_in(rows) == [
        'Row 2, column B (Dry cows): "lots" is not a number.',
        'Row 2, column C (Calves): "-5" is negative.',
        'Row 3, column B (Dry cows): "#REF!" is a spreadsheet\'s error, not a value.',
        'Row 3, column C (Calves): "1,2,3" is not a number.',
        'Row 4, column B (Dry cows): "1e99" is more than 1,000,000,000.',
    ]


@pytest.mark.parametrize("cell", ["900004.0", "900,004", "9.00004E+05", "'900004", " 900004 "])
def test_an_id_that_became_a_number(cell):
    assert read([["Place ID", "Heifers"], [cell, 5]]).farms[0].id == "900004"


def test_an_id_that_lost_digits_is_refused():
    assert "has lost digits" in problems_in([["Place ID", "Heifers"], ["9.00E+05", 5]])[0]


def test_text_is_tidied_and_a_bad_coordinate_only_warns():
    rows = [
        ["Name", "County", "Lat", "Heifers"],
        ["A\x00 \n B\u200b", "RIVERSIDE COUNTY", "north", 1],
    ]
    herds = read([*rows, ["Another farm with a long name", "", "", 1]])
    assert (herds.farms[0].name, herds.farms[0].county) == ("A B", "Riverside")
    assert '"north" is not in decimal degrees' in herds.warnings[0]


@pytest.mark.parametrize(
    "cell",
    ["9/15/23", "09/15/2023", "2023-09-15", "15-Sep-23", "September 15, 2023", "15.09.2023",
     "15/09/2023", "2023-09-15T00:00:00", "9/15/2023 12:00 AM", "20230915", "45184"],
)  # fmt: skip
def test_date_spellings(cell):
    [warning] = read([DATED, [1, "", cell, 5]]).warnings
    assert "part of the year (January 1, 2023 to September 15, 2023)" in warning


@pytest.mark.parametrize("save", WORKBOOKS)
def test_a_workbooks_dates(save):
    [warning] = read_herds(save([DATED, [1, date(2023, 2, 8), date(2023, 12, 31), 5]])).warnings
    assert "February 8, 2023 to December 31, 2023" in warning


@pytest.mark.parametrize(("start", "end"), [("soon", ""), ("2/30/23", ""), ("5/1/23", "4/1/23")])
def test_bad_dates(start, end):
    assert problems_in([DATED, [1, start, end, 5]])[0].startswith("Row 2, column")


def test_parts_of_a_year_are_averaged_and_never_added():
    herds = read([DATED, [1, "1/1/23", "3/14/23", 500], [1, "3/15/23", "12/31/23", 1000]])
    assert heads(herds) == [{"heifers": 900}]
    assert "averaged, by their days" in herds.warnings[0]
    overlapping = [DATED, [1, "1/1/23", "6/1/23", 5], [1, "3/1/23", "12/31/23", 6]]
    assert "appears again" in problems_in(overlapping)[0]


SEVERAL_YEARS = {
    "a year column": as_text([["Name", "Year", "Heifers"], ["A", 2022, 1], ["A", "2023.0", 2]]),
    "dates": as_text([DATED, [1, "1/1/22", "12/31/22", 1], [1, "1/1/23", "12/31/23", 2]]),
    "headings": as_text([["Name", "Heifers 2022", "2023 heifers"], ["A", 1, 2]]),
    "years over headings": as_text([["", 2022, 2023], ["Name", "Heifers", "Heifers"], ["A", 1, 2]]),
    "sections": as_text([["Name", "Heifers"], [2022], ["A", 1], ["Year 2023"], ["A", 2]]),
    "titled tables": as_text(
        [row for n in (1, 2) for row in ([f"Herds in {2021 + n}"], ["Name", "Heifers"], ["A", n])]
    ),
    "sheets": WORKBOOKS[0](
        sheets={f"CY{2021 + n}": [["Name", "Heifers"], ["A", n]] for n in (1, 2)}
    ),
}


@pytest.mark.parametrize("form", SEVERAL_YEARS)
def test_only_the_year_asked_for_is_taken(form):
    content = SEVERAL_YEARS[form]
    assert heads(read_herds(content, year=2022)) == [{"heifers": 1}]
    assert heads(read_herds(content, year="2023")) == [{"heifers": 2}]
    assert problems_in(content) == [
        "The file has counts for 2022 and 2023. Say which year to take."
    ]
    assert problems_in(content, year=2025) == [
        "The file has no counts for 2025, only for 2022 and 2023."
    ]


def test_a_title_of_another_year_is_pointed_out():
    herds = read([["2023 annual reports"], ["Name", "Heifers"], ["A", 1]], year="2025")
    assert "of 2023, but its counts were taken for 2025" in herds.warnings[0]


def test_a_year_that_runs_from_july():
    rows = [["Name", "Year", "Heifers"], ["A", "FY 2006/2007", 1], ["A", 2008, 2]]
    assert heads(read(rows, year="2006-07")) == [{"heifers": 1}]
