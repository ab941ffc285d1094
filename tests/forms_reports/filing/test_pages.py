"""The account, history and amendment pages, and the tags that other pages use."""

import csv
from decimal import Decimal
from uuid import uuid4

import pytest
from django.db import connection
from django.template import Context, Template
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from emissions.core.report import ReportData
from facilities.models import Agency
from forms_reports.core.changes import Change, entry_changes
from forms_reports.filing.ledger import record_payment
from forms_reports.filing.review import add_comment, return_report
from forms_reports.models import Payment
from tests.support.files import pdf_text
from tests.support.filing import amend, attach, fresh, pacific, set_throughput, sign
from tests.support.people import client_for
from tests.support.reports import data_with, process, statement_of, store_report


def url(name, report, *args):
    return reverse(f"filing:{name}", args=[report.pk, *args])


def check(**changes):
    entries = {"kind": "payment", "amount": "$4,000", "received_on": "2007-08-30"}
    return {"token": uuid4(), "check_number": "=1+1", **entries, **changes}


def test_farm_and_staff_see_one_balance(submitted_report, viewer, reviewer):
    page, staff, entries = url("account", submitted_report), client_for(reviewer), check()

    for _ in range(2):
        staff.post(page, entries)

    farm = client_for(viewer)
    for client in (staff, farm):
        assert "Balance to pay <strong>$144.38" in client.get(page).text
    assert "Record a payment" not in farm.get(page).text
    assert farm.post(page, check()).status_code == 403
    rows = list(csv.reader(staff.get(page, {"export": "csv"}).getvalue().decode().splitlines()))
    assert rows[-1] == ["2007-08-30", "Payment, check =1+1", "-4000.00", "144.38"]


@pytest.mark.parametrize(
    ("field", "typed"),
    [
        ("amount", "0"),
        ("amount", "1.001"),
        ("amount", "9" * 40),
        ("received_on", "9999-01-01"),
        ("received_on", "0007-01-01"),
        ("kind", "gift"),
    ],
)
def test_a_bad_payment_is_refused_at_its_field(submitted_report, reviewer, field, typed):
    answer = client_for(reviewer).post(url("account", submitted_report), check(**{field: typed}))

    assert list(answer.context["form"].errors) == [field]
    assert not Payment.objects.exists()


def test_staff_reverse_a_payment_with_a_reason(submitted_report, signer, reviewer):
    payment = record_payment(submitted_report, reviewer, Decimal(100))
    page, staff = url("reverse", submitted_report, payment.pk), client_for(reviewer)

    assert client_for(signer).post(page, {"reason": "No"}).status_code == 403
    assert staff.post(page, {"reason": " "}).context["form"].errors
    assert "Reversal of payment: Typo" in staff.post(page, {"reason": "Typo"}, follow=True).text
    assert "already been reversed" in staff.post(page, {"reason": "Typo"}, follow=True).text


def test_the_slip_shows_the_balance_and_where_to_send_it(equipment_report, signer, reviewer):
    Agency.objects.create(pk=1, name="Example District", payment_instructions="Mail to <Box 9>")
    farm = client_for(signer)
    assert "no remittance slip" in farm.get(url("slip", equipment_report), follow=True).text
    sign(equipment_report, signer)
    record_payment(equipment_report, reviewer, Decimal(79))

    text = pdf_text(farm.get(url("slip", equipment_report)).content)

    for printed in ("$5,000.53 to pay (illustrative rates)", "999001", "Mail to <Box 9>"):
        assert printed in text


def test_an_amendment_is_started_compared_and_discarded(accepted_report, preparer):
    farm, report = client_for(preparer), accepted_report
    assert farm.post(url("amend", report), {"reason": ""}).context["form"].errors

    started = farm.post(url("amend", report), {"reason": "Missed <a barn>"}, follow=True)
    set_throughput(report, preparer, 1000)

    assert "Missed &lt;a barn&gt;" in started.text
    [change] = farm.get(url("draft_changes", report)).context["entries"].data
    assert (change.part, change.before, change.after) == ("ES1-P1 58a Milking cows", "900", "1,000")
    farm.get(url("discard", report))
    assert fresh(report).status == "amending"
    farm.post(url("discard", report))
    assert fresh(report).status == "accepted"
    assert "no unsigned amendment" in farm.post(url("discard", report), follow=True).text


def test_any_two_versions_can_be_compared(dollar_report, signer):
    sign(dollar_report, signer)
    amend(dollar_report, signer, 2000, pacific(2026, 6, 1))
    amend(dollar_report, signer, 1500, pacific(2026, 6, 2))
    farm = client_for(signer)

    def differences(since):
        shown = farm.get(url("changes", dollar_report, 3), {"since": since}).context
        return shown["fee_change"], shown["surcharge_change"]

    assert differences("1") == (500, 75)
    assert differences("junk") == differences("2") == (-500, -75)


def test_the_comparison_leaves_no_field_out():
    own = {"pollutant": "VOC", "factor": 2, "control": "0.25"}
    before = data_with(process(throughput=0, disposal={"none": 100}))
    after = data_with(process(throughput=None, pollutants=[own]), explanations={"identical": "So"})

    changes = entry_changes(statement_of(before), statement_of(after))

    row = "ES1-P1 58a Milking cows"
    assert Change(row, "Throughput (head count or amount)", "0", "") in changes
    assert Change(row, "Manure, percent by practice", "None: 100", "") in changes
    assert Change("ES1-P1-VOC", "Control", "", "25%") in changes
    assert Change("Explanations of warnings", "Identical", "", "So") in changes
    # A new part of a report needs its line in the comparison. The former mailing details are
    # those of the version before, which the facility's own lines show.
    assert len(ReportData.model_fields) == 16


def test_another_farms_pages_and_unknown_versions_are_not_found(submitted_report, signer, neighbor):
    stranger, farm, report = client_for(neighbor), client_for(signer), submitted_report

    for name in ("submit", "history", "draft_changes", "amend", "discard", "account", "slip"):
        assert stranger.get(url(name, report)).status_code == 404
    for name in ("receipt", "signed_pdf", "record", "changes"):
        assert stranger.get(url(name, report, 1)).status_code == 404
        for unknown in (0, 2, 10**30):
            assert farm.get(url(name, report, unknown)).status_code == 404
    printed = reverse("forms_reports:print", args=[report.pk])
    assert farm.get(printed, {"version": 2}).status_code == 404


def test_queries_do_not_grow_with_versions_or_payments(dollar_report, signer, reviewer):
    attach(dollar_report)
    farm = client_for(signer)

    def queries_after_a_round(version):
        sign(dollar_report, signer)
        record_payment(dollar_report, reviewer, Decimal(version))
        add_comment(dollar_report, reviewer, "Check", reference="ES1")
        return_report(dollar_report, reviewer, version)
        with CaptureQueriesContext(connection) as queries:
            for name in ("history", "account", "submit"):
                assert farm.get(url(name, dollar_report)).status_code == 200
        return len(queries)

    assert queries_after_a_round(1) == queries_after_a_round(2) == queries_after_a_round(3)


def test_a_list_of_balances_takes_one_query(submitted_report, facility, django_assert_num_queries):
    reports = [submitted_report, store_report(facility, data_with(process()))]
    listing = Template(
        "{% load filing %}{% balances reports as owed %}"
        "{% for report in reports %}{% report_balance report owed %}{% endfor %}"
    )

    with django_assert_num_queries(1):
        html = listing.render(Context({"reports": reports}))

    assert html.strip() == f'<a href="{url("account", submitted_report)}">$4,144.38 to pay</a>'
