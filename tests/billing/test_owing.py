"""Statements, aging and notices."""

import io
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from billing import notices
from billing.debts import Debt, debtors
from billing.models import Notice
from billing.statements import AccountStatement
from district.register.merges import merge_facilities
from emissions.models import ReportingYear
from facilities.jobs import run_waiting_jobs
from facilities.models import Facility, Membership, OutgoingMail
from forms_reports.filing.corrections import correct_rates
from forms_reports.filing.ledger import record_payment
from forms_reports.filing.references import reference_of
from forms_reports.filing.relief import grant_extension
from forms_reports.models import Filing
from letters.mailings import download_letters
from letters.models import Mailing
from tests.billing.bank import bank, check, held, owing
from tests.support.filing import publish_ammonia_rate, set_ammonia_rate, sign, store_ammonia_report
from tests.support.people import client_for, make_facility


def text_of(pdf):
    return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages)


def test_a_statement_has_every_year_and_one_check_pays_them_all(
    submitted_report, dollar_report, signer, cashier
):
    sign(dollar_report, signer)
    record_payment(dollar_report, cashier, Decimal(400), check_number="4417")
    client, facility = client_for(signer), dollar_report.facility
    page = client.get(reverse("billing:statement", args=[facility.pk])).text
    paper = text_of(client.get(reverse("billing:statement_pdf", args=[facility.pk])).content)
    for words in (*map(reference_of, (submitted_report, dollar_report)), "$4,744.38", "4417"):
        assert words in page
        assert words in paper
    bank(cashier, check(1, "4744.38", district_id=facility.district_id))
    assert held() == []
    assert "Nothing to pay" in client.get(reverse("billing:statement", args=[facility.pk])).text


@pytest.mark.parametrize(
    ("days", "age"),
    [
        (0, "not_due"),
        (1, "days_30"),
        (30, "days_30"),
        (31, "days_60"),
        (90, "days_90"),
        (91, "older"),
    ],
)
def test_ages(days, age):
    assert Debt(1, "2025", days, Decimal(1), True, False).age == age


def test_aging_comes_to_the_dashboards_total(signer, reviewer):
    set_ammonia_rate(1)
    _, in_credit, extended = (owing(signer, number, 1000 * number) for number in (1, 2, 3))
    record_payment(in_credit, reviewer, Decimal(2050))
    tomorrow = timezone.localdate() + timedelta(1)
    grant_extension(extended.facility, extended.year, reviewer, tomorrow, "A flood")
    client = client_for(reviewer)
    aging = client.get("/billing/aging/?year=2025").context
    assert [amount for _, amount in aging["ages"]] == [3000, 0, 0, 0, 1000, -50]
    dashboard = client.get(reverse("review:dashboard"), {"year": "2025"}).context
    assert aging["total"] == dashboard["season"].whole.balance == 3950


def test_notices_go_once_by_email_or_else_by_letter(signer, cashier, monkeypatch):
    monkeypatch.setattr(notices, "BATCH", 1)
    set_ammonia_rate(1)
    online, by_contact, paid = (owing(signer, number, 1000) for number in (1, 2, 3))
    by_post = owing(signer, 4, 4000)
    nowhere = owing(signer, 5, 1000)
    Facility.objects.filter(reports=nowhere).update(address="", mailing_address="")
    Facility.objects.filter(reports__in=[by_post, nowhere]).update(contact_email="")
    Membership.objects.filter(facility__reports__in=[by_contact, by_post, nowhere]).delete()
    client = client_for(cashier)

    stale = client.get("/billing/notices/").context["previewed"]
    record_payment(paid, cashier, Decimal(1000))
    assert (
        "nothing was sent"
        in client.post("/billing/notices/", {"previewed": stale}, follow=True).text
    )
    shown = client.get("/billing/notices/").context
    assert [shown[name] for name in ("emails", "letters", "left_out", "owed")] == [2, 1, 1, 6000]
    for _ in range(2):
        client.post("/billing/notices/", {"previewed": shown["previewed"]})
    mails = OutgoingMail.objects.filter(subject__startswith="Unpaid").order_by("pk")
    assert f"2025: $1,000.00, reference {reference_of(online)}" in mails[0].body
    assert "Due date: May 1, 2026" in mails[0].body
    run_waiting_jobs()
    assert [mail.recipient for mail in mails] == [signer.email, "contact@example.com"]
    assert Notice.objects.count() == 3
    letters = text_of(download_letters(Mailing.objects.get(), by=cashier))
    assert reference_of(by_post) in letters
    assert "$4,000.00" in letters
    assert "May 1, 2026" in letters


