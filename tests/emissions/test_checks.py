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


def herd(**counts):
    codes = {"milking": "58a", "dry": "58b", "heifers": "58c", "calves": "58d"}
    return data_with(*(process(codes[name], head) for name, head in counts.items()))


def birds(head, tons):
    return data_with(process("59a", head), process("59b", tons))


def diesel(amount, unit):
    return data_with(process("engine_diesel", amount, unit=unit), fuels=["diesel"])


def months(*counts, **fields):
    return data_with(process(monthly_counts=counts), **fields)


def flocks(*stays, name=""):
    listed = [
        {"name": name, "head": 900, "placed": f"2025-{start}", "removed": end and f"2025-{end}"}
        for start, end in stays
    ]
    return data_with(process("swine", flocks=listed))


def six_flocks(**first):
    listed = [
        {"head": 900, "placed": f"2025-{month:02}-01", "removed": f"2025-{month + 1:02}-15"}
        for month in range(1, 12, 2)
    ]
    return data_with(process("swine", flocks=[listed[0] | first, *listed[1:]]))


def one_flock(animals):
    listed = [{"head": 900, "placed": "2025-01-05"}]
    return data_with(process("59a", flocks=listed, animal_class=animals), process("59b", 18))


def manure(**shares):
    return data_with(process(disposal=shares))


def source(head=900, **fields):
    return data_with(sources=[{"processes": [process("58a", head)], **fields}])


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
    ("credit_above_gross", row("NH3", recycled_lb="66600.01"), row("NH3", recycled_lb=1999)),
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
    (
        "birds_without_feed",
        data_with(process("59a")),
        data_with(process("59a"), process("59b", 18)),
    ),
    ("fuel_never_used_diesel", HERD.but(fuels=data_with(fuels=["diesel"]).fuels), HERD),
    ("fuel_not_declared_diesel", data_with(ENGINE), data_with(ENGINE, fuels=["diesel"])),
    ("herd_too_large", herd(milking=9000, dry=1777), herd(milking=9000, dry=1776)),
    ("herd_too_large", data_with(process("swine", 54001)), data_with(process("swine", 54000))),
    ("herd_too_small", herd(milking=9), herd(milking=10)),
    ("herd_too_small", data_with(process("swine", 3)), data_with(process("swine", 3), process())),
    ("count_may_be_thousands", herd(milking="1.200", dry=150), herd(milking="955.25", dry=150)),
    ("count_may_be_thousands", herd(milking=900, calves="1.5"), herd(milking=900, calves="85.5")),
    ("count_may_be_thousands", birds("239.616", tons=5), birds("2396.16", tons=50)),
    ("mix_unlikely", herd(milking=200, dry=900), herd(dry=900)),
    ("mix_unlikely", herd(milking=9000, dry=200), herd(milking=900, dry=200)),
    ("mix_unlikely", herd(milking=900, dry=26), herd(milking=900, dry=0)),
    ("mix_unlikely", herd(milking=90, heifers=361), herd(milking=90, heifers=360)),
    ("mix_unlikely", herd(milking=90, calves=181), herd(milking=90, calves=180)),
    ("feed_unlikely", birds(5000, tons=501), birds(5000, tons=500)),
    ("feed_unlikely", birds(5000, tons=19), birds(5000, tons=20)),
    ("feed_without_birds", birds(0, tons=100), birds(0, tons=0)),
    ("fuel_unlikely", diesel(18000, "kgal"), diesel(18000, "gal")),
    ("fuel_unlikely", diesel("1.200", "gal"), diesel("1.200", "kgal")),
    ("months_blank", months(*[900] * 11, None), months(*[900] * 11, 0)),
    ("month_out_of_line", months(*[900] * 11, 9000), months(*[900] * 11, 1800)),
    ("month_out_of_line", months(*[900] * 11, 90), months(*[900] * 11, 450)),
    ("months_empty", months(*[900] * 5, 0, *[900] * 6), months(0, *[900] * 11)),
    ("months_empty", months(900, *[0] * 11), months(900, 900, *[0] * 10)),
    ("flock_out_of_line", six_flocks(head=9000), six_flocks(head=1800)),
    ("flock_out_of_line", six_flocks(head=9), six_flocks(head=450)),
    ("flock_stays_long", six_flocks(removed=None), six_flocks(removed="2025-03-01")),
    ("flock_stays_long", six_flocks(removed="2026-02-15"), six_flocks(placed="2024-12-01")),
    (
        "flock_twice",
        six_flocks(placed="2025-03-01", removed="2025-04-15"),
        flocks(("01-01", None), ("01-01", None)),
    ),
    ("counted_twice", data_with(process(), process()), data_with(process(), process(name="East"))),
    (
        "average_too_high",
        data_with(process(), status={"state": "shut_down", "since": "2025-01-02"}),
        data_with(process("58a", 2), status={"state": "shut_down", "since": "2025-01-02"}),
    ),
    ("part_year_average", details(weeks_per_year=26), details(weeks_per_year=27)),
    (
        "part_year_average",
        details(weeks_per_year=10),
        months(*[0] * 9, *[900] * 3).but(facility=details(weeks_per_year=10).facility),
    ),
    (
        "flock_never_leaves",
        flocks(("01-01", None), ("03-01", None)),
        flocks(("01-01", "07-01"), ("07-01", None)),
    ),
    ("flock_never_leaves", one_flock("broilers"), one_flock("layers")),
    ("flocks_missing", flocks(("01-01", "10-01")), flocks(("01-01", "10-03"))),
    (
        "flocks_missing",
        flocks(("01-01", "05-01"), ("08-01", None)),
        flocks(("01-01", "05-01"), ("07-01", None)),
    ),
    (
        "flocks_overlap",
        flocks(("01-01", "07-02"), ("07-01", None), name="House 1"),
        flocks(("01-01", "07-01"), ("07-01", None), name="House 1"),
    ),
    (
        "flock_outside_year",
        flocks(("01-01", "12-01"), ("12-01", "12-01")),
        flocks(("01-01", "12-01"), ("12-01", None)),
    ),
    (
        "active_after_closing",
        data_with(process(), status={"state": "shut_down", "since": "2019-06-30"}),
        data_with(process(), status={"state": "shut_down", "since": "2025-06-30"}),
    ),
    (
        "active_after_closing",
        months(*[900] * 7, *[0] * 5, status={"state": "sold", "since": "2025-06-30"}),
        months(*[900] * 6, *[0] * 6, status={"state": "sold", "since": "2025-06-30"}),
    ),
    ("active_with_no_hours", details(weeks_per_year=0), details(weeks_per_year=27)),
    ("active_with_no_hours", details(hours_per_day=0), details(hours_per_day=1)),
    ("idle_source_in_use", source(status="not operated"), source(0, status="not operated")),
    ("idle_source_in_use", source(status="shut down"), source(0, status="shut down")),
    ("on_wrong_form", source(category="internal_combustion"), source(category="other")),
    (
        "on_wrong_form",
        data_with(process(), ENGINE, fuels=["diesel"]),
        data_with(process(), process("tank_gasoline")),
    ),
    (
        "more_hours_than_a_year",
        data_with(process("custom", 8785, unit="hour", pollutants=OWN_VOC)),
        data_with(process("custom", 8784, unit="hour", pollutants=OWN_VOC)),
    ),
    ("large_manure_claim", manure(digester=100), manure(land_application=100)),
    ("large_manure_claim", manure(composting_open=100), manure(none=100)),
    ("large_manure_claim", manure(out_of_basin=10, none=90), manure(out_of_basin=9, none=91)),
    ("large_recycling_claim", row("NH3", recycled_lb=66600), row("NH3", recycled_lb=1999)),
    ("large_own_control", row(control="0.16", **BACKED), row(control="0.15", **BACKED)),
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
    assert set(found(digested, HERD)) == {"emissions_changed", "large_manure_claim"}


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


