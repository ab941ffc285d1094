"""The balance through a report's life. Its fee is $1,000, due on May 1, 2026."""

from datetime import UTC, date, datetime
from decimal import Decimal
from uuid import uuid4

import pytest
from django.core.exceptions import PermissionDenied

from aer.core.errors import Refused
from emissions.models import ReportingYear
from emissions.reading import report_data
from emissions.workspace import Workspace
from forms_reports.core.changes import entry_changes, result_changes
from forms_reports.filing.account import account_lines
from forms_reports.filing.amending import discard_amendment, start_amendment
from forms_reports.filing.ledger import balance, record_payment, reverse_payment
from forms_reports.filing.review import return_report
from forms_reports.statements import draft_statement
from tests.support.filing import (
    accept,
    amend,
    attach,
    filing_of,
    fresh,
    owed,
    pacific,
    set_ammonia_rate,
    set_throughput,
    sign,
)
from tests.support.reports import set_illustrative_rates

ON_TIME, JUNE, AUGUST = date(2026, 4, 30), pacific(2026, 6, 1), pacific(2026, 8, 15)


@pytest.fixture
def pay(dollar_report, reviewer):
    def record(amount, received_on=ON_TIME, **entries):
        amount = Decimal(amount)
        return record_payment(dollar_report, reviewer, amount, received_on=received_on, **entries)

    return record


@pytest.mark.parametrize("accepted", [False, True])
@pytest.mark.parametrize(
    ("paid", "fee", "expected"),
    [(0, 2000, 2150), (1000, 2000, 1150), (0, 600, 600), (1000, 600, -400)],
)
def test_amending_before_and_after_acceptance_and_payment(
    dollar_report, signer, reviewer, pay, accepted, paid, fee, expected
):
    sign(dollar_report, signer)
    if accepted:
        accept(dollar_report, reviewer)
    if paid:
        pay(paid)

    amend(dollar_report, signer, fee, JUNE)

    assert owed(dollar_report) == expected


def test_an_unchanged_amendment_changes_nothing_whatever_staff_have_published(dairy_report, signer):
    first = sign(dairy_report, signer, pacific(2007, 9, 15))
    set_illustrative_rates("2006-07")
    ReportingYear.objects.filter(key="2006-07").update(edition="2022", due=date(2007, 7, 1))

    second = amend(dairy_report, signer, at=JUNE)

    assert second.statement == first.statement
    assert entry_changes(first.statement, second.statement) == []
    assert result_changes(first.statement, second.statement) == []
    assert owed(dairy_report) == Decimal("4351.60")


@pytest.mark.parametrize(
    ("at", "late"),
    [
        (datetime(2026, 5, 2, 6, 59, 59, tzinfo=UTC), False),
        (datetime(2026, 5, 2, 7, 0, tzinfo=UTC), True),
    ],
)
def test_the_due_date_ends_at_midnight_pacific(dollar_report, signer, at, late):
    signed = sign(dollar_report, signer, at)

    assert filing_of(dollar_report).late is late
    assert signed.statement.report.submitted_on == date(2026, 5, 1 + late)
    assert owed(dollar_report) == (1050 if late else 1000)


def test_a_correction_is_neither_late_nor_an_amendment(dollar_report, signer, reviewer):
    sign(dollar_report, signer)
    return_report(dollar_report, reviewer, 1, "Too low")
    ReportingYear.objects.filter(key="2025").update(due=date(2026, 3, 1))
    set_throughput(dollar_report, signer, 2000)

    corrected = sign(dollar_report, signer, AUGUST)

    assert (corrected.kind, filing_of(dollar_report).late) == ("correction", False)
    assert owed(dollar_report) == 2000


def test_a_correction_takes_up_corrected_rates(dollar_report, signer, reviewer):
    sign(dollar_report, signer)
    set_ammonia_rate("0.1")
    return_report(dollar_report, reviewer, 1, "Our rate was wrong; please sign again")

    assert sign(dollar_report, signer, JUNE).fee == 100


def test_a_returned_amendment_keeps_its_date_and_reason(dollar_report, signer, reviewer, pay):
    sign(dollar_report, signer)
    pay(1000)
    amend(dollar_report, signer, 2000, JUNE, "Missed a barn")
    return_report(dollar_report, reviewer, 2, "And another")
    set_throughput(dollar_report, signer, 3000)

    corrected = sign(dollar_report, signer, pacific(2027, 9, 1))

    assert (corrected.surcharge, corrected.reason) == (300, "Missed a barn")


