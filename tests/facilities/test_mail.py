import smtplib
import ssl
from collections import Counter
from datetime import timedelta

import pytest
from django.core.checks import run_checks
from django.core.management import CommandError, call_command
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from facilities import invitations
from facilities.jobs import run_waiting_jobs
from facilities.mail import MOST_UNANSWERED, queue_mail, retry_unsent_mail, wait_after
from facilities.models import OutgoingMail, Role
from facilities.smtp import is_final, problem_of
from tests.support.mail import MailServer, delivered
from tests.support.people import client_for, make_user


@pytest.fixture
def smtp(settings, db):
    server = MailServer()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.controller.port
    yield server
    server.stop()


def notify(*recipients):
    queue_mail("mail/account_changed", {"change": "A change"}, recipients)


def run_retries():
    DBTaskResult.objects.filter(status="READY").update(run_after=timezone.now())
    run_waiting_jobs()


def test_mail_outlasts_a_server_that_is_down_and_goes_once(smtp, administrator):
    notify("farmer@example.com")
    run_waiting_jobs()
    run_retries()
    waiting = OutgoingMail.objects.get()
    assert (waiting.status, waiting.attempts) == ("waiting", 2)
    page = client_for(administrator).get(reverse("facilities:mail"))
    assert "Connection refused" in page.text
    assert "reset your password" not in page.text

    smtp.start()
    run_retries()
    run_retries()

    assert [to for to, _ in smtp.received] == [["farmer@example.com"]]
    assert OutgoingMail.objects.values_list("status", "body").get() == ("sent", "")


def test_a_refused_address_fails_alone_and_can_be_tried_again(smtp, administrator):
    smtp.answers = {"gone@example.com": "550 No such user", "busy@example.com": "451 Later"}
    smtp.start()
    notify("gone@example.com", "busy@example.com", "here@example.com")
    run_waiting_jobs()
    assert dict(OutgoingMail.objects.values_list("recipient", "status")) == {
        "gone@example.com": "failed",
        "busy@example.com": "waiting",
        "here@example.com": "sent",
    }
    page = client_for(administrator).get(reverse("facilities:mail")).text
    assert "The mail server refused the address: 550 No such user" in page
    assert "The mail server put off the address: 451 Later" in page

    smtp.answers = {}
    client_for(administrator).post(reverse("facilities:mail"))
    run_retries()

    assert len(smtp.received) == 3


def test_mail_waits_for_a_server_that_will_not_relay_it_yet(smtp):
    smtp.answers = {"farmer@example.com": "554 5.7.1 <farmer@example.com>: Relay access denied"}
    smtp.start()
    notify("farmer@example.com")
    run_waiting_jobs()
    assert "Relay access denied" in OutgoingMail.objects.get(status="waiting").problem
    smtp.answers = {}
    run_retries()
    assert len(smtp.received) == 1


@pytest.mark.parametrize(
    ("answer", "final"),
    [
        ("550 No such user", True),
        ("550 <sender.relay@example.com> is unknown", True),
        ("550 5.1.1 User unknown in relay recipient table", True),
        ("552 5.2.2 Mailbox full", True),
        ("450 4.1.1 Try again", False),
        ("550 relay not permitted", False),
        ("553 That domain is not one of mine (#5.7.1)", False),
        ("554 5.7.1 Client host rejected", False),
        ("530 Must issue a STARTTLS command first", False),
        ("550 Authentication required", False),
        ("550 5.1.0 Sender address rejected", False),
        ("553 5.1.8 Domain not found", False),
    ],
)
def test_a_refused_recipient_is_final_only_where_the_site_is_not_at_fault(answer, final):
    refusal = {"farmer@example.com": (int(answer[:3]), answer[4:].encode())}
    assert is_final(smtplib.SMTPRecipientsRefused(refusal)) is final


def test_a_refused_message_is_final_only_where_the_site_is_not_at_fault():
    assert is_final(smtplib.SMTPDataError(554, b"5.7.1 This looks like spam"))
    assert not is_final(smtplib.SMTPDataError(550, b"5.7.60 You may not send as this address"))


def test_a_server_that_never_answers_gets_a_few_copies_with_one_message_id(smtp):
    smtp.hangs_up = True
    smtp.start()
    notify("farmer@example.com", "neighbor@example.com")
    for _ in range(MOST_UNANSWERED + 2):
        run_retries()
    copies = Counter((*to, message["Message-ID"], message["Date"]) for to, message in smtp.received)
    assert list(copies.values()) == [MOST_UNANSWERED] * 2
    assert len({message_id for _, message_id, _ in copies}) == 2
    assert OutgoingMail.objects.filter(status="failed", problem__contains="may have").count() == 2


