"""Files written to trip the reader up: each is read rightly, or raises a question."""

import csv
import re
from pathlib import Path

import pytest

from aer.core.errors import BadInput
from herds.core import read_herds
from herds.core.remarks import Unanswered
from tests.herds.sheets import as_xlsx, heads, read

_, *PARTS = re.split(
    r"(?m)^=== (.*): (.*)\n", (Path(__file__).parent / "cases/awkward.txt").read_text()
)
FILES = {name: rest for name, *rest in zip(PARTS[::3], PARTS[1::3], PARTS[2::3], strict=True)}


def content_of(text):
    _, *sheets = re.split(r"(?m)^--- (.*)\n", text)
    rows = (list(csv.reader(lines.splitlines())) for lines in sheets[1::2])
    return as_xlsx(sheets=dict(zip(sheets[::2], rows, strict=True))) if sheets else text.encode()


@pytest.mark.parametrize("name", FILES)
def test_the_right_counts_or_a_question(name):
    expected, text = FILES[name]
    try:
        result = read_herds(content_of(text)).plain()
    except BadInput as error:
        is_asked = isinstance(error, Unanswered) or "Say which year" in str(error)
        found = "question" if is_asked else "bad cell" if "is not a number" in str(error) else error
    else:
        totals = (f"{animals}={n}" for animals, n in result["totals"].items() if n != "0")
        found = " ".join([f"farms={len(result['farms'])}", *totals])
    assert found == expected


@pytest.mark.parametrize(
    ("name", "answers", "head"),
    [
        ("month-numbers", {"numbered columns": "month"}, [{"heifers": 150}]),
        ("month-numbers", {"numbered columns": "pen"}, [{"heifers": 1800}]),
        ("three-houses", {"repeated rows": "add"}, [{"birds": 150_000}]),
        ("three-houses", {"repeated rows": "once"}, [{"birds": 50_000}]),
        ("seasons", {"season": "ignore", "repeated rows": "average"}, [{"swine": 200}]),
        ("houses-unknown", {"unit": "pen"}, [{"birds": 100_000}]),
        ("title-perhouse", {"houses": "times"}, [{"birds": 100_000}]),
        ("max-title", {"maximum": "head"}, [{"milking_cows": 1200}]),
        ("sheet-sold", {"sales": "ignore"}, [{"milking_cows": 100}]),
        ("sheet-no-headings", {"more": "ignore"}, [{"heifers": 100}]),
        (
            "sheet-plain",
            {"alder": "name", "birch": "name"},
            [{"milking_cows": 900}, {"heifers": 900}],
        ),
        ("sum-one-col", {"flock roll": "ignore"}, [{"birds": 100}, {"birds": 250}]),
        ("sum-one-col", {"flock roll": "name"}, [{"birds": n} for n in (100, 250, 350)]),
        (
            "across-plain",
            {"alder": "farm_counts", "birch": "farm_counts"},
            [{"milking_cows": 900, "dry_cows": 120}, {"milking_cows": 1500, "dry_cows": 200}],
        ),
    ],
)
def test_an_answer_settles_it(name, answers, head):
    assert heads(read_herds(content_of(FILES[name][1]), mapping=answers)) == head


def test_a_pen_that_lacks_a_month_was_empty_or_was_not_counted():
    rows = [["Pen", "Month", "Heifers"], [1, "Jan", 100], [1, "Feb", 100], [2, "Feb", 50]]
    with pytest.raises(Unanswered, match="Pen 2 lacks months"):
        read(rows)
    assert heads(read(rows, mapping={"missing months": "zero"})) == [{"heifers": 125}]
    assert heads(read(rows, mapping={"missing months": "average"})) == [{"heifers": 150}]


def test_a_hidden_month_is_asked_about():
    sheets = {name: [["Dairy", "Heifers"], ["A", n]] for name, n in (("Feb", 200), ("Jan", 100))}
    content = as_xlsx(sheets=sheets, finish=lambda sheet: sheet.hide())
    with pytest.raises(Unanswered, match='Sheet "Jan" is hidden'):
        read_herds(content)
    assert heads(read_herds(content, mapping={"jan": "head"})) == [{"heifers": 150}]


def test_rows_that_lack_a_name_are_one_problem():
    with pytest.raises(BadInput) as error:
        read([["Dairy", "Heifers"], ["A", 900], *(["", n] for n in range(1, 31))])
    [problem] = error.value.problems
    assert problem.endswith("row 12 and 20 more.")


def test_a_file_with_its_only_figures_left_out_is_refused():
    with pytest.raises(BadInput, match="no head counts"):
        read([["Farm", "Total AEUs", "Class"], ["A", 509, "Swine"]], mapping={"aeus": "ignore"})
