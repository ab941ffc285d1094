"""Monthly counts and flocks: their average, their pages and their place in a report file."""

import json
from datetime import date
from decimal import Decimal

import pytest

from aer.core.errors import BadInput
from emissions.core.averages import flock_average, monthly_average
from emissions.core.editions import shipped_edition, shipped_years
from emissions.core.report import FlockData
from emissions.core.report_file import require_meaningful, with_averages
from emissions.report_files import export_report, import_report
from tests.support.forms import errors_of
from tests.support.reports import data_with, process, store_report

MONTHS = {f"month_{month}": "900" for month in range(1, 13)} | {"month_12": "1,000"}


def flock(number, head, placed, removed=""):
    typed = {"head": head, "placed": placed, "removed": removed}
    return {f"flock_{number}_{part}": value for part, value in typed.items()}


def test_an_empty_month_counts_and_a_blank_one_does_not():
    assert monthly_average([Decimal(900)] * 11 + [Decimal(0)]) == 825
    assert monthly_average([Decimal(900)] * 11 + [None]) == 900
    assert monthly_average([Decimal("0.01"), Decimal(0)]) == Decimal("0.01")
    assert monthly_average([None] * 12) is None


@pytest.mark.parametrize(
    ("year", "placed", "removed", "days", "days_in_year"),
    [
        ("2025", "2025-01-05", "2025-02-19", 45, 365),
        ("2025", "2024-12-01", "2025-01-11", 10, 365),
        ("2025", "2025-12-22", "2026-02-01", 10, 365),
        ("2025", "2024-06-01", None, 365, 365),
        ("2025", "2024-06-01", "2024-08-01", 0, 365),
        ("2024", "2024-02-01", "2024-03-01", 29, 366),
        ("2006-07", "2007-06-21", None, 10, 365),
    ],
)
def test_a_flock_counts_for_its_days_in_the_year(year, placed, removed, days, days_in_year):
    only = FlockData(head=days_in_year, placed=placed, removed=removed)
    assert flock_average([only], shipped_years()[year]) == days


def test_twelve_counts_make_the_line_and_are_kept_and_explained(blank):
    blank.save("months", "milking_cows", **MONTHS)
    assert blank.rows() == [("58a", Decimal("908.33"))]
    assert "10,900 ÷ 12 monthly counts = 908.33" in blank.get("months", "milking_cows").text
    assert "Average of 12 monthly counts." in blank.get("worksheet").text

    blank.save("worksheet", dry_cows="100", flushed="yes")
    blank.save("process", 1, 1, comment="From the herd book")
    assert blank.now.result(1, 1).process.monthly_counts[11] == 1000


def test_a_july_year_starts_its_months_in_july(dairy):
    labels = [field.label for field in dairy.get("months", "dry_cows").context["form"]]
    assert (labels[0], labels[11]) == ("July", "June")


def test_an_average_that_looks_like_thousands_goes_back_unquestioned(facility, start):
    store_report(facility, data_with(process("58a", "955.125")))
    farm = start("2025")
    farm.save("worksheet")
    farm.save("process", 1, 1)
    assert farm.rows() == [("58a", Decimal("955.125"))]


@pytest.mark.parametrize(
    ("page", "typed"),
    [(("worksheet",), {"milking_cows": "950"}), (("process", 1, 1), {"amount": "950"})],
)
def test_another_figure_takes_the_place_of_the_months(blank, page, typed):
    blank.save("months", "milking_cows", **MONTHS)
    blank.save(*page, **typed)
    assert (blank.rows(), blank.now.result(1, 1).process.monthly_counts) == ([("58a", 950)], ())


def test_removing_the_months_keeps_their_average(blank):
    blank.save("months", "milking_cows", **MONTHS)
    blank.save("months", "milking_cows", clear="")
    kept = blank.now.result(1, 1).process
    assert (kept.throughput, kept.monthly_counts) == (Decimal("908.33"), ())


def test_an_empty_page_adds_no_animals(blank):
    blank.save("months", "calves")
    blank.save("flocks", "broilers")
    assert blank.rows() == []


