import pytest
from django.urls import reverse

from emissions.models import ReportingYear, Throughput
from facilities.jobs import run_waiting_jobs
from facilities.models import OutgoingMail
from forms_reports.filing.review import return_report
from forms_reports.models import SignedPdf, Submission
from tests.support.filing import (
    attach,
    fresh,
    set_ammonia_rate,
    set_throughput,
    signature_entries,
)
from tests.support.people import client_for

pytestmark = pytest.mark.usefixtures("quick_pdf")


@pytest.fixture
def page(dollar_report):
    return reverse("filing:submit", args=[dollar_report.pk])


@pytest.fixture
def farm(signer):
    return client_for(signer)


@pytest.fixture
def entries(farm, dollar_report, signer):
    return signature_entries(farm, dollar_report, signer)


def test_the_signer_sees_the_attachments_and_a_link_to_the_forms(farm, page, dollar_report):
    attach(dollar_report)

    shown = farm.get(page).text

    forms = reverse("forms_reports:print", args=[dollar_report.pk])
    for part in (forms, "source test.txt", "under penalty of perjury"):
        assert part in shown


def test_two_clicks_make_one_submission_one_fee_and_one_mail(farm, page, entries, dollar_report):
    entries |= {"name": " example  SIGNER ", "amount_enclosed": "$1,000", "check_number": "12"}

    first, second = (farm.post(page, entries, follow=True) for _ in range(2))

    signed = Submission.objects.get()
    assert signed.sha256 in first.text
    assert signed.sha256 in second.text
    assert signed.sha256 in OutgoingMail.objects.get().body
    run_waiting_jobs()
    assert (fresh(dollar_report).filing.fee, SignedPdf.objects.count()) == (1000, 1)
    signature = signed.printout.signature
    assert (signature.signer_name, signature.amount_enclosed) == ("example SIGNER", 1000)


@pytest.mark.parametrize(
    ("field", "typed", "message"),
    [
        ("declared", "", "accept the declaration"),
        ("name", "Someone Else", "as it is on your account"),
        ("password", "wrong", "not the password"),
        ("password", "\0", "Null characters"),
        ("amount_enclosed", "-5", "negative"),
        ("check_number", "9" * 31, "at most 30"),
    ],
)
def test_a_bad_entry_is_named_and_the_rest_is_kept(farm, page, entries, field, typed, message):
    answer = farm.post(page, entries | {"check_number": "7001", field: typed})

    assert list(answer.context["form"].errors) == [field]
    assert answer.text.count(message) >= 2
    assert field == "check_number" or 'value="7001"' in answer.text
    assert entries["password"] not in answer.text
    assert not Submission.objects.exists()


def test_guessing_at_the_password_is_stopped(farm, page, entries):
    for _ in range(5):
        farm.post(page, entries | {"password": "guess"})

    assert "Too many" in farm.post(page, entries).text
    assert not Submission.objects.exists()


def test_only_the_signers_own_wrong_passwords_count(client, farm, page, entries, signer):
    for _ in range(6):
        stranger = client.post(reverse("account_login"), {"login": signer.email, "password": "no"})
        assert "Type your name" in farm.post(page, entries | {"name": ""}).text
    assert "Too many" in stranger.text

    farm.post(page, entries)

    assert Submission.objects.count() == 1


@pytest.mark.parametrize("changed", ["report", "attachment", "rates", "factors"])
def test_a_change_since_the_signer_looked_sends_them_back(
    farm, page, entries, dollar_report, preparer, changed
):
    {
        "report": lambda: set_throughput(dollar_report, preparer, 1001),
        "attachment": lambda: attach(dollar_report),
        "rates": lambda: set_ammonia_rate(2),
        "factors": lambda: ReportingYear.objects.filter(key="2025").update(edition="2007"),
    }[changed]()

    answer = farm.post(page, entries)

    assert "Look it over again" in answer.text
    assert not Submission.objects.exists()
    form = answer.context["form"]
    assert not form["declared"].value()
    assert farm.post(page, entries | {"seen": form["seen"].value()}).status_code == 302
    assert Submission.objects.exists()


def test_a_wrong_password_does_not_hide_a_change(farm, page, entries, dollar_report, preparer):
    set_throughput(dollar_report, preparer, 1001)

    assert "Look it over again" in farm.post(page, entries | {"password": "wrong"}).text


@pytest.mark.parametrize(("amount", "factor"), [(None, 1), (10**9, 10**9)])
def test_errors_and_impossible_figures_block_signing(
    farm, page, dollar_report, signer, amount, factor
):
    Throughput.objects.update(amount=amount)
    Throughput.objects.get().process.pollutants.update(factor=factor)

    answer = farm.post(page, signature_entries(farm, dollar_report, signer))

    assert "cannot be signed yet" in answer.text
    assert 'name="password"' not in answer.text
    assert farm.post(reverse("filing:ready", args=[dollar_report.pk])).status_code == 409
    assert not Submission.objects.exists()


def test_a_form_that_does_not_say_what_was_seen_signs_nothing(farm, page, entries):
    for junk in ("", "\0", "x"):
        assert "Look it over again" in farm.post(page, entries | {"seen": junk}).text
    assert not Submission.objects.exists()


def test_a_tab_left_open_does_not_sign_the_next_version(
    farm, page, entries, dollar_report, signer, reviewer
):
    farm.post(page, entries)
    return_report(dollar_report, reviewer, 1, "Recount")

    assert "Look it over again" in farm.post(page, entries).text
    assert Submission.objects.count() == 1


def test_the_preparer_marks_it_ready_until_the_next_edit(page, dollar_report, preparer, signer):
    office, ready = client_for(preparer), reverse("filing:ready", args=[dollar_report.pk])
    assert 'name="password"' not in office.get(page).text

    for _ in range(2):
        assert "Example Preparer marked this ready" in office.post(ready, follow=True).text

    assert OutgoingMail.objects.get().recipient == signer.email
    set_throughput(dollar_report, preparer, 5)
    assert "Mark ready to sign" in office.get(page).text


def test_nobody_but_a_signer_signs(page, entries, preparer, viewer, administrator, neighbor):
    for user, status in {preparer: 403, viewer: 403, administrator: 403, neighbor: 404}.items():
        assert client_for(user).post(page, entries | {"name": user.name}).status_code == status
