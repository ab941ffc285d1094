import csv
import io

import openpyxl
import pytest

from district.reference.views import TOPICS
from tests.support.reports import set_illustrative_rates

pytestmark = pytest.mark.django_db


def rows(client, query):
    content = client.get(f"/reference/?{query}").getvalue().decode("utf-8-sig")
    return list(csv.reader(io.StringIO(content)))


@pytest.mark.parametrize("topic", [*TOPICS, "junk%00"])
def test_each_topic_is_public(client, topic):
    assert "<table" in client.get(f"/reference/?year=%00&topic={topic}").text


def test_factors_follow_the_year_and_carry_their_source(client):
    for year, factor, edition in (("2008", "51", "June 2007"), ("2025", "74", "December 2022")):
        ammonia = rows(client, f"year={year}&export=csv")[3]
        assert ammonia[:4] == ["58a Milking cows", "Ammonia (NH3)", factor, "head"]
        assert ammonia[4].endswith(edition)
        assert ammonia[5] == "published"


def test_an_unknown_rate_is_not_set_and_a_derived_one_says_so(client):
    _, first, second, *_ = rows(client, "year=2008&topic=rates&criteria-export=csv")
    assert (first[3], first[4], first[6]) == ("4 to 25", "517.08", "derived")
    assert second[3:5] == ["26 to 75", "not set"]
    assert "$0.00" not in client.get("/reference/?year=2025&topic=rates").text


def test_illustrative_rates_are_labelled(client):
    set_illustrative_rates("2025")
    page = client.get("/reference/?year=2025&topic=rates").text
    assert "$700.00" in page
    assert "These rates are illustrative" in page


def test_surcharge_steps_name_their_days(client):
    steps = [row[:2] for row in rows(client, "topic=surcharges&export=csv")[1:5]]
    assert steps == [
        ["Filed 1 to 29 days late", "5"],
        ["Filed 30 to 90 days late", "15"],
        ["Filed 91 to 365 days late", "25"],
        ["Filed 366 or more days late", "50"],
    ]


def test_every_table_downloads_as_one_workbook(client):
    content = client.get("/reference/?year=2025&export=all").getvalue()
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    assert len(workbook.sheetnames) == 9
    assert workbook["Default factors"]["C2"].value == 12.8
