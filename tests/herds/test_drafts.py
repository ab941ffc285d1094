import pytest

from emissions.core.editions import shipped_edition
from emissions.core.herd import head_counts
from emissions.core.report import MAX_PROCESSES
from herds.core import read_herds
from herds.core.drafts import filled_in
from tests.herds.sheets import as_xlsx, problems_in, read
from tests.support.reports import data_with, process

EDITION = shipped_edition("2022")
EQUIPMENT = ["Facility name", "Name", "Type", "Fuel", "Amount", "Unit", "Permit no."]


def fill(draft, edition=EDITION, **columns):
    herds = read([["Name", *columns], ["A", *columns.values()]])
    data, notes = filled_in(draft, herds.farms[0], herds.classes, edition)
    return head_counts(data, edition), " ".join(notes), data


def with_equipment(*rows, farms=("A",)):
    herds = [["Name", "Heifers"], *([name, 5] for name in farms)]
    return as_xlsx(sheets={"Herds": herds, "Equipment": [EQUIPMENT, *rows]})


def equip(draft, *rows):
    herds = read_herds(with_equipment(*rows))
    return filled_in(draft, herds.farms[0], herds.classes, EDITION)


def test_a_blank_class_is_set_to_zero_and_an_absent_one_is_kept():
    draft = data_with(process("58a", 900), process("58d", 40), process("swine", 7))
    counts, notes, _ = fill(draft, milking_cows=800, calves="", heifers="")
    assert counts == {"milking_cows": 800, "calves": 0, "swine": 7}
    assert "no calves, so they were set to 0" in notes
    assert "says nothing of swine" in notes


def test_a_new_class_follows_the_herds_practices():
    draft = data_with(process("58e", animal_class="milking_cows", disposal={"digester": 100}))
    *_, data = fill(draft, milking_cows=800, heifers=5)
    assert [(p.activity, p.disposal) for _, p in data.processes()] == [
        ("58e", {"digester": 100}),
        ("58f", {"digester": 100}),
    ]


def test_a_class_in_several_processes_is_left_for_the_farm():
    counts, notes, _ = fill(data_with(process("58a", 1), process("58a", 2)), milking_cows=800)
    assert counts == {"milking_cows": 3}
    assert "The file has 800 milking cows" in notes


def test_birds_of_no_stated_kind_follow_the_flock():
    broilers = process("59a", 10, animal_class="broilers")
    assert fill(data_with(broilers), birds=500)[0] == {"broilers": 500}
    assert fill(data_with(), birds=500)[0] == {"layers": 500}
    counts, notes, _ = fill(data_with(broilers, process("59a", 20, animal_class="layers")), birds=5)
    assert counts == {"layers": 20, "broilers": 10}
    assert "without saying how many" in notes


def test_a_class_with_no_factor_that_year_is_pointed_out():
    counts, notes, _ = fill(data_with(), shipped_edition("2007"), swine=5)
    assert counts == {}
    assert "has no factor for them" in notes


def test_equipment_becomes_sources_with_its_fuels_declared():
    rows = [
        ["A", "Well pump", "Engine", "diesel", "1,500", "gal", "G123"],
        ["A", "", "Water heater", "Natural Gas", 900, "therms", ""],
        ["", "Shop tank", "Tank", "Gasoline", 2000, "gallons", ""],
    ]
    data, notes = equip(data_with(), *rows)
    assert [(s.name, s.permitted, p.activity, p.throughput, p.unit) for s, p in data.processes()][
        1:
    ] == [
        ("Well pump", True, "engine_diesel", 1500, "gal"),
        ("Natural gas boiler", False, "boiler_natural_gas", 900, "therm"),
        ("Shop tank", False, "tank_gasoline", 2000, "gal"),
    ]
    assert data.fuels == ("natural_gas", "diesel")
    assert "Shop tank has no permit number, so it is listed as not permitted." in notes
    assert equip(data, *rows)[0] == data


def test_an_own_factor_never_changes_its_unit():
    own = [{"pollutant": "NOx", "factor": 400, "source": "source_test"}]
    draft = data_with(process("engine_diesel", 2, unit="kgal", pollutants=own))
    data, notes = equip(draft, ["A", "Herd", "Engine", "Diesel", 1500, "gal", ""])
    assert data.sources[0] == draft.sources[0]
    assert "own factors are in another unit" in " ".join(notes)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (["A", "", "Tractor", "Diesel", 1, "gal"], 'column C (Type): "Tractor" is not one of'),
        (["A", "", "Boiler", "gas", 1, "gal"], 'column D (Fuel): "gas" is not one of'),
        (["A", "", "Tank", "Diesel", 1, "gal"], "a diesel tank has no default factors"),
        (["A", "", "Engine", "Diesel", "", "gal"], "column E (Amount): enter the year's fuel"),
        (["A", "", "Boiler", "Propane", 1, "therms"], "column F (Unit): give propane in gallons"),
        (["", "", "Engine", "Diesel", 1, "gal"], "give the ID of this row's facility"),
    ],
)
def test_bad_equipment(row, cause):
    [problem] = problems_in(with_equipment(row, farms="AB"))
    assert problem.startswith('Sheet "Equipment", row 2')
    assert cause in problem


def test_a_full_source_is_left_as_it_was():
    draft = data_with(*[process("58a", 1)] * MAX_PROCESSES)
    _, notes, data = fill(draft, heifers=5)
    assert data == draft
    assert notes == "The file's counts were left out: the report has no room for a new process."

    boilers = data_with(*[process("boiler_diesel", 1)] * MAX_PROCESSES)
    data, notes = equip(boilers, ["A", "Herd", "engine", "diesel", 400, "gal", ""])
    assert data.sources[0] == boilers.sources[0]
    assert "Herd has no room for a new process, so it was left as it was." in notes
