"""Counts that a file's formatting, remarks or gaps put in doubt."""

import io

import pytest
import xlsxwriter
import xlwt
from odf import table as odf_table

from emissions.core.editions import shipped_edition
from emissions.core.herd import head_counts
from facilities.jobs import run_waiting_jobs
from facilities.models import Facility
from herds.core import read_herds
from herds.core.drafts import filled_in
from herds.core.remarks import Unanswered
from tests.herds.sheets import (
    as_ods,
    as_xls,
    as_xlsx,
    heads,
    imported,
    post,
    problems_in,
    read,
    uploaded,
)
from tests.support.people import client_for
from tests.support.reports import data_with, process

ONE = [["Dairy", "Milk cows", "Dry cows"], ["A", 900, 100]]
PENS = [["Dairy", "Pen", "Milk cows"], ["A", 1, 400], ["A", 2, 500], ["A", 3, 450]]
NAMESAKES = [["Dairy", "City", "Milk cows"], ["Alder", "Chino", 10], ["Alder", "Hemet", 20]]


def xlsx_in(number_format):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ONE[0])
        sheet.write_row(1, 0, ONE[1], workbook.add_format({"num_format": number_format}))
    return file.getvalue()


def xls_in(number_format):
    style = xlwt.easyxf(num_format_str=number_format)
    return as_xls(ONE, finish=lambda sheet: [sheet.write(1, n, ONE[1][n], style) for n in (1, 2)])


@pytest.mark.parametrize("save", [xlsx_in, xls_in])
@pytest.mark.parametrize("number_format", ["$#,##0", "0%", "0.0%", "[$€-2] 0"])
def test_money_and_percentages_are_asked_about(save, number_format):
    content = save(number_format)
    assert "is formatted with" in problems_in(content)[0]
    [head] = heads(read_herds(content, mapping={"money or percent": "head"}))
    assert head == {"milking_cows": 900, "dry_cows": 100}
    assert heads(read_herds(content, mapping={"money or percent": "ignore"})) == [{}]


@pytest.mark.parametrize("save", [xlsx_in, xls_in])
@pytest.mark.parametrize("number_format", ["#,##0", "[$-409]0", "0_$", "_(* #,##0_)"])
def test_other_formats_are_not(save, number_format):
    assert not read_herds(save(number_format)).warnings


def test_an_ods_percentage_is_asked_about():
    def finish(sheet):
        sheet.getElementsByType(odf_table.TableCell)[-1].setAttribute("valuetype", "percentage")

    assert "column C (Dry cows) is formatted" in problems_in(as_ods(ONE, finish=finish))[0]


HIDING_ROW_4 = [
    (as_xlsx, lambda sheet: sheet.set_row(3, None, None, {"hidden": True})),
    (as_xls, lambda sheet: setattr(sheet.row(3), "hidden", True)),
    (as_ods, lambda sheet: sheet.lastChild.setAttribute("visibility", "collapse")),
]


@pytest.mark.parametrize(("save", "hide"), HIDING_ROW_4)
def test_a_hidden_pen_is_asked_about_and_a_hidden_farm_warned_of(save, hide):
    content = save(PENS, finish=hide)
    assert problems_in(content)[0].startswith("Row 4, column C (Milk cows) is hidden")
    for answer, cows in (("ignore", 900), ("head", 1350)):
        herds = read_herds(content, mapping={"hidden counts": answer})
        assert heads(herds) == [{"milking_cows": cows}]
    herds = read_herds(save([*ONE, ["B", 70, 5], ["C", 30, 8]], finish=hide))
    assert len(herds.farms) == 3
    assert "hidden rows or columns (2, starting here)" in herds.warnings[0]


@pytest.mark.parametrize(
    ("save", "hide"),
    [
        (as_xlsx, lambda sheet: sheet.set_column(2, 2, None, None, {"hidden": True})),
        (as_xls, lambda sheet: setattr(sheet.col(2), "hidden", True)),
    ],
)
def test_a_hidden_column_is_warned_of(save, hide):
    assert "(Dry cows): counts in hidden" in read_herds(save(ONE, finish=hide)).warnings[0]


@pytest.mark.parametrize(
    ("cell", "cows"), [("unknown", 900), ("n/a", 900), ("#N/A", 900), ("-", 0)]
)
def test_an_unknown_count_never_empties_an_earlier_one(cell, cows):
    edition = shipped_edition("2022")
    herds = read([ONE[0], ["A", cell, 120]])
    data, _ = filled_in(data_with(process("58a", 900)), herds.farms[0], herds.classes, edition)
    assert head_counts(data, edition) == {"milking_cows": cows, "dry_cows": 120}
    assert bool(herds.warnings) == bool(cows)