def test_a_discarded_amendment_leaves_the_report_as_it_was(dollar_report, signer):
    attachment = attach(dollar_report)
    sign(dollar_report, signer)
    before = report_data(fresh(dollar_report))
    start_amendment(dollar_report, signer, "Recounted")
    set_throughput(dollar_report, signer, 5)
    attachment.delete()

    discard_amendment(dollar_report, signer)

    assert report_data(fresh(dollar_report)) == before
    assert (fresh(dollar_report).status, owed(dollar_report)) == ("submitted", 1000)


def test_a_draft_shows_installments_and_the_surcharge_as_of_today(dairy_report, signer, reviewer):
    on_time = {"received_on": date(2007, 8, 30)}
    record_payment(dairy_report, reviewer, Decimal(1000), kind="criteria", **on_time)
    record_payment(dairy_report, reviewer, Decimal("144.38"), kind="toxics", **on_time)

    bill = draft_statement(Workspace(dairy_report, signer)).bill

    assert (bill.total, bill.balance, bill.surcharge) == (Decimal("4144.38"), 3000, 1500)
    assert not balance(dairy_report).billed


def test_an_installment_recorded_after_a_late_filing_still_counts(dollar_report, signer, pay):
    signed = sign(dollar_report, signer, JUNE)
    assert owed(dollar_report) == 1150

    installment = pay(600, kind="toxics")
    assert owed(dollar_report) == 460

    reverse_payment(installment, installment.recorded_by, "Meant for another farm")
    assert owed(dollar_report) == 1150
    assert [each.surcharge for each in signed.assessments.all()] == [60, 150]


def test_a_check_recorded_after_the_amendment_counts_from_its_date(dollar_report, signer, pay):
    sign(dollar_report, signer)
    amend(dollar_report, signer, 1100, JUNE)
    assert owed(dollar_report) == 1115

    pay(1000)

    assert owed(dollar_report) == 100


@pytest.mark.parametrize(("hour", "surcharge"), [(9, 0), (15, 150)])
def test_a_check_on_the_day_of_the_amendment_counts_if_it_came_first(
    dollar_report, signer, pay, hour, surcharge
):
    sign(dollar_report, signer)
    amend(dollar_report, signer, 2000, pacific(2026, 6, 1, 12))

    pay(2000, date(2026, 6, 1), at=pacific(2026, 6, 1, hour))

    assert owed(dollar_report) == surcharge


def test_a_reversed_payment_stays_on_the_account(dollar_report, signer, reviewer, pay):
    sign(dollar_report, signer)
    payment = pay(1000, check_number="101")
    assert str(balance(dollar_report)) == "Paid in full"

    reverse_payment(payment, reviewer, "It bounced")

    assert [(line.text, line.balance) for line in account_lines(dollar_report)][1:] == [
        ("Payment, check 101 (reversed)", 0),
        ("Reversal of payment: It bounced", 1000),
    ]
    with pytest.raises(Refused, match="already"):
        reverse_payment(payment, reviewer, "Again")


def test_a_refund_clears_a_credit_and_no_more(dollar_report, signer, pay):
    sign(dollar_report, signer)
    pay("1200.50")
    assert str(balance(dollar_report)) == "$200.50 credit"

    with pytest.raises(Refused, match=r"credit of \$200.50"):
        pay("200.51", kind="refund")
    pay("200.50", kind="refund")

    assert owed(dollar_report) == 0


def test_one_form_records_one_payment_unless_it_is_filled_in_anew(dollar_report, pay):
    token = uuid4()

    assert pay(10, token=token) == pay(10, token=token) != pay(20, token=token)
    assert balance(dollar_report).paid == 30


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"amount": 0}, "more than zero"),
        ({"amount": 10**9 + 1}, "cannot add up"),
        ({"amount": 5, "received_on": date.max}, "future"),
        ({"amount": 5, "received_on": date(2026, 5, 2), "kind": "toxics"}, "as a payment"),
    ],
)
def test_an_impossible_payment_is_refused(dollar_report, signer, pay, entries, message):
    sign(dollar_report, signer)

    with pytest.raises(Refused, match=message):
        pay(**entries)


def test_a_farm_neither_records_nor_reverses(dollar_report, signer, pay):
    with pytest.raises(PermissionDenied):
        record_payment(dollar_report, signer, Decimal(1))
    with pytest.raises(PermissionDenied):
        reverse_payment(pay(1), signer, "No")
