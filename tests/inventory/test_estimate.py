from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aer.core.decimals import POUNDS_PER_TON, round_to
from emissions.core.calculation import calculate
from emissions.core.editions import shipped_edition
from herds.core import read_herds
from inventory.core.comparisons import earlier_grid, published_differences
from inventory.core.farms import Herd, reported_herd, with_herd_file, with_herds
from inventory.core.gap import reconcile
from inventory.core.grids import as_printed
from inventory.core.inputs import Identity, InventoryData
from inventory.core.method import Livestock, published_inventories, shipped_method
from inventory.core.study import study_format, work_out
from inventory.exports import earlier_charts
from tests.support.files import EXAMPLES
from tests.support.reports import data_with, process


def inputs(**categories):
    return InventoryData.checked({"format": 1, "year": 2023, "categories": categories})


def study_of(data):
    return work_out(data, published_inventories()["aqmp-2022"])


def example(name):
    return study_of(InventoryData.read((EXAMPLES / f"inventory-{name}.json").read_bytes()))


def report_of(facility, *processes):
    return reported_herd(facility, calculate(data_with(*processes), shipped_edition("2022")))


def dairy_gaps(data, reported, board=()):
    return reconcile(data, shipped_method(), reported, board)[Livestock.DAIRY]


def test_a_county_takes_its_own_mix_and_spellings_are_one_county():
    counties = {
        "Riverside": {"milking_cows": 600},
        " RIVERSIDE county": {"milking_cows": 400},
        "Orange": {"calves": 1000},
    }
    dairy = study_of(inputs(dairy={"counties": counties})).categories["dairy"]
    voc = {name: county.pounds["VOC"] for name, county in dairy.counties.items()}
    assert voc == {"Orange": 2835, "Riverside": 8064}
    assert dairy.region.pounds["VOC"] == 2835 + 8064
    assert dairy.weighted_factors["VOC"] == Decimal("8.65")


def test_entered_factors_replace_only_their_own_pollutant_and_zero_is_a_factor():
    category = {
        "head": {"calves": 100},
        "weighted_factors": {"PM": 0},
        "control_factors": {"VOC": 1},
    }
    pounds = study_of(inputs(dairy=category)).categories["dairy"].region.pounds
    assert pounds == {"PM": 0, "NH3": Decimal("1746.4"), "VOC": 450}


@pytest.mark.parametrize("counts", [{"head": {}}, {"head": {"calves": 0}}, {"counties": {}}])
def test_no_animals_give_zero(counts):
    study = study_of(inputs(dairy=counts))
    dairy = study.categories["dairy"]
    assert {*dairy.weighted_factors.values(), *dairy.region.tons_per_day.values()} == {0}
    assert earlier_grid(study).printed_rows[0][2:] == ["0.45", "0.00", "-0.45", "-100"]


def test_the_published_voc_is_shown_to_differ_until_its_factor_is_entered():
    assert published_differences(example("2023")) == [
        "Dairy cattle VOC, weighted factor: 9.52 here, 9.70 published.",
        "Dairy cattle VOC, tons a day: 0.65 here, 0.67 published.",
    ]
    assert published_differences(example("2023-published-voc")) == []


def test_the_chart_prints_the_tables_figures():
    voc = earlier_charts(example("2023"))[-1].groups
    assert [bar.text for bar in voc["Dairy cattle"]] == ["0.78", "0.65"]
    assert [bar.text for bar in voc["Swine"]] == ["0.005", "0.009"]


def test_only_the_back_solved_counts_are_labelled_so():
    assert list(filter(example("2023").is_back_solved, Livestock)) == ["layers", "swine"]
    assert not study_of(inputs(swine={"head": 1401})).is_back_solved(Livestock.SWINE)


def test_an_analysts_own_count_is_not_back_solved_for_being_equal():
    shipped = published_inventories()["published-2023"].counts[Livestock.SWINE].citation.source
    for swine, is_back_solved in (
        ({"head": 1400, "head_source": shipped}, True),
        ({"head": 1400, "head_source": "Our survey of May"}, False),
        ({"counties": {"Riverside": 1400}}, False),
    ):
        assert study_of(inputs(swine=swine)).is_back_solved(Livestock.SWINE) is is_back_solved


@pytest.mark.parametrize(
    ("amount", "printed"),
    [("0.385", "0.39"), ("0.0089", "0.009"), ("-0.00045", "-0.0005"), ("-1e-9", "0.00")],
)
def test_a_small_figure_keeps_its_first_digit(amount, printed):
    assert f"{as_printed(Decimal(amount)):f}" == printed