@pytest.mark.parametrize("name", ["2007-dairy", "2022-poultry"])
def test_a_correct_first_livestock_report_raises_nothing(name):
    assert found(example_data(name).but(facility=HERD.facility)) == {}


def test_a_herd_after_an_earlier_report_shut_the_farm_down():
    closed = data_with(year="2022", status={"state": "shut_down", "since": "2022-03-01"})
    sold = data_with(year="2022", status={"state": "sold", "since": "2022-03-01"})
    closing = data_with(year="2024", status={"state": "shut_down", "since": "2025-04-15"})
    assert found(HERD, closed) == {"active_after_earlier_closing": False}
    assert found(HERD, sold) == found(HERD, closing) == {}


def findings(data):
    return validate(CheckedReport(data, shipped_edition("2022")))


def test_evidence_answers_a_large_claim_but_never_hides_it():
    evidence = {"cattle": {"destination": "Example Digester"}}
    hens = process("59a", 5000, disposal={"out_of_basin": 100})
    cows = process(disposal={"digester": 100})
    data = data_with(cows, hens, process("59b", 100), manure_evidence=evidence)
    assert [(f.place.field, f.answer) for f in findings(data)] == [
        ("practice", "Example Digester"),
        ("birds_practice", ""),
    ]


def test_each_import_warning_keeps_its_key_when_another_is_added():
    weeks, steers = {"message": "Seven weeks.", "animals": "heifers"}, {"message": "1,129 steers."}
    (alone,) = findings(data_with(process(), import_warnings=[weeks]))
    first, second = findings(data_with(process(), import_warnings=[steers, weeks]))
    assert (second.key, second.place.field) == (alone.key, "heifers")
    assert first.key != second.key
    assert "1,129 steers." in first.message


@pytest.mark.parametrize(
    ("entry", "meant"),
    [
        (process("58c", "1.000"), "1.000 heifers was read as 1. Do you mean 1,000?"),
        (process("swine", "3.000"), "Do you mean 3,000?"),
        (process("58c", 1, monthly_counts=["1.000"] * 12), "Do you mean 1,000?"),
        (process("tank_gasoline", "18.000", unit="gal"), "Do you mean 18,000?"),
        (process("58c", "300.000"), None),
        (process("58c", "1.0"), None),
    ],
)
def test_round_thousands_in_a_file(entry, meant):
    messages = [finding.message for finding in findings(data_with(process(), entry))]
    assert [message.endswith(meant) for message in messages] == ([True] if meant else [])