def test_money_paid_ahead_of_a_rate_is_no_credit(submitted_report, signer, cashier):
    facility = submitted_report.facility
    sign(waiting := store_ammonia_report(facility, 1000), signer)
    record_payment(waiting, cashier, Decimal(5000))
    client = client_for(signer)
    account = client.get(reverse("filing:account", args=[waiting.pk])).text
    assert "$5,000.00 paid ahead" in account
    assert account.count("-$5,000.00") == 1  # The payment's own line.
    statement = client.get(reverse("billing:statement", args=[facility.pk])).text
    assert "$5,000.00 paid ahead" in statement
    aging = client_for(cashier).get("/billing/aging/?year=2025")
    assert aging.context["ages"][-2:] == [("Credits", 0), ("Paid ahead of a rate", -5000)]
    assert "$5,000.00 paid ahead" in aging.text
    assert [planned.is_sent for planned in notices.plan_notices(only_overdue=False)] == [True]


def due_dates():
    found = debtors(Filing.objects.all())
    dues = [debt.due for debtor in found for debt in debtor.unpaid]
    assert dues == [line.due for each in found for line in AccountStatement(each.facility).unpaid]
    return dues


def test_a_debt_keeps_the_due_date_of_its_first_signing(
    signer, administrator, django_assert_num_queries
):
    year, ahead = ReportingYear.objects.filter(key="2025"), timezone.localdate() + timedelta(9)
    year.update(due=ahead)
    set_ammonia_rate(1)
    assessed = owing(signer, 1, 1000, timezone.now())
    publish_ammonia_rate(2, administrator)
    correct_rates(assessed.year, administrator, "A typing slip")
    owing(signer, 2, 1000, timezone.now())
    year.update(due=date(2026, 3, 1))
    owing(signer, 3, 1000, timezone.now())

    assert Filing.objects.get(pk=assessed.pk).assessment
    assert due_dates() == [ahead, ahead, date(2026, 3, 1)]
    assert [p.debtor.facility.name for p in notices.plan_notices(only_overdue=True)] == ["Farm 3"]
    with django_assert_num_queries(5):
        debtors(Filing.objects.all())
    year.update(due=ahead + timedelta(1))
    assert due_dates() == [ahead + timedelta(1)] * 3


def test_a_merged_duplicates_extension_counts(signer, administrator):
    set_ammonia_rate(1)
    report, duplicate = owing(signer, 1, 1000), make_facility("Farm One", "")
    tomorrow = timezone.localdate() + timedelta(1)
    grant_extension(duplicate, report.year, administrator, tomorrow, "A flood")
    merge_facilities(report.facility, duplicate, "One farm", by=administrator)
    assert due_dates() == [tomorrow]


def test_a_notice_spells_its_date_in_the_readers_language(signer, cashier):
    set_ammonia_rate(1)
    owing(signer, 1, 1000)
    signer.browser_language = "es"
    signer.save()
    previewed = notices.fingerprint(notices.plan_notices(only_overdue=False))
    notices.send_notices(cashier, previewed, only_overdue=False)
    assert "1 de mayo de 2026" in OutgoingMail.objects.latest("pk").body
