"""Rows that could pass for a payment, or for another payment than they are."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from aer.core.errors import Refused
from billing.core.bank_file import read_bank_file
from billing.deposits.importing import receive_file
from forms_reports.filing.ledger import record_payment
from forms_reports.filing.references import reference_of as ref
from tests.billing.bank import DAY, HEADINGS, as_csv, bank, check, deposit_of, held, owing
from tests.support.filing import owed, set_ammonia_rate
from tests.support.people import client_for


@pytest.fixture
def farms(signer):
    set_ammonia_rate(1)
    return [owing(signer, number, 1000 * number) for number in (1, 2, 3)]


def read(text):
    return read_bank_file(text.encode(), date(2026, 7, 1)).checks


def row_with(heading, cell, amount=5):
    return read(f"Check,Amount,{heading}\n7,{amount},{cell}")[0]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Status", "Stop Payment"),
        ("Check status", "Reversed"),
        ("Type", "Withdrawal"),
        ("Type", "Refund"),
        ("Txn type", "DEPOSIT_RETURN"),
        ("Credit Debit Indicator", "Debit"),
        ("CdtDbtInd", "DBIT"),
        ("D/C", "D"),
    ],
)
def test_money_that_went_out_is_negative(heading, cell):
    assert row_with(heading, cell).amount == -5


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Returned?", "Y"),
        ("Return reason", "R01"),
        ("IsVoid", "1"),
        ("Cleared", "No"),
        ("Notes", "VOID"),
        ("Notes", "BOUNCED - do not post"),
        ("Description", "RETURNED ITEM NSF AER-00138-A"),
        ("Description", "REFUND AER-00168-H"),
        ("Details", "DEBIT"),
        ("Outcome", "Insufficient funds"),
    ],
)
def test_a_warning_in_any_column_is_quoted(heading, cell):
    assert f"“{cell}” under “{heading}”" in row_with(heading, cell).warning


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Returned", "N"),
        ("Returned amount", "0.00"),
        ("Cleared", "Y"),
        ("Credit Debit Indicator", "Credit"),
        ("Memo", "2025 annual return"),
        ("Memo", "Replaces returned check 6"),
        ("Memo", "Void after 90 days"),
        ("Payment type", "Debit"),
        ("Payment method", "ACH debit"),
        ("Return address", "1 Truck Stop Dr"),
    ],
)
def test_ordinary_words_are_no_warning(heading, cell):
    found = row_with(heading, cell)
    assert (found.amount, found.warning) == (5, "")


def test_a_return_may_say_so_but_a_refund_is_no_return():
    assert not row_with("Memo", "Returned item", -5).warning
    assert row_with("Memo", "Refund", -5).warning


def test_a_marked_row_is_held_even_if_an_earlier_file_paid_it(farms, cashier):
    rows = [check(number, 100 * number, ref(farms[0])) for number in (1, 2, 3)]
    bank(cashier, rows[0])
    marked = [[*row, "9", flag] for row, flag in zip(rows, "YYN", strict=True)]
    file = [[*HEADINGS, "Batch", "Returned"], *marked]
    page = client_for(cashier).get(receive_file(cashier, "a.csv", as_csv(file)).get_absolute_url())
    assert "“returned”: Batch." in page.text
    assert "It says “Y” under “Returned”" in page.text
    deposit_of(cashier, file)
    assert (owed(farms[0]), held()) == (600, [100, 200])
    with pytest.raises(Refused, match="imported before"):
        deposit_of(cashier, file)


def test_a_check_keyed_in_under_another_number_is_held(farms, cashier):
    one, two, three = farms
    for report, number in ((one, "4512"), (two, "61"), (three, "70")):
        day = DAY - timedelta(30 if report is three else 1)
        record_payment(report, cashier, Decimal(200), check_number=number, received_on=day)
    rows = [check(n, 200, ref(r)) for n, r in ((4521, one), (62, two), (61, two), (71, three))]
    assert "as check 4512" in bank(cashier, *rows).items.first().note
    assert (list(map(owed, farms)), held()) == ([800, 1600, 2600], [200])


def test_another_farms_name_and_exact_balance_hold_a_check(farms, cashier):
    three = farms[2]
    bank(
        cashier,
        check(1, 2000, ref(three), payer="Farm 2"),
        check(2, 1000, district_id="800003", payer="Farm 1"),
        check(3, 50, ref(three), payer="Farm 2"),
    )
    assert (owed(three), held()) == (2950, [2000, 1000])


@pytest.mark.parametrize("by_id", [False, True])
def test_a_whole_amount_beside_each_bill_counts_once(farms, cashier, by_id):
    bills = [("", f"80000{n}") if by_id else (ref(farms[n - 1]), "") for n in (1, 2)]
    rows = [check(7, 3000, *bill, payer="Holdings") for bill in bills]
    assert bank(cashier, *rows).total == 3000
    assert (list(map(owed, farms)), held()) == ([0, 0, 3000], [])
    with pytest.raises(Refused, match="imported before"):
        bank(cashier, *rows)


def test_equal_parts_of_a_check_stay_apart_and_a_total_decides(farms, cashier):
    def total_of(amount, *last, **options):
        rows = [check(7, amount, ref(report), payer="Holdings") for report in farms[:2]]
        return receive_file(cashier, "a.csv", as_csv([HEADINGS, *rows, *last]), **options).total

    assert total_of(1000) == 2000
    for stated in (3000, 6000):
        assert total_of(3000, batch_total=Decimal(stated)) == stated
        assert total_of(3000, ["Total", "", "", "", "", stated]) == stated


@pytest.mark.parametrize(
    ("title", "day"),
    [
        ("Lockbox 44,Deposit date: 6/22/2026", date(2026, 6, 22)),
        ("Date received:,2026-06-22", date(2026, 6, 22)),
        ('"Deposit Date June 22, 2026"', date(2026, 6, 22)),
        ("Date: 6/22/2026", None),
        ("Deposit date: 6/1/2026 - 6/22/2026", None),
        ("Deposit date: 6/1/26 to 6/22/26", None),
        ("Deposit date,6/1/2026,to,6/22/2026", None),
        ("Deposit date: 6/22/2062", None),
    ],
)
def test_a_day_above_the_headings(title, day):
    assert read(f"{title}\n\nCheck,Amount\n7,5")[0].received_on == day


def test_each_batch_has_its_own_day():
    checks = read("Deposit date: 6/1/2026\nCheck,Amount\n7,5\nDeposit date: 6/2/2026\n8,5")
    assert [each.received_on.day for each in checks] == [1, 2]