def test_a_failed_goodbye_does_not_send_the_message_again(smtp, monkeypatch):
    def fail(connection):
        connection.close()
        raise smtplib.SMTPResponseException(500, "Line too long.")

    monkeypatch.setattr(smtplib.SMTP, "quit", fail)
    smtp.start()
    notify("farmer@example.com")
    run_waiting_jobs()
    run_retries()
    assert (len(smtp.received), OutgoingMail.objects.get().status) == (1, "sent")


def test_trying_again_leaves_alone_a_message_that_is_being_sent(db):
    notify("farmer@example.com", "neighbor@example.com")
    DBTaskResult.objects.first().claim("a worker that is waiting for the mail server")
    assert retry_unsent_mail() == 1
    assert [message.to for message in delivered()] == [["neighbor@example.com"]]


def test_typed_text_cannot_add_a_header_or_a_recipient(smtp, facility, signer):
    smtp.start()
    facility.name = "Peña & <Sons>\r\nBcc: spy@example.com\u2028X-Spy: 1"
    invitations.invite("guest@example.com", facility, Role.VIEWER, by=signer)
    notify("a@example.com\r\nBcc: spy@example.com")
    run_waiting_jobs()

    [(recipients, message)] = smtp.received
    assert recipients == ["guest@example.com"]
    assert message["Subject"].endswith("Peña & <Sons> Bcc: spy@example.com X-Spy: 1")
    assert (message["Bcc"], message["X-Spy"]) == (None, None)
    assert "Peña & <Sons>" in message.get_content()


def test_mail_is_rolled_back_with_its_transaction(db):
    with transaction.atomic():
        notify("farmer@example.com")
        transaction.set_rollback(True)
    assert delivered() == []


def test_each_open_account_gets_one_copy(signer):
    notify(signer, signer.email.upper(), "", make_user("closed", is_active=False))
    assert [message.to for message in delivered()] == [[signer.email]]


def test_the_wait_doubles_up_to_a_quarter_of_an_hour():
    assert [wait_after(tries).seconds for tries in (1, 2, 3)] == [5, 10, 20]
    assert wait_after(10_000) == timedelta(minutes=15)


@pytest.mark.parametrize(
    ("error", "ending"),
    [
        (smtplib.SMTPSenderRefused(553, b"Not yours", "a@example.org"), "FROM: 553 Not yours"),
        (smtplib.SMTPAuthenticationError(535, b"Wrong"), "password in AER_EMAIL_URL: 535 Wrong"),
        (smtplib.SMTPDataError(554, b"Spam"), "refused the message: 554 Spam"),
        (smtplib.SMTPConnectError(421, b"Busy"), "put off the connection: 421 Busy"),
        (ssl.SSLError(1, "[SSL: WRONG] wrong version (_ssl.c:1006)"), "made: wrong version"),
        (ConnectionRefusedError(111, "Connection refused"), "reached: Connection refused"),
        (TimeoutError("timed out"), "reached: timed out"),
    ],
)
def test_a_problem_is_told_in_plain_words(error, ending):
    assert problem_of(error).endswith(ending)


def test_a_test_message_says_how_it_fared(smtp, settings, capsys):
    with pytest.raises(CommandError, match="could not be reached: Connection refused"):
        call_command("sendtestemail", "here@example.com")

    smtp.answers = {"gone@example.com": "550 No such user"}
    smtp.start()
    with pytest.raises(CommandError, match=r"to gone@example\.com\. .* 550 No such user$"):
        call_command("sendtestemail", "gone@example.com", "here@example.com")
    assert capsys.readouterr().out.endswith("to here@example.com.\n")
    assert [to for to, _ in smtp.received] == [["here@example.com"]]

    settings.HAS_MAIL_SERVER = False
    with pytest.raises(CommandError, match="Set AER_EMAIL_URL") as raised:
        call_command("sendtestemail", "here@example.com")
    assert raised.value.returncode == 2


@pytest.mark.parametrize(
    ("sender", "warned"),
    [("nobody", True), ("aer@localhost", True), ("Air District <aer@example.org>", False)],
)
def test_a_sender_that_is_no_whole_address_draws_a_warning(sender, warned, settings, db):
    settings.DEFAULT_FROM_EMAIL = sender
    found = {message.id for message in run_checks(include_deployment_checks=True)}
    assert ("aer.W001" in found) is warned
