import pytest

from herds.core import read_herds
from tests.herds.sheets import (
    FARMS,
    HEADINGS,
    TABLE,
    as_text,
    as_xlsx,
    farms_in,
    heads,
    problems_in,
    read,
)

CLEAN = farms_in(as_text(TABLE))
TOTALS = ["", "Totals:", "", 1290, 165, 1360, 20]
LONG = [
    ["Place ID", "Facility Name", "County", "Cafo Subtype", "Cafo Population"],
    *(
        [*farm[:3], name, n]
        for farm in FARMS
        for name, n in zip(HEADINGS[3:], farm[3:], strict=True)
    ),
]
WHO = HEADINGS[:3]

SAME_AS_CLEAN = {
    "titles and notes": [
        ["Example Water Board"],
        ["Printed for", "Example District"],
        [],
        *TABLE,
        [],
        TOTALS,
        ["Notes: counts are averages", " as reported", " by operators"],
        ["* Not audited"],
    ],
    "empty rows and columns": [["", *row[:3], "", *row[3:]] for row in (HEADINGS, [], *FARMS)],
    "columns reversed": [row[::-1] for row in TABLE],
    "usual wording": [
        ["PLACE_ID", "farm name", " county ", "Milk Cows", "DRY-COWS", "heifer", "Calf"],
        *FARMS,
    ],
    "no spaces": [
        ["PlaceID", "FacilityName", "COUNTY", "MILKINGCOWS", "dryCows", *HEADINGS[5:]],
        *FARMS,
    ],
    "units and breaks": [
        [
            *WHO,
            "Milking\nCows (head)",
            "# of Dry\u00a0Cows",
            "Heifers (4-24 months)",
            "Calves, avg.",
        ],
        *FARMS,
    ],
    "a row of units": [HEADINGS, ["", "", "", "(head)", "(head)", "(head)", "(head)"], *FARMS],
    "two heading rows": [
        [*WHO, "Cows", "", "Heifers", "Calves"],
        ["", "", "", "Milking", "Dry", "", ""],
        *FARMS,
    ],
    "a heading over the classes": [["", "", "", "Number of animals"], *TABLE],
    "headings on each page": [HEADINGS, FARMS[0], HEADINGS, FARMS[1], TOTALS],
    "subtotals": [
        HEADINGS,
        FARMS[0],
        ["", "Riverside subtotal", "", *FARMS[0][3:]],
        FARMS[1],
        ["Total San Bernardino", "", "", *FARMS[1][3:]],
        ["Grand Total", "", "", *TOTALS[3:]],
    ],
    "a number of farms in the totals": [*TABLE, [2, *TOTALS[1:]]],
    "a footnote split by commas": [*TABLE, [], ["Counts are of", "dairies", "ranches", "feedlots"]],
    "totals first": [HEADINGS, TOTALS, *FARMS],
    "totals with no label": [*TABLE, ["", "", "", *TOTALS[3:]]],
    "a column of totals": [[*HEADINGS, "Total head"], *([*f, sum(f[3:])] for f in FARMS)],
    "age bands": [
        [*HEADINGS[:5], "Heifers 4-6 mo", "Heifers (7-14 months)", "HEIFERS_15_24", "Calves <3 mo"],
        *([*farm[:5], 100, "", farm[5] - 100, farm[6]] for farm in FARMS),
    ],
    "age bands under one heading": [
        [*HEADINGS[:5], "Heifers", "", "Calves"],
        [*[""] * 5, "4-6 months", "7-24 months", ""],
        *([*farm[:5], 100, farm[5] - 100, farm[6]] for farm in FARMS),
    ],
    "a row for each class": [*LONG, ["Total", "", "", "", 2835]],
}


@pytest.mark.parametrize("layout", SAME_AS_CLEAN)
@pytest.mark.parametrize("save", [as_text, as_xlsx])
def test_gives_the_same_as_a_clean_file(layout, save):
    herds = read_herds(save(SAME_AS_CLEAN[layout]))
    assert herds.plain()["farms"] == CLEAN
    assert herds.warnings == ()


def test_a_name_merged_over_its_rows():
    def merge(sheet):
        sheet.merge_range(1, 0, 2, 0, "Example Dairy")

    rows = [["Farm", "Class", "Head"], ["", "Milk cows", 5], ["", "Calves", 6]]
    assert heads(read_herds(as_xlsx(rows, finish=merge))) == [{"milking_cows": 5, "calves": 6}]


def test_a_total_that_is_wrong_is_pointed_out():
    herds = read([*TABLE, ["", "Totals:", "", 1290, 166, 1360, 20]])
    assert herds.totals["dry_cows"] == 165
    assert herds.warnings == (
        "Row 4, column E (Dry Cows): the total is 166, but the rows add up to 165. "
        "The rows were used.",
    )


def test_a_wrong_row_total_is_pointed_out():
    [warning] = read([[*HEADINGS, "Total"], [*FARMS[0], 5]]).warnings
    assert "the total is 5, but the row's classes add up to 1,640" in warning


def test_a_farm_called_total_is_a_farm():
    assert len(read([HEADINGS, [900003, "Total Milk", "", 1, 1, 1, 1]]).farms) == 1
    assert len(read([["Name", "Heifers", "Notes"], ["A", 5, "Year's total"]]).farms) == 1
    assert len(read([["Name", "Heifers"], ["Total Dairy LLC", 5], ["Total North", 5]]).farms) == 1