def test_an_unknown_pen_is_warned_of():
    assert "Some counts of milking cows" in read([*PENS, ["A", 4, "unknown"]]).warnings[0]
    [farm] = read([PENS[0], ["A", 1, 0], ["A", 2, "unknown"]]).farms
    assert (farm.head, farm.unknown) == ({}, ("milking_cows",))


def test_a_farm_that_closed_before_the_year_is_asked_about():
    rows = [["Dairy", "Status", "Milk cows"], ["A", "Active", 9], ["B", "Closed 2019", 15]]
    assert "closed before 2023" in problems_in(rows, year=2023)[0]
    herds = read(rows, year=2023, mapping={"closed farms": "ignore"})
    assert heads(herds) == [{"milking_cows": 9}, {}]
    assert "Closed 2019" in read(rows, year=2019).warnings[0]


@pytest.mark.parametrize(
    ("note", "is_warned"),
    [
        ("plus 300 more in back pens", True),
        ("excludes 1,200 at the other site", True),
        ("40 heifers away", True),
        ("Inactive", True),
        ("plus 40 acres", False),
        ("closed herd", False),
        ("inspected 3/4/2023", False),
    ],
)
def test_a_note_that_may_change_a_count(note, is_warned):
    herds = read([["Dairy", "Milk cows", "Notes"], ["A", 900, note]])
    assert bool(herds.warnings) == bool(herds.farms[0].notes) == is_warned


def test_a_fiscal_years_months_are_of_two_years():
    table = [["Class", "Nov", "Dec", "Jan", "Feb"], ["Heifers", 80, 80, 100, 100]]
    for year, heifers in ((2024, 80), (2025, 100), ("2024-25", 90)):
        assert heads(read([["Herd FY 2024-25"], *table], year=year)) == [{"heifers": heifers}]
    assert "may be two years" in read(table, year=2025).warnings[0]


def test_total_cows_beside_dry_cows():
    rows = [["Dairy", "Total cows", "Dry cows"], ["A", 1000, 120]]
    assert "counted twice" in read(rows, mapping={"total cows": "milking_cows"}).warnings[0]
    together = {"total cows": "milking_and_dry"}
    herds = read(rows, mapping=together)
    assert (heads(herds), herds.warnings) == ([{"milking_cows": 880, "dry_cows": 120}], ())
    assert "less than the dry" in problems_in([rows[0], ["A", 5, 120]], mapping=together)[0]


def test_a_form_that_repeats_a_heading_is_asked_about_by_row():
    rows = [["Dairy name", "Alder"], ["Milk cows", 9], ["Dry cows", 2], ["Milk cows", 5]]
    with pytest.raises(Unanswered) as error:
        read(rows)
    assert [question.key for question in error.value.questions] == ["Milk cows [row 4]"]
    [head] = heads(read(rows, mapping={"Milk cows [row 4]": "ignore"}))
    assert head == {"milking_cows": 9, "dry_cows": 2}


def test_long_names_are_shortened_and_stay_apart():
    herds = read([["Name", "Heifers"], *([f"{'a' * 100}{n}{'z' * 100}", n] for n in (5, 6))])
    assert [len(farm.name) for farm in herds.farms] == [120, 120]
    assert "was shortened" in herds.warnings[0]


def test_two_counts_in_one_row_are_named_by_their_columns():
    rows = [["Class", "Beginning", "Ending"], ["Heifers", 90, 92]]
    [question] = problems_in(rows, mapping={"beginning": "head", "ending": "head"})
    assert question.startswith("Row 2: column B (Beginning) and column C (Ending) give different")


def test_namesakes_match_by_city(reviewer, facility):
    staff = client_for(reviewer)
    Facility.objects.update(name="Alder", city="Hemet")
    rows = imported(staff, NAMESAKES).rows.all()
    assert [row.facility.city for row in rows] == ["Chino", "Hemet"]
    again = uploaded(staff, NAMESAKES).rows.all()
    assert [row.facility for row in again] == [row.facility for row in rows]


def test_namesakes_of_a_facility_elsewhere_are_added(reviewer, facility):
    staff = client_for(reviewer)
    Facility.objects.update(name="Alder", city="Corona")
    upload = uploaded(staff, NAMESAKES)
    assert [row.choice for row in upload.rows.all()] == ["open", "open"]
    post(staff, "choose_for_all", upload.pk, choice="create")
    post(staff, "start", upload.pk)
    run_waiting_jobs()
    assert [row.facility.city for row in upload.rows.all()] == ["Chino", "Hemet"]