def test_a_study_comes_back_from_json_unchanged():
    study = example("2023")
    assert study_format().validate_json(study_format().dump_json(study)) == study


def test_a_report_counts_by_class_and_says_what_it_assumed():
    herd = report_of(
        Identity(record=1),
        process("58e", 100),
        process("58e", 20, animal_class="dry_cows"),
        process("58f", 30),
        process("59a", 5000, animal_class="broilers"),
        process("59a", 700, animal_class="layers"),
        process("59b", 90, animal_class="layers"),
    )
    data = inputs()
    for livestock in Livestock:
        data = with_herds(data, livestock, [herd], "Reports")
    assert data.categories.dairy.farms[0].head == {
        "milking_cows": 100,
        "dry_cows": 20,
        "heifers": 30,
    }
    assert data.categories.dairy.notes == ("100 mature cows with no class count as milking cows.",)
    assert [c.region.head for c in study_of(data).categories.values()] == [150, 700, 0]


def test_a_herd_files_broilers_are_not_layers():
    file = read_herds(b"Facility name,Layers,Broilers\nExample Ranch,300,5000\n")
    data = with_herd_file(inputs(), file, "flocks.csv", [Livestock.LAYERS])
    assert study_of(data).total.head == 300


def test_each_cause_of_the_gap_lands_in_its_own_part():
    farms = [
        {"place_id": "1", "head": {"milking_cows": 1000}},
        {"place_id": "2", "name": "Silent", "head": {"milking_cows": 500}},
        {"place_id": "3", "head": {"milking_cows": 700}, "left_out": "Closed"},
    ]
    halved = process("58a", 900, disposal={"out_of_basin": 100})
    reported = [
        # Its facility ID has the digits of another farm's Place ID.
        report_of(Identity(place_id="1", district_id="2"), halved, process("engine_diesel", 5)),
        report_of(Identity(place_id="3"), process("58a", 700)),
    ]
    result = dairy_gaps(inputs(dairy={"farms": farms}), reported)
    gap = result.gaps["NH3"]
    assert (gap.inventory, gap.reported) == (Decimal("41.07"), Decimal("16.65"))
    parts = (gap.not_filed, gap.head_counts, gap.control)
    assert parts == (Decimal("13.69"), Decimal("2.74"), Decimal("7.99"))
    assert (result.reports, result.not_filed) == (1, ("Silent (2)",))


def test_typed_counts_learn_who_did_not_file_from_the_water_board():
    data = inputs(dairy={"head": {"milking_cows": 1500}})
    board = [Herd(Identity(record=n), {"milking_cows": Decimal(500 * n)}) for n in (1, 2)]
    gap = dairy_gaps(data, [report_of(Identity(record=2), process("58a", 1000))], board).gaps["NH3"]
    assert (gap.not_filed, gap.head_counts) == (Decimal("13.69"), 0)


COUNTS = st.decimals(0, 50_000, places=2)
FARMS = st.tuples(st.none() | COUNTS, st.none() | COUNTS, st.sampled_from(["58a", "58e", "58d"]))


@given(st.lists(FARMS, max_size=5), st.decimals(0, 1, places=3), st.none() | COUNTS)
def test_the_parts_add_up_to_the_gap_exactly(farms, control, weighted):
    """Each farm may be in the inventory, may have reported, or both."""
    listed = [
        {"record": n, "head": {"heifers": head}}
        for n, (head, _, _) in enumerate(farms, start=1)
        if head is not None
    ]
    reported = [
        report_of(Identity(record=n), process(activity, head, disposal={"land_application": 100}))
        for n, (_, head, activity) in enumerate(farms, start=1)
        if head is not None
    ]
    entered = {} if weighted is None else {"VOC": weighted}
    data = inputs(
        dairy={"farms": listed, "control_factors": {"NH3": control}, "weighted_factors": entered}
    )
    inventory = study_of(data).total.tons_per_year
    for key, gap in dairy_gaps(data, reported).gaps.items():
        pounds = sum(lb for herd in reported for (_, k), lb in herd.pounds.items() if k == key)
        whole = round_to(inventory[key], 2) - round_to(pounds / POUNDS_PER_TON, 2)
        assert gap.not_filed + gap.head_counts + gap.control == gap.whole == whole
