"""Mail is written to the database in the caller's transaction, and sent by the worker."""

import smtplib
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.template import Context, Engine
from django.utils import timezone
from django.utils.text import Truncator
from django_tasks import TaskResultStatus, task
from django_tasks_db.models import DBTaskResult

from facilities.models import Agency, OutgoingMail, User

FIRST_WAIT = timedelta(seconds=5)
LONGEST_WAIT = timedelta(minutes=15)
RETRY_PRIORITY = -10  # A dead mail server must not hold up other jobs.

Status = OutgoingMail.Status


def site_url(path: str) -> str:
    return settings.SITE_URL + path


def queue_mail(template: str, context: Mapping[str, Any], recipients: Iterable[User | str]) -> None:
    """Send each recipient their own copy of `<template>_subject.txt` and `<template>.txt`.

    The body extends `mail/base.txt`. Both are plain text, so nothing in them is escaped.
    """
    agency = Agency.current()
    values = Context({"agency": agency, "site_url": site_url(""), **context}, autoescape=False)
    subject, body = (
        Engine.get_default().get_template(template + ending).render(values)
        for ending in ("_subject.txt", ".txt")
    )
    addresses = {
        person if isinstance(person, str) else person.email
        for person in recipients
        if isinstance(person, str) or person.is_active
    }
    with transaction.atomic():
        for address in sorted({address.lower() for address in addresses if address}):
            mail = OutgoingMail.objects.create(
                recipient=address, subject=_one_line(subject, 200), body=body.strip() + "\n"
            )
            deliver.enqueue(mail.pk)


@task()
def deliver(mail_pk: int) -> None:
    """A mail server that is down is tried for as long as it takes."""
    mail = OutgoingMail.objects.filter(pk=mail_pk, status=Status.WAITING).first()
    if mail is None:
        return
    mail.attempts += 1
    if not settings.HAS_MAIL_SERVER:
        mail.status, mail.problem = Status.FAILED, "No mail server is set up."
    else:
        try:
            _as_message(mail).send()
        except (OSError, ValueError) as error:
            mail.problem = _one_line(str(error) or type(error).__name__, 300)
            if _is_final(error):
                mail.status = Status.FAILED
        else:
            mail.status, mail.body, mail.problem = Status.SENT, "", ""
    with transaction.atomic():
        mail.save()
        if mail.status == Status.WAITING:
            later = timezone.now() + wait_after(mail.attempts)
            deliver.using(run_after=later, priority=RETRY_PRIORITY).enqueue(mail.pk)


def wait_after(attempts: int) -> timedelta:
    return min(FIRST_WAIT * 2 ** min(attempts - 1, 20), LONGEST_WAIT)


@transaction.atomic
def retry_unsent_mail() -> int:
    DBTaskResult.objects.filter(
        task_path=deliver.module_path, status=TaskResultStatus.READY
    ).delete()
    unsent = OutgoingMail.objects.exclude(status=Status.SENT)
    for pk in unsent.order_by("pk").values_list("pk", flat=True):
        deliver.enqueue(pk)
    return unsent.update(status=Status.WAITING)


def _as_message(mail: OutgoingMail) -> EmailMessage:
    agency_email = Agency.current().email
    return EmailMessage(
        mail.subject,
        mail.body,
        to=[mail.recipient],
        reply_to=[agency_email] if agency_email else [],
        headers={"Auto-Submitted": "auto-generated"},
    )


def _is_final(error: Exception) -> bool:
    """Whether the fault is this message's. A bad password or sender is the site's, to be mended."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(code >= 500 for code, _ in error.recipients.values())
    if isinstance(error, smtplib.SMTPDataError):
        return error.smtp_code >= 500
    return not isinstance(error, OSError)


def _one_line(text: str, length: int) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return Truncator(" ".join(printable.split())).chars(length)[:length]
