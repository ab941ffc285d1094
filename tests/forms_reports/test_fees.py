"""The fee changes exactly at each threshold, tier and surcharge day."""

from datetime import date, timedelta
from decimal import Decimal as D

import pytest

from aer.core.errors import BadInput
from forms_reports.core.fees import criteria_fee, toxic_fee
from forms_reports.core.schedules import (
    NO_RATES,
    RULE_301,
    Schedule,
    illustrative_schedule,
    shipped_schedule,
)
from forms_reports.core.surcharges import amendment_surcharge, late_surcharge
from tests.support.reports import data_with, example_data, process, statement_of

PRICED = illustrative_schedule()
DUE = date(2024, 3, 19)


@pytest.mark.parametrize(
    ("pollutant", "tons", "fee"),
    [
        ("VOC", "3.74", 0),
        ("VOC", "3.99", 0),
        ("VOC", "4.00", 700),
        ("VOC", "4.49", 700),
        ("VOC", "4.50", 1400),
        ("VOC", "25.49", 15400),
        ("VOC", "25.50", 16500),
        ("VOC", "75.49", 70400),
        ("VOC", "75.50", 72100),
        ("CO", "99.99", 0),
        ("CO", "100.00", 10),
    ],
)
def test_criteria_fee(pollutant, tons, fee):
    assert criteria_fee(pollutant, D(tons), D(0), PRICED).fee == fee


def test_permitted_and_other_tons_reach_the_threshold_together():
    assert criteria_fee("PM", D("2.00"), D("2.00"), PRICED).fee == 500


@pytest.mark.parametrize(
    ("pollutant", "tons", "fee"),
    [("VOC", "25.49", D("10341.54")), ("VOC", "25.50", None), ("PM", "3.99", 0), ("PM", "4", None)],
)
def test_a_rate_that_is_not_known_is_never_zero(pollutant, tons, fee):
    assert criteria_fee(pollutant, D(tons), D(0), shipped_schedule("2006-07")).fee == fee


def test_a_rate_without_its_free_tons_is_not_enough():
    schedule = Schedule.checked({"format": 1, "criteria": {"CO": {"tiers": [{"rate": "10"}]}}})
    assert criteria_fee("CO", D(100), D(0), schedule).fee is None


@pytest.mark.parametrize(
    ("key", "gross", "credit", "fee"),
    [
        ("NH3", "100.499999", "0", "3.00"),
        ("NH3", "100.5", "0", "3.03"),
        ("NH3", "100.5", "50", "1.53"),
        ("benzene", "1.999999", "0", "0"),
        ("benzene", "2", "0", "20.00"),
        ("benzene", "2.0005", "0", "20.01"),
        ("benzene", "3", "1.5", "0"),
    ],
)
def test_toxic_fee(key, gross, credit, fee):
    assert toxic_fee(key, D(gross), D(credit), PRICED).fee == D(fee)


def test_a_toxics_threshold_is_tested_on_whole_pounds():
    schedule = Schedule.checked({"format": 1, "toxics": {"NH3": {"rate": 1, "threshold_lb": 200}}})
    assert [toxic_fee("NH3", D(lb), D(0), schedule).fee for lb in ("199.49", "199.5")] == [0, 200]


def test_a_missing_rate_matters_only_for_a_quantity_that_bills():
    assert [toxic_fee("lead", D(lb), D(0), NO_RATES).fee for lb in ("0.49", "0.5")] == [0, None]


def test_the_three_part_fee_is_incomplete_without_its_flat_amounts():
    bill = statement_of(example_data("priced-equipment"), PRICED.but(toxics_device_fee=None)).bill
    assert (bill.missing, bill.toxics) == (("benzene",), D("2579.53"))


@pytest.mark.parametrize(
    ("days", "amount"),
    [(-1, 0), (0, 0), (1, 50), (29, 50), (30, 150), (90, 150), (91, 250), (365, 250), (366, 500)],
)
def test_late_surcharge(days, amount):
    assert late_surcharge(D(1000), DUE, DUE + timedelta(days), RULE_301.surcharges).amount == amount


def test_a_credit_carries_no_surcharge():
    data = data_with(process(), submitted_on="2030-01-01", installments={"criteria": "9000"})
    bill = statement_of(data, PRICED).bill
    assert (bill.surcharge, bill.amount_due) == (0, D("-4902.00"))


@pytest.mark.parametrize(
    ("earlier", "paid", "days", "amount"),
    [
        ("900", "900", 365, "0"),
        ("900", "899.99", 365, "15.00"),
        ("900", "900", 366, "50.00"),
        ("900", "0", 0, "0"),
        ("1000", "0", 400, "0"),
        ("1100", "0", 400, "0"),
    ],
)
def test_amendment_surcharge(earlier, paid, days, amount):
    amended = DUE + timedelta(days)
    surcharge = amendment_surcharge(D(earlier), D(1000), D(paid), DUE, amended, RULE_301.surcharges)
    assert surcharge.amount == D(amount)


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ({"criteria": {"CH4": {}}}, "not a criteria pollutant with a fee"),
        ({"criteria": {"PM": {"tiers": [{"up_to_tons": 9}, {"up_to_tons": 9}]}}}, "must end above"),
        ({"criteria": {"PM": {"free_tons": "2.5"}}}, "whole tons"),
        ({"toxics": {"NH3": {"rate": 1, "potency": 1}}}, "not both"),
        ({"toxics": {"NH3": {"rate": -1}}}, "cannot be negative"),
    ],
)
def test_a_schedule_that_contradicts_itself_is_refused(part, message):
    with pytest.raises(BadInput, match=message):
        Schedule.checked({"format": 1, **part})


def test_a_schedule_cannot_surcharge_a_report_filed_on_time():
    surcharges = RULE_301.surcharges.plain() | {"late": [{"from_day": 0, "share": "0.05"}]}
    with pytest.raises(BadInput, match=r"late\[0\].from_day"):
        Schedule.checked({"format": 1, "surcharges": surcharges})
