"""Slips in the ledger. The fee is $1,000, due on May 1, 2026."""

from datetime import date
from uuid import uuid4

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from aer.core.errors import Refused
from facilities.models import Agency, LogEntry, OutgoingMail, Role
from forms_reports.filing.account import account_lines
from forms_reports.filing.ledger import balance, move_payment, record_payment, reverse_payment
from forms_reports.filing.references import reference_of
from forms_reports.models import Payment
from tests.support.files import pdf_text
from tests.support.filing import filing_of, owed, pacific, sign, store_ammonia_report
from tests.support.forms import errors_of, submit
from tests.support.people import client_for, make_facility, make_user

APRIL = date(2026, 4, 1)


def url(name, report, *args):
    return reverse(f"filing:{name}", args=[report.pk, *args])


@pytest.fixture
def enter(dollar_report, signer, reviewer):
    sign(dollar_report, signer)
    clerk = client_for(reviewer)

    def send(amount, check_number="", **more):
        entries = {"kind": "payment", "received_on": "2026-04-01", "token": uuid4(), **more}
        entries |= {"amount": amount, "check_number": check_number}
        return clerk.post(url("account", dollar_report), entries)

    return send


@pytest.mark.parametrize(
    ("amount", "check", "more", "words"),
    [
        ("300", "#04417", {}, "already recorded on this report"),
        ("800", "", {}, None),
        ("300", "4418", {}, None),
        ("70,000", "4418", {}, "The balance to pay is $700.00. Is $70,000.00 right?"),
        ("7", "4418", {}, "Is $7.00 right?"),
        ("70", "4418", {}, None),
        ("100", "", {"received_on": "2016-04-01"}, "before 2025 began"),
    ],
)
def test_a_likely_slip_is_a_question_first(enter, amount, check, more, words):
    enter("300", "4417")

    page = enter(amount, check, **more)

    if words:
        assert (words in page.text, Payment.objects.count()) == (True, 1)
        answer = page.context["question"].answer
        assert enter("90,000", check, answer=answer, **more).status_code == 200
        enter(amount, check, answer=answer, **more)
    assert Payment.objects.count() == 2


def test_the_whole_fee_twice_with_no_check_number_is_a_question(enter):
    enter("1000")

    assert "already recorded" in enter("1000").text


def test_going_back_for_another_check_and_clicking_twice_adds_one_row(enter):
    token = uuid4()

    for amount, check in [("100", "1"), ("200", "2"), ("200", "2"), ("100", "1")]:
        assert enter(amount, check, token=token).status_code == 302

    assert [payment.amount for payment in Payment.objects.all()] == [100, 200]


@pytest.mark.parametrize("bounced", [False, True])
def test_every_page_and_form_shows_what_is_due_once_an_installment_is_gone(
    dollar_report, signer, reviewer, bounced
):
    installment = record_payment(dollar_report, reviewer, 600, kind="toxics", received_on=APRIL)
    if not bounced:
        record_payment(dollar_report, reviewer, 600, kind="refund", received_on=APRIL)
    sign(dollar_report, signer)
    if bounced:
        reverse_payment(installment, reviewer, "It bounced")
    farm = client_for(signer)

    assert owed(dollar_report) == 1000
    assert filing_of(dollar_report).statement.report.installments.toxics == 0
    assert "$1,000.00 to pay" in pdf_text(farm.get(url("slip", dollar_report)).content)
    assert "$400.00" not in farm.get(url("form_s", dollar_report)).text
    as_signed = farm.get(reverse("forms_reports:form", args=[dollar_report.pk, "S"])).text
    assert ("now reads: <strong>$1,000.00 to pay" in as_signed) is bounced


def test_money_that_waits_for_a_rate_is_no_credit(facility, signer, reviewer):
    sign(report := store_ammonia_report(facility), signer)
    record_payment(report, reviewer, 1000)

    assert (balance(report).credit, str(balance(report))) == (0, "Fee not set yet")
    with pytest.raises(Refused, match="until the rates are set"):
        record_payment(report, reviewer, 1, kind="refund")
    queue = client_for(reviewer).get("/review/queue/", {"year": "2025", "kind": "credit"})
    assert not queue.context["table"].rows


def test_a_district_can_keep_refunds_for_administrators(dollar_report, reviewer, administrator):
    Agency.objects.create(pk=1, name="Example", refunds_need_administrator=True)
    record_payment(dollar_report, reviewer, 100)

    with pytest.raises(PermissionDenied):
        record_payment(dollar_report, reviewer, 100, kind="refund")
    refund = record_payment(dollar_report, administrator, 100, kind="refund")
    with pytest.raises(PermissionDenied):
        reverse_payment(refund, reviewer, "No")


@pytest.fixture
def late_report(dollar_report):
    """Another farm's, which owes $1,150."""
    report = store_ammonia_report(farm := make_facility("Other Farm", "999002"))
    sign(report, make_user("other", farm, Role.SIGNER), pacific(2026, 6, 1))
    return report


def test_a_payment_moves_with_its_date_and_moves_back(dollar_report, late_report, signer, reviewer):
    sign(dollar_report, signer)
    payment = record_payment(dollar_report, reviewer, 1000, received_on=APRIL)
    clerk, page = client_for(reviewer), url("move", dollar_report, payment.pk)

    assert "No facility" in errors_of(submit(clerk, page, to="999", reason="Wrong farm"))["to"]
    found = submit(clerk, page, to="999002", reason="Wrong farm")
    assert ("2025 report of Other Farm" in found.text, owed(dollar_report)) == (True, 0)
    for _ in range(2):
        submit(clerk, page, found, confirm=late_report.pk)

    assert (owed(dollar_report), owed(late_report)) == (1000, 0)
    assert account_lines(dollar_report)[-1].text == "Moved to another facility's report: Wrong farm"
    assert OutgoingMail.objects.filter(body__contains="Wrong farm").count() == 2
    assert LogEntry.objects.filter(text__contains="Wrong farm").count() == 2

    back = clerk.get(url("move", late_report, payment.moved_to.pk))
    assert reference_of(dollar_report) in back.text
    move_payment(payment.moved_to, dollar_report, reviewer, "It was right")
    assert (owed(dollar_report), owed(late_report)) == (0, 1150)


def test_money_that_was_refunded_cannot_be_moved(dollar_report, late_report, reviewer):
    payment = record_payment(dollar_report, reviewer, 100)
    refund = record_payment(dollar_report, reviewer, 1, kind="refund")

    for entry, words in [(payment, "has been refunded"), (refund, "refund cannot")]:
        with pytest.raises(Refused, match=words):
            move_payment(entry, late_report, reviewer, "Wrong farm")
