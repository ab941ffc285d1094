"""Whole histories through the real functions. The fee is $1,000, due on May 1, 2026."""

from datetime import date, time, timedelta
from decimal import Decimal

import pytest

from emissions.models import ReportingYear
from forms_reports.filing.ledger import record_payment, reverse_payment
from forms_reports.filing.relief import grant_extension
from forms_reports.models import Assessment
from tests.support.filing import (
    amend,
    change_2025,
    filing_of,
    owed,
    pacific,
    publish_ammonia_rate,
    sign,
    store_ammonia_report,
)

DUE = pacific(2026, 5, 1, 12)


def on(month, day, hour=12):
    return pacific(2026, month, day, hour)


@pytest.fixture
def live(dollar_report, signer, reviewer):
    """Takes ("sign", when), ("amend", when, fee) and (kind of entry, when, amount)."""

    def steps(*history):
        for what, at, *amount in history:
            if what == "sign":
                sign(dollar_report, signer, at)
            elif what == "amend":
                amend(dollar_report, signer, amount[0], at)
            else:
                record_payment(dollar_report, reviewer, Decimal(amount[0]), kind=what, at=at)
        owed(dollar_report)
        return filing_of(dollar_report).surcharge

    return steps


PAID_ON_TIME = ("sign", DUE), ("payment", DUE, 1000)


@pytest.mark.parametrize(
    ("history", "surcharge"),
    [
        ([("sign", on(5, 4)), ("amend", on(7, 1), 1100)], 65),
        ([*PAID_ON_TIME, ("amend", on(7, 1), 1100)], 0),
        (
            [
                *PAID_ON_TIME,
                ("amend", DUE + timedelta(10), 2000),
                ("amend", DUE + timedelta(400), 3000),
            ],
            650,
        ),
        ([("sign", DUE), ("amend", on(5, 10), 1001), ("amend", on(5, 11), 900)], 0),
        ([("payment", on(4, 1), 1000), ("sign", on(11, 1))], 0),
        ([("toxics", on(11, 1, 9), 1000), ("sign", on(11, 1))], 250),
        ([("payment", on(2, 1), 1000), ("refund", on(3, 1), 1000), ("sign", on(9, 1))], 250),
    ],
)
def test_the_rules_own_table(live, history, surcharge):
    assert live(*history) == surcharge


@pytest.mark.parametrize("for_one_farm", [False, True])
def test_the_first_history_once_the_due_date_is_extended(
    live, dollar_report, administrator, for_one_farm
):
    live(("sign", on(5, 4)), ("amend", on(7, 1), 1100))

    if for_one_farm:
        report = dollar_report
        grant_extension(report.facility, report.year, administrator, date(2026, 5, 15), "Flood")
    else:
        change_2025(administrator, due=date(2026, 5, 15))

    assert live() == 15


def test_money_that_went_to_every_earlier_surcharge_is_not_paid_ahead(live):
    # $50 and $150 are charged, so $2,700 pays the $2,000 fee, both of them, and $500 ahead.
    history = ("sign", on(5, 4)), ("amend", on(6, 1), 2000), ("payment", on(6, 2), 2700)

    assert live(*history, ("amend", on(7, 1), 3000)) == 50 + 150 + 75


def test_a_refund_after_the_signing_does_not_undo_what_came_on_time(live):
    history = ("payment", on(4, 1), 1500), ("sign", on(6, 1)), ("refund", on(6, 2), 500)

    assert live(*history) == 0


def test_a_refund_between_the_due_date_and_the_signing_counts_against_what_came_on_time(live):
    history = ("payment", on(5, 1), 1000), ("refund", on(5, 20), 400), ("sign", on(6, 1))

    assert live(*history) == 60


def test_a_due_date_that_is_mistyped_and_put_back_restores_everything(
    live, dollar_report, administrator
):
    live(("sign", on(5, 4)))
    change_2025(administrator, due=date(2062, 5, 1))
    assert (live(("amend", on(7, 1), 1100)), filing_of(dollar_report).late) == (0, False)

    change_2025(administrator, due=date(2026, 5, 1))

    assert (live(), filing_of(dollar_report).late) == (65, True)
    assert Assessment.objects.last().reason == "The district moved the due date back"


def test_an_earlier_date_or_hour_makes_no_filed_report_late(live, dollar_report, administrator):
    live(("sign", on(5, 1, 20)))

    change_2025(administrator, closing_hour=time(17))
    change_2025(administrator, due=date(2026, 3, 1))

    assert (live(("amend", on(5, 1, 21), 2000)), filing_of(dollar_report).late) == (0, False)


@pytest.mark.parametrize(
    ("at", "days"),
    [(on(5, 1, 17), 0), (pacific(2026, 5, 1, 17, 0, 1), 1), (on(5, 2, 23), 1), (on(5, 30, 23), 29)],
)
def test_a_year_may_close_at_an_hour(live, dollar_report, administrator, at, days):
    change_2025(administrator, closing_hour=time(17))

    assert live(("sign", at)) == (50 if days else 0)

    statement = filing_of(dollar_report).statement
    assert statement.bill.late.days_late == days
    assert statement.year.due_text == "May 1, 2026, at 5:00 p.m."


def test_an_assessment_names_its_own_cause(live, dollar_report, reviewer, administrator):
    check = record_payment(dollar_report, reviewer, 1000, check_number="4417", at=on(4, 1))
    live(("sign", on(6, 20)))
    change_2025(administrator, due=date(2026, 5, 2))

    reverse_payment(check, reviewer, "It bounced")

    assert "check 4417" in Assessment.objects.get().reason


def test_a_due_date_that_the_worker_has_not_reached_is_not_laid_to_a_payment(
    live, dollar_report, reviewer
):
    live(("sign", on(5, 4)))
    ReportingYear.objects.filter(key="2025").update(due=date(2026, 5, 15))

    live(("payment", on(6, 1), 1))

    assert Assessment.objects.get().reason == "The district extended the due date"


def test_nobody_could_have_paid_a_fee_that_waited_for_its_rate(facility, signer, administrator):
    sign(report := store_ammonia_report(facility), signer)
    publish_ammonia_rate(1, administrator)

    amend(report, signer, 1100, on(7, 1))

    assert owed(report) == 1100


def test_money_and_dates_never_work_out_pounds_or_fees_again(
    live, dollar_report, administrator, monkeypatch
):
    live(("sign", on(5, 4)), ("amend", on(7, 1), 1100))
    monkeypatch.setattr("emissions.core.calculation.calculate_process", None)
    with monkeypatch.context() as fees:
        fees.setattr("forms_reports.core.fees.toxic_fee", None)
        record_payment(dollar_report, administrator, 1, received_on=date(2026, 4, 1))
        change_2025(administrator, due=date(2026, 5, 15))
        assert owed(dollar_report) == 1114

    publish_ammonia_rate(2, administrator)

    assert filing_of(dollar_report).superseded_rates
