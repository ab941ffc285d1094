"""Each check, on a report that trips it and on the nearest one that does not."""

import pytest

from emissions.core.checks import CheckedReport, validate
from emissions.core.editions import shipped_edition
from emissions.core.report import SourceData
from tests.support.reports import data_with, example_data, process

BACKED = {"source": "source_test", "comment": "Test of May"}
HERD = data_with(process())
CLOSED = {"state": "shut_down", "since": "2024-12-31"}


def found(data, previous=None):
    edition = shipped_edition("2022")
    earlier = previous and CheckedReport(previous, edition)
    return {f.check: f.is_error for f in validate(CheckedReport(data, edition), earlier)}


def row(pollutant="VOC", **entry):
    return data_with(process(pollutants=[{"pollutant": pollutant, **entry}]))


def details(**changes):
    return HERD.but(facility=HERD.facility.but(**changes))


def idle_source(**fields):
    return HERD.but(sources=(*HERD.sources, SourceData(number=2, **fields)))


def twice():
    data = row(factor=10, **BACKED)
    (source,) = data.sources
    (only,) = source.processes
    return data.but(sources=(source.but(processes=(only.but(pollutants=only.pollutants * 2),)),))


def propane(*pollutants):
    entries = [{"pollutant": key, "factor": 1, **BACKED} for key in pollutants]
    return data_with(process("boiler_propane", 2, pollutants=entries), fuels=["propane"])


ENGINE = process("engine_diesel", 2)
CUSTOM = {"activity": "custom", "throughput": 1, "unit": "lb"}
OWN_VOC = [{"pollutant": "VOC", "factor": 1, **BACKED}]

ERRORS = [
    ("detail_missing", details(county=""), details(owner="")),
    ("hours_impossible", details(hours_per_day=25), details(hours_per_day=24)),
    ("hours_impossible", details(days_per_week=8), details(days_per_week=7)),
    ("hours_impossible", details(weeks_per_year=53), details(weeks_per_year=52)),
    ("status_undated", data_with(status={"state": "sold"}), data_with(status=CLOSED)),
    ("nothing_reported", data_with(), data_with(status=CLOSED)),
    ("source_without_process", idle_source(), idle_source(status="not operated")),
    ("activity_missing", data_with(process(None)), HERD),
    ("activity_missing", data_with(process("58z")), HERD),
    ("throughput_missing", data_with(process("58a", None)), data_with(process("58a", 0))),
    ("unit_unusable", data_with(process(unit="gal")), data_with(process(unit="head"))),
    ("practice_retired", data_with(process(disposal={"gone": 100})), HERD),
    ("own_factor_unsupported", row(factor=10, comment="x"), row(factor=10, **BACKED)),
    ("own_factor_unsupported", row(factor=10, source="permit"), row(control="0.1", **BACKED)),
    ("pollutant_twice", twice(), row(factor=10, **BACKED)),
    ("credit_above_gross", row("NH3", recycled_lb="66600.01"), row("NH3", recycled_lb=66600)),
    (
        "abbreviated_but_ineligible",
        row(factor=10, **BACKED).but(abbreviated=True),
        HERD.but(abbreviated=True),
    ),
]
WARNINGS = [
    ("far_from_default", row(factor="6.39", **BACKED), row(factor="6.4", **BACKED)),
    ("far_from_default", row(factor="25.61", **BACKED), row(factor="25.6", **BACKED)),
    ("factor_blank", propane("VOC"), propane("VOC", "SOx")),
    ("process_without_pollutants", data_with(CUSTOM), data_with({**CUSTOM, "pollutants": OWN_VOC})),
    (
        "flushing_mixed",
        data_with(process("58e"), process("58c")),
        data_with(process("58e"), process("58f"), process("58d")),
    ),
    ("birds_without_feed", data_with(process("59a")), data_with(process("59a"), process("59b"))),
    ("fuel_never_used_diesel", HERD.but(fuels=data_with(fuels=["diesel"]).fuels), HERD),
    ("fuel_not_declared_diesel", data_with(ENGINE), data_with(ENGINE, fuels=["diesel"])),
    (
        "control_on_controlled",
        row(factor=10, controlled=True, control="0.5", **BACKED),
        row(factor=10, controlled=True, **BACKED),
    ),
]


@pytest.mark.parametrize(("check", "failing", "passing"), ERRORS, ids=[c[0] for c in ERRORS])
def test_error(check, failing, passing):
    assert found(failing) == {check: True}
    assert found(passing) == {}


@pytest.mark.parametrize(("check", "failing", "passing"), WARNINGS, ids=[c[0] for c in WARNINGS])
def test_warning(check, failing, passing):
    assert found(failing) == {check: False}
    assert found(passing) == {}


@pytest.mark.parametrize(
    ("head", "checks"),
    [
        (1079, set()),
        (721, set()),
        (1080, {"herd_changed", "emissions_changed"}),
        (720, {"herd_changed", "emissions_changed"}),
        (0, {"herd_changed", "emissions_changed"}),
        (900, {"identical"}),
    ],
)
def test_change_from_last_year(head, checks):
    assert set(found(data_with(process("58a", head)), HERD)) == checks


def test_a_class_that_vanishes_is_a_fall_to_zero():
    assert "herd_changed" in found(
        data_with(process("58a", 901)), data_with(process(), process("58d", 5))
    )


def test_emissions_can_change_sharply_while_the_herd_does_not():
    digested = data_with(process("58a", 901, disposal={"digester": 100}))
    assert set(found(digested, HERD)) == {"emissions_changed"}


def test_a_changed_unit():
    last_year = data_with(ENGINE, fuels=["diesel"])
    in_gallons = data_with(process("engine_diesel", 2100, unit="gal"), fuels=["diesel"])
    same_unit = data_with(process("engine_diesel", "2.1", unit="kgal"), fuels=["diesel"])
    assert set(found(in_gallons, last_year)) == {"unit_changed"}
    assert found(same_unit, last_year) == {}


def test_an_own_factor_is_compared_with_the_default_in_the_same_unit():
    entry = {"pollutant": "NOx", "factor": "0.6", **BACKED}
    engine = process("engine_diesel", 2000, unit="gal", pollutants=[entry])
    assert found(data_with(engine, fuels=["diesel"])) == {}


@pytest.mark.parametrize("name", ["2022-dairy-out-of-basin", "2022-poultry"])
def test_a_correct_first_livestock_report_raises_nothing(name):
    assert found(example_data(name).but(facility=HERD.facility)) == {}
