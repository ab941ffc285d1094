from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emissions.core.editions import shipped_edition
from screening.core.factors import worksheet_factors
from screening.core.from_report import fill_from
from screening.core.totals import Part, screen
from screening.core.worksheet import Worksheet
from tests.support.reports import data_with, example_data, process


def screened(**entries):
    return screen(Worksheet.checked({"format": 1, **entries}), worksheet_factors())


def engine_line(**fields):
    return screened(engines=[{"usage": 1000, **fields}]).lines[Part.ENGINES][0]


@pytest.mark.parametrize(
    ("fields", "nox", "voc"),
    [
        ({"fuel": "diesel", "before_1996": True}, "431", "48.703"),
        ({"fuel": "diesel", "before_1996": False}, "297.39", "48.703"),
        ({"fuel": "natural_gas"}, "230", "3.22"),
        ({"fuel": "gasoline", "before_1996": True}, "212", "288.744"),
        ({"fuel": "gasoline", "nox_factor": 0, "voc_factor": 1}, "0", "42.4"),
    ],
)
def test_an_engine_is_usage_times_conversion_times_factor(fields, nox, voc):
    assert engine_line(horsepower=50, **fields).pounds == {"NOx": Decimal(nox), "VOC": Decimal(voc)}


@pytest.mark.parametrize(
    ("fields", "reason"),
    [({"horsepower": "49.9"}, "under 50 horsepower"), ({"mobile": True}, "tractors")],
)
def test_an_engine_that_does_not_count_says_why(fields, reason):
    line = engine_line(fuel="diesel", **fields)
    assert reason in line.not_counted
    assert line.pounds == {"NOx": 0, "VOC": 0}


def test_a_blank_size_or_age_takes_the_higher_reading_and_says_so():
    line = engine_line(fuel="diesel")
    assert line.pounds["NOx"] == 431
    assert len(line.assumed) == 2


@pytest.mark.parametrize(("size", "pounds"), [(250, 0), ("250.1", 39), (None, 39)])
def test_a_tank_counts_when_over_250_gallons(size, pounds):
    tanks = [{"capacity_gallons": size, "throughput_gallons": 1000}] * 2
    assert screened(gasoline_tanks=tanks).pounds[Part.TANKS]["VOC"] == pounds


def test_a_heater_takes_its_manufacturers_factor():
    heaters = [{"fuel": "diesel", "usage": 1000, "nox_factor": "0.01"}]
    assert screened(heaters=heaters).total_pounds == {"NOx": 10, "VOC": Decimal("0.34")}


@pytest.mark.parametrize(
    ("entries", "over", "printed"),
    [
        ({"milk_cows": "7812.5"}, [], "50.00"),
        ({"milk_cows": 7813}, ["VOC"], "50.003"),
        ({"milk_cows": 7812}, [], "49.997"),
        ({"milk_cows": 1953, "threshold_tons": "12.5"}, [], "12.499"),
        ({"milk_cows": 1954, "threshold_tons": "12.5"}, ["VOC"], "12.51"),
        ({"threshold_tons": 0}, [], "0.00"),
    ],
)
def test_only_unrounded_tons_above_the_threshold_are_over(entries, over, printed):
    screening = screened(**entries)
    assert (screening.over, screening.printed_tons["VOC"]) == (over, printed)


def test_nox_alone_puts_a_farm_over():
    screening = screened(engines=[{"fuel": "natural_gas", "usage": 500_000}])
    assert screening.answer == "NOx is above the threshold of 50 tons a year."


@given(st.integers(0, 1900), st.sampled_from(["milk_cows", "chickens"]))
def test_the_stated_number_of_animals_crosses_and_one_fewer_does_not(cows, kind):
    farm = {"milk_cows": cows, "chickens": 0, "threshold_tons": "12.8"}
    crossing = farm[kind] + screened(**farm).animals_to_cross[kind]
    assert screened(**{**farm, kind: crossing}).over
    assert not screened(**{**farm, kind: crossing - 1}).over


def filled_from(data, most_rows=25):
    return fill_from(data, shipped_edition("2022"), most_rows)


def test_a_report_fills_each_part_and_says_what_was_lost():
    filled = filled_from(example_data("priced-equipment"))
    sheet = filled.worksheet
    assert sheet.milk_cows == 1100
    assert (sheet.engines[0].usage, sheet.heaters[0].usage) == (18000, 30600)
    assert sheet.gasoline_tanks[0].throughput_gallons == 6000
    assert ["Heifers" in note for note in filled.left_behind] == [True]
    assert "milking or dry" in filled.to_check[0]
    assert "engine's age" in filled.to_check[1]


def test_a_reports_units_and_sizes_are_converted():
    pump = {"capacity": 40, "capacity_unit": "HP", "processes": [process("engine_gasoline", 2)]}
    boiler = {"processes": [process("boiler_natural_gas", 3)]}
    sheet = filled_from(data_with(sources=[pump, boiler])).worksheet
    assert (sheet.engines[0].usage, sheet.engines[0].horsepower) == (2000, 40)
    assert sheet.heaters[0].usage == 30600


def test_every_process_with_no_place_is_named():
    data = data_with(
        process("58e", 50, animal_class="dry_cows"),
        process("boiler_propane", 1),
        process("engine_diesel", 1),
        process("engine_diesel", 2),
        process("59a", 10, animal_class="layers"),
        process("59a", 20, animal_class="broilers"),
        process("59b", 5),
    )
    filled = filled_from(data, most_rows=1)
    assert (filled.worksheet.milk_cows, filled.worksheet.chickens) == (0, 30)
    assert [note[:6] for note in filled.left_behind] == ["ES1-P1", "ES1-P2", "ES1-P4", "ES1-P7"]


def test_any_number_may_be_a_string():
    assert screened(format="1", milk_cows="1,000") == screened(milk_cows=1000)
