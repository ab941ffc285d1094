"""What lateness and amendments cost. A report's fee here is its throughput, in dollars."""

from datetime import UTC, datetime, time, timedelta
from decimal import Decimal

import pytest
from forms_reports.core.versions import Version, statement_after
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from emissions.core.editions import shipped_edition, shipped_years
from forms_reports.core.ledger import Paid
from forms_reports.core.schedules import NO_RATES, Schedule
from tests.support.reports import data_with, process

YEAR = shipped_years()["2025"]
RATES = Schedule(format=1, toxics={"NH3": {"rate": 1}})


def day(number):
    return datetime.combine(YEAR.due, time(12), UTC) + timedelta(days=number)


def version(fee, signed, rates=RATES):
    own = [{"pollutant": "NH3", "factor": 1}]
    return Version(data_with(process("custom", fee, unit="lb", pollutants=own)), day(signed), rates)


def bill(*versions, paid=0, paid_on=-100):
    payments = [Paid(Decimal(paid), day(paid_on).date(), day(paid_on))]
    return statement_after(versions, payments, YEAR, shipped_edition("2022"), RATES).bill


@pytest.mark.parametrize(
    ("fee", "paid", "signed", "surcharge"),
    [
        (2000, 0, 0, "0"),  # Nothing is overdue yet.
        (2000, 1000, 1, "150"),
        (2000, 0, 1, "150"),
        (2000, 1800, 1, "0"),
        (2000, "1799.99", 1, "30.00"),
        (1100, 1000, 365, "0"),
        (1100, 1000, 366, "50"),
        (2000, 1000, 365, "150"),
        (2000, 1000, 366, "500"),
        (2000, 2000, 366, "0"),
        (1000, 0, 400, "0"),
        (600, 0, 400, "0"),
    ],
)
def test_an_amendment_of_a_thousand_dollar_report(fee, paid, signed, surcharge):
    assert bill(version(1000, 0), version(fee, signed), paid=paid).surcharge == Decimal(surcharge)


def test_money_received_after_the_amendment_does_not_undo_its_surcharge():
    assert bill(version(1000, 0), version(2000, 10), paid=2000, paid_on=11).surcharge == 150


def test_a_second_amendment_surcharges_only_what_it_adds():
    versions = version(1000, 0), version(2000, 10), version(3000, 400)

    assert [part.amount for part in bill(*versions, paid=1000).amendments] == [150, 500]


def test_lowering_the_fee_again_takes_the_surcharge_down_with_it():
    up = version(1000, 0), version(2000, 10)

    assert bill(*up, version(1200, 20), paid=1000).surcharge == 30
    assert bill(*up, version(1200, 20), version(2000, 30), paid=1000).surcharge == 150


def test_a_fee_surcharged_for_lateness_is_not_surcharged_again():
    amended = bill(version(1000, 10), version(2000, 20))

    assert (amended.late.amount, amended.amendments[0].amount) == (50, 150)


def test_paying_a_late_surcharge_is_not_paying_the_fee_in_advance():
    amended = bill(version(1000, 10), version(2000, 20), paid=1050, paid_on=11)

    assert amended.amendments[0].base == 1000


def test_an_amendment_signed_before_the_rates_were_set_is_never_surcharged():
    assert bill(version(1000, 0, NO_RATES), version(2000, 400, NO_RATES)).surcharge == 0


def test_a_fee_that_waited_for_its_rate_is_no_shortfall():
    assert bill(version(1000, 0, NO_RATES), version(2000, 10)).amendments[0].base == 1000


@hypothesis_settings(max_examples=40)
@given(
    st.lists(st.tuples(st.integers(0, 5000), st.integers(0, 200)), min_size=1, max_size=4),
    st.integers(0, 5000),
)
def test_no_dollar_is_surcharged_twice_and_an_unchanged_amendment_is_free(steps, paid):
    days = [sum(wait for _, wait in steps[: n + 1]) - 50 for n in range(len(steps))]
    versions = [version(fee, signed) for (fee, _), signed in zip(steps, days, strict=True)]
    final = bill(*versions, paid=paid)

    assert sum(part.base for part in (final.late, *final.amendments) if part.amount) <= final.total
    assert bill(*versions, version(steps[-1][0], 900), paid=paid) == final
