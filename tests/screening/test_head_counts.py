import json

import pytest
from django.core.management import call_command

from emissions.core.editions import shipped_edition
from facilities.models import Agency
from screening.core.factors import worksheet_factors
from screening.core.peaks import peaks_in
from screening.core.totals import screen
from screening.core.worksheet import Worksheet
from tests.support.files import pdf_text
from tests.support.reports import data_with, process

URL = "/screening/"
ALONE, ALL_CLEAR = "head count alone calls for a permit", "does not call for a permit"


def calls_for_permit(**entries):
    return (
        screen(Worksheet.checked({"format": 1, **entries}), worksheet_factors()).large_herds != []
    )


@pytest.mark.parametrize(
    ("key", "limit"),
    [
        ("milk_cows", 1000),
        ("chickens", 650_000),
        ("most_milking_cows", 1000),
        ("most_other_cattle", 7500),
        ("most_chickens", 650_000),
        ("most_swine", 3000),
    ],
)
@pytest.mark.parametrize(("nonattainment", "times"), [(True, 1), (False, 2)])
def test_a_count_calls_for_a_permit_from_its_limit(key, limit, nonattainment, times):
    assert calls_for_permit(**{key: limit * times}, ozone_nonattainment=nonattainment)
    assert not calls_for_permit(**{key: limit * times - 1}, ozone_nonattainment=nonattainment)


def test_animals_come_first_and_3000_cows_get_no_all_clear(client, db):
    page = client.post(URL, {"milk_cows": "3,000"}).text
    assert page.index('name="milk_cows"') < page.index('id="engines"')
    assert ALONE in page
    assert "17 CCR 86500 (provisional)" in page
    assert ALL_CLEAR not in page


def test_the_district_sets_the_area_and_the_counts(client, db):
    Agency.objects.create(pk=1, name="Example", ozone_nonattainment=False, permit_milking_cows=500)
    assert ALL_CLEAR in client.post(URL, {"most_swine": "5,999"}).text
    text = " ".join(pdf_text(client.post(URL, {"milk_cows": "500", "pdf": "1"}).content).split())
    assert "500 or more on any one day" in text
    assert "The district has set the count for milking cows" in text


@pytest.mark.parametrize("name", ["milk_cows", "most_swine", "engines-0-usage"])
def test_a_number_that_reads_two_ways_is_a_question(client, db, name):
    page = client.post(URL, {"engines": "engines-0", name: "9.000"}).text
    assert f'id="id_{name}_error"' in page
    assert ALL_CLEAR not in page


def test_the_command_gives_the_same_answer(tmp_path, capsys):
    file = tmp_path / "farm.json"
    file.write_text('{"format": 1, "most_swine": 900, "permit_counts": {"swine": 800}}')
    call_command("screen", file)
    assert "Swine: 900 head. 800 or more" in capsys.readouterr().out
    call_command("screen", file, "--json")
    result = json.loads(capsys.readouterr().out)
    assert (result["calls_for_permit"], result["over_threshold"]) == (True, False)


def test_a_report_gives_the_most_on_one_day_not_the_average():
    def house(*flocks):
        listed = [{"head": head, "placed": a, "removed": b} for head, a, b in flocks]
        return process("59a", None, animal_class="broilers", flocks=listed)

    data = data_with(
        house((400, "2025-01-05", "2025-02-19"), (500, "2025-02-19", "2025-03-20")),
        house((300, "2025-02-10", "2025-02-15")),
        process("58b", 50),
        process("58c", None, monthly_counts=[10] * 11 + [130]),
    )
    assert peaks_in(data, shipped_edition("2022")) == {"chickens": 700, "other_cattle": 180}


def test_the_command_warns_of_an_amount_that_reads_two_ways(tmp_path, capsys):
    file = tmp_path / "farm.json"
    heater = '{"fuel": "diesel", "usage": 1.500, "nox_factor": "1.125"}'
    file.write_text(f'{{"format": 1, "milk_cows": "9.000", "heaters": [{heater}]}}')
    call_command("screen", file, "--json")
    cows, fuel = json.loads(capsys.readouterr().out)["warnings"]
    assert cows.startswith("milk_cows: 9.000 is read as 9. If you mean 9,000")
    assert fuel.startswith("heaters[0].usage: 1.500")
    call_command("screen", file)
    assert f"Warning: {cows}" in capsys.readouterr().out
