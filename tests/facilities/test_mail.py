from datetime import timedelta

import pytest
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from facilities import invitations
from facilities.jobs import run_waiting_jobs
from facilities.mail import queue_mail, wait_after
from facilities.models import OutgoingMail, Role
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

    smtp.answers = {}
    client_for(administrator).post(reverse("facilities:mail"))
    run_retries()

    assert len(smtp.received) == 3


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