def test_counts_that_belong_to_no_farm_are_refused():
    assert problems_in([*TABLE, ["", "", "", 7, 0, 0, 0]]) == [
        "Row 4 has head counts, but no facility name or ID."
    ]


def test_a_line_of_text_among_the_farms_is_pointed_out():
    [warning] = read([HEADINGS, FARMS[0], ["", "Closed in May"], FARMS[1]]).warnings
    assert warning == 'Row 3 is not a farm, and was skipped: "Closed in May"'


@pytest.mark.parametrize("heading", ["Springers", "Max milking cows", ""])
def test_a_column_that_may_count_animals_is_asked_about(heading):
    content = as_xlsx([["Name", "Heifers", heading], ["A", 10, 5]])
    [question] = problems_in(content)
    assert f"column c{heading and f' ({heading})'}".lower() in question.lower()
    for meaning, head in (("heifers", 15), ("ignore", 10)):
        herds = read_herds(content, mapping={heading or "Column C": meaning})
        assert (heads(herds), herds.warnings) == ([{"heifers": head}], ())


@pytest.mark.parametrize("heading", ["Milk (lb)", "Dry %", "Acres", "Permit no."])
def test_an_unknown_column_is_named_and_can_be_mapped(heading):
    content = as_xlsx([["Name", "Heifers", heading], ["A", 10, 5]])
    herds = read_herds(content)
    assert heads(herds) == [{"heifers": 10}]
    assert herds.warnings[0].startswith(
        f"Column C{heading and f' ({heading})'} could not be placed"
    )
    herds = read_herds(content, mapping={heading or "Column C": "heifers"})
    assert (heads(herds), herds.warnings) == ([{"heifers": 15}], ())


def test_a_file_with_no_known_heading_can_be_mapped():
    rows = [["Hof", "Kühe"], ["A", 10]]
    assert "column A (Hof) and column B (Kühe)" in problems_in(rows)[-1]
    herds = read(rows, mapping={"hof": "name", "KÜHE": "milking_cows"})
    assert heads(herds) == [{"milking_cows": 10}]


def test_two_columns_for_one_class_are_added_only_when_asked():
    rows = [["Name", "Milk cows", "Milking cows"], ["A", 10, 5]]
    assert "seem to hold the same thing" in problems_in(rows)[0]
    assert heads(read(rows, mapping={"Milk cows": "milking_cows"})) == [{"milking_cows": 15}]
    assert heads(read(rows, mapping={"Milk cows": "ignore"})) == [{"milking_cows": 5}]


def test_a_class_beside_its_age_bands_is_not_counted_twice():
    headings = ["Name", "Heifers 4-6 mo", "Heifers 7-24 mo", "Total heifers"]
    herds = read([headings, ["A", 1, 2, 3], ["B", "", "", 9]])
    assert heads(herds) == [{"heifers": 3}, {"heifers": 9}]
    assert "4 is not the sum" in problems_in([headings, ["A", 1, 2, 4]])[0]


def test_the_water_boards_own_class_names():
    names = ["Mature dairy cattle", "Heifers (non dairy affiliated)", "Calf feedlots", "Horses"]
    herds = read([LONG[0], *([900001, "A", "", name, 10] for name in names)])
    assert heads(herds) == [{"milking_cows": 10, "heifers": 10, "calves": 10}]
    assert "was taken as milking cows" in herds.warnings[0]
    assert '10 "Other" animals (Horses) have no emission factor' in herds.warnings[1]


def test_an_unknown_class_is_refused_until_it_is_mapped():
    rows = [["Name", "Class", "Head"], ["A", "Heifers", 3], ["A", "Springers", 4]]
    assert problems_in(rows)[0].startswith('Row 3, column B (Class): "Springers" is not a known')
    assert heads(read(rows, mapping={"Springers": "heifers"})) == [{"heifers": 7}]


def test_birds_and_swine_appear_where_the_file_has_them():
    result = read([["Farm", "Laying hens", "Broilers", "Hogs"], ["A", 5000, 200, 7]]).plain()
    assert result["totals"] == dict.fromkeys(CLEAN[0]["head"], "0") | {
        "birds": "5200",
        "swine": "7",
    }
    assert result["farms"][0]["flocks"] == {"layers": "5000", "broilers": "200"}


@pytest.mark.parametrize(
    ("heading", "kind"), [("Place ID", "place_id"), ("Facility ID", "district_id"), ("ID", "other")]
)
def test_an_id_says_whose_it_is(heading, kind):
    [farm] = read([[heading, "Heifers"], [999001, 5]]).farms
    assert (farm.id, farm.id_kind) == ("999001", kind)


def test_a_repeated_farm_is_never_added_to_itself():
    herds = read([*TABLE, FARMS[0]])
    assert herds.plain()["farms"] == CLEAN
    assert "repeated at row 4, and counted once" in herds.warnings[0]
    [problem] = problems_in([*TABLE, [*FARMS[0][:3], 1, 1, 1, 1]])
    assert "Row 2, Peña Example Dairy (900001): appears again at row 4" in problem


@pytest.mark.parametrize("line", [b"B,1,200,5,x", b"B,1,200,5,"])
def test_an_unquoted_thousands_comma_does_not_shift_the_counts(line):
    [problem] = problems_in(b"Name,Milk cows,Dry cows,Notes\nA,1,2,\n" + line + b"\nC,1,2,\n")
    assert problem.startswith("Row 3 has 5 cells under 4 headings")


def test_a_file_cut_short_is_pointed_out():
    assert "Row 3 ends early" in read_herds(as_text(TABLE)[:-12]).warnings[0]