def test_flocks_add_up_and_replace_the_months(blank):
    blank.save("months", "broilers", **MONTHS)
    assert "replaces your 12 monthly counts" in blank.get("flocks", "broilers").text
    typed = flock(1, "36,500", "2022-01-05", "2022-02-19") | flock(3, "730", "2022-12-22")
    blank.save("flocks", "broilers", **typed)
    kept = blank.now.result(1, 1).process
    assert (kept.throughput, kept.animal_class, kept.monthly_counts) == (4520, "broilers", ())
    assert kept.flocks[1] == FlockData(head=730, placed=date(2022, 12, 22))
    blank.save("flocks", "broilers")
    assert blank.now.result(1, 1).process == kept


def test_there_is_always_room_for_another_flock(blank):
    typed = {k: v for n in range(1, 6) for k, v in flock(n, "365", "2022-12-31").items()}
    assert blank.save("flocks", "swine", stay="", **typed).url == blank.url("flocks", "swine")
    blank.save("flocks", "swine", **flock(7, "365", "2022-12-31"))
    assert blank.rows() == [("swine", 6)]


@pytest.mark.parametrize(
    ("typed", "part", "message"),
    [
        (("", "2022-01-05"), "head", "Enter how many"),
        (("12.500", "2022-01-05"), "head", "12,500 or 12.5"),
        (("500", ""), "placed", "Enter the day"),
        (("500", "2022-03-01", "2022-02-01"), "removed", "after the day"),
        (("500", "0022-03-01", "2022-04-01"), "placed", "Check the year"),
        (("500", "2022-03-01", "2202-04-01"), "removed", "Check the year"),
        (("500", "2021-03-01", "2021-04-01"), "placed", "no day in"),
    ],
)
def test_a_flock_that_cannot_be_is_named_at_its_field(blank, typed, part, message):
    response = blank.send("flocks", "broilers", **flock(2, *typed))
    assert message in errors_of(response)[f"flock_2_{part}"]
    assert blank.rows() == []


def test_one_of_several_processes_is_counted_by_itself(facility, start):
    store_report(facility, data_with(process("58a", 100), process("58a", 200)))
    farm = start("2025")
    assert farm.get("months", "milking_cows").status_code == 404
    farm.save("process_months", 1, 2, **MONTHS)
    assert farm.rows() == [("58a", 100), ("58a", Decimal("908.33"))]


@pytest.mark.parametrize("line", ["feed", "goats", "swine"])
def test_only_a_head_count_that_the_year_has_can_be_averaged(dairy, line):
    assert dairy.get("months", line).status_code == 404


def test_a_file_may_leave_the_average_to_be_worked_out(facility, signer, start):
    stay = {"head": 36500, "placed": "2025-01-05", "removed": "2025-02-19"}
    processes = [
        {"activity": "58a", "monthly_counts": [900] * 11 + [None]},
        {"activity": "59a", "flocks": [stay]},
    ]
    file = {"format": 1, "year": "2025", "facility": {}, "sources": [{"processes": processes}]}
    import_report(facility, signer, json.dumps(file).encode(), replace=False)
    loaded = start("2025").now.data
    assert start("2025").rows() == [("58a", 900), ("59a", 4500)]
    import_report(facility, signer, export_report(loaded), replace=True)
    assert start("2025").now.data == loaded


STAY = {"head": 900, "placed": "2025-01-01"}


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (process("58a", 901, monthly_counts=[900] * 12), "throughput: the average of the 12"),
        (process("58a", 901, flocks=[STAY]), "the average of the 1 flock is 900"),
        (process(monthly_counts=[900] * 11), "needs 12 counts"),
        (process(monthly_counts=[900] * 12, flocks=[STAY]), "not both"),
        (process(flocks=[STAY | {"removed": "2024-12-01"}]), "before it was placed"),
        (process("59b", monthly_counts=[900] * 12), "only a head count"),
    ],
)
def test_a_file_whose_average_is_in_doubt_is_refused(entry, message):
    def read():
        data = with_averages(data_with(entry), shipped_years()["2025"])
        require_meaningful(data, shipped_edition("2022"))

    with pytest.raises(BadInput, match=message):
        read()
