"""Requests that arrive at the same moment, over real HTTP, each on its own connection."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from functools import partial
from http.client import HTTPConnection
from threading import Barrier
from urllib.parse import urlencode, urlsplit
from uuid import uuid4

import pytest
from django.db import connection
from django.urls import reverse

from aer.core.errors import Refused
from facilities.models import OutgoingMail, Role
from forms_reports.filing.ledger import balance, record_payment
from forms_reports.filing.review import accept_report, return_report
from forms_reports.filing.tallies import year_totals
from forms_reports.models import Decision, Payment, Reminder, Reversal, Submission
from tests.support.filing import (
    filing_of,
    fresh,
    set_ammonia_rate,
    signature_entries,
    store_ammonia_report,
)
from tests.support.people import client_for, make_facility, make_user

pytestmark = pytest.mark.usefixtures("transactional_db", "quick_pdf")

CSRF = "a" * 32


@pytest.fixture
def post(live_server):
    """Gets a request ready, and returns what sends it and gives its status."""

    def prepare(user, path, entries):
        session = client_for(user).cookies["sessionid"].value
        headers = {
            "Cookie": f"sessionid={session}; csrftoken={CSRF}",
            "X-CSRFToken": CSRF,
            "Content-Type": "application/x-www-form-urlencoded",
        }

        def send():
            server = HTTPConnection(urlsplit(live_server.url).netloc, timeout=60)
            try:
                server.request("POST", path, urlencode(entries), headers)
                return server.getresponse().status
            finally:
                server.close()

        return send

    return prepare


def at_once(*actions):
    start = Barrier(len(actions))

    def run(action):
        start.wait()
        try:
            return action()
        except Refused as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(actions)) as threads:
        return list(threads.map(run, actions))


def signing(post, report, signer):
    entries = signature_entries(client_for(signer), report, signer)
    return post(signer, reverse("filing:submit", args=[report.pk]), entries)


def test_clicks_on_submit_make_one_submission_fee_and_mail(post, dollar_report, signer):
    assert at_once(*[signing(post, dollar_report, signer)] * 4) == [302] * 4

    assert (Submission.objects.count(), OutgoingMail.objects.count()) == (1, 1)
    assert (year_totals("2025")["filed"], year_totals("2025")["fee"]) == (1, 1000)


def test_farms_that_file_together_all_reach_the_countys_tally(post):
    set_ammonia_rate(1)
    farms = [make_facility(f"Farm {number}", f"99910{number}") for number in range(4)]
    requests = [
        signing(post, store_ammonia_report(farm), make_user(f"s{farm.pk}", farm, Role.SIGNER))
        for farm in farms
    ]

    assert at_once(*requests) == [302] * 4

    assert (year_totals("2025")["filed"], year_totals("2025")["fee"]) == (4, 4000)


def test_each_payment_and_reversal_counts_once(post, submitted_report, reviewer):
    mistake = record_payment(submitted_report, reviewer, Decimal(500))
    account = reverse("filing:account", args=[submitted_report.pk])
    check = {"kind": "payment", "amount": "1000", "received_on": "2007-08-30"}
    twice, other = (post(reviewer, account, check | {"token": uuid4()}) for _ in range(2))
    reverse_page = reverse("filing:reverse", args=[submitted_report.pk, mistake.pk])
    undo = post(reviewer, reverse_page, {"reason": "Typo"})

    assert at_once(twice, twice, other, undo, undo) == [302] * 5

    assert (Payment.objects.count(), Reversal.objects.count()) == (3, 1)
    assert balance(submitted_report).amount == Decimal("2144.38")
    assert year_totals("2006-07")["balance"] == Decimal("2144.38")


def test_accepting_returning_and_amending_at_once_leave_one_story(
    post, submitted_report, signer, reviewer
):
    amend = post(signer, reverse("filing:amend", args=[submitted_report.pk]), {"reason": "Why"})
    accept = partial(accept_report, submitted_report, reviewer, 1)
    send_back = partial(return_report, submitted_report, reviewer, 1, "Recount")

    assert at_once(amend, accept, send_back)[0] == 302

    status = fresh(submitted_report).status
    outcomes = list(Decision.objects.values_list("outcome", flat=True))
    stories = [("returned", ["returned"]), ("amending", ["accepted"]), ("amending", [])]
    assert (status, outcomes) in stories
    assert (filing_of(submitted_report).status, year_totals("2006-07")[status]) == (status, 1)


def test_two_staff_who_send_reminders_send_one(post, signer, reviewer, administrator):
    requests = [post(user, "/reminders/2025/", {}) for user in (reviewer, administrator)]

    assert at_once(*requests) == [302] * 2

    assert (Reminder.objects.count(), OutgoingMail.objects.count()) == (1, 1)
