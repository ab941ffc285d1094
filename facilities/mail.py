"""Mail is written to the database in the caller's transaction, and sent by the worker."""

import hashlib
import smtplib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import timedelta
from email.utils import format_datetime
from functools import cache
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db import transaction
from django.template import Context, Engine
from django.utils import timezone, translation
from django.utils.encoding import punycode
from django.utils.text import Truncator
from django_tasks import TaskResultStatus, task
from django_tasks_db.models import DBTaskResult

from facilities.accounts.languages import mail_languages
from facilities.models import Agency, OutgoingMail, User
from facilities.smtp import is_final, problem_of

FIRST_WAIT = timedelta(seconds=5)
LONGEST_WAIT = timedelta(minutes=15)
RETRY_PRIORITY = -10  # New mail goes first.
MOST_UNANSWERED = 5
NO_ANSWER = "The mail server did not say whether it took this message, so it may have arrived."

Status = OutgoingMail.Status


def site_url(path: str) -> str:
    return settings.SITE_URL + path


def queue_mail(
    template: str, context: Mapping[str, Any], recipients: Iterable[User | str], language: str = ""
) -> None:
    """Send each recipient their own copy of `<template>_subject.txt` and `<template>.txt`.

    The body extends `mail/base.txt`. Both are plain text, so nothing in them is escaped. Each copy
    is in its reader's language; `language` is for those of whom none is known.
    """
    values = Context(
        {"agency": Agency.current(), "site_url": site_url(""), **context}, autoescape=False
    )

    @cache
    def written(ending: str, language: str) -> str:
        with translation.override(language):
            return Engine.get_default().get_template(template + ending).render(values).strip()

    with transaction.atomic():
        for address, read in sorted(mail_languages(recipients, language).items()):
            bodies = dict.fromkeys(written(".txt", each) for each in read)
            subjects = dict.fromkeys(written("_subject.txt", each) for each in read)
            mail = OutgoingMail.objects.create(
                recipient=address,
                subject=_one_line(" / ".join(subjects), 200),
                body="\n\n\n".join(bodies) + "\n",
            )
            deliver.enqueue(mail.pk)


@task()
def deliver(mail_pk: int, unanswered: int = 0) -> None:
    """A mail server that is down, or that refuses the site, is tried for as long as it takes.

    `unanswered` counts the tries that the server broke off. Each may have delivered a copy.
    """
    mail = OutgoingMail.objects.filter(pk=mail_pk, status=Status.WAITING).first()
    if mail is None:
        return
    mail.attempts += 1
    if not settings.HAS_MAIL_SERVER:
        mail.status, mail.problem = Status.FAILED, "No mail server is set up."
        _record(mail, unanswered)
        return
    message = _as_message(mail)
    server = message.connection = get_connection()
    is_open = False
    try:
        server.open()
        is_open = True
        message.send()
    except (OSError, ValueError) as error:
        mail.problem = _one_line(problem_of(error), 300)
        if is_open and isinstance(error, smtplib.SMTPServerDisconnected):
            mail.problem, unanswered = NO_ANSWER, unanswered + 1
        if is_open and (is_final(error) or unanswered >= MOST_UNANSWERED):
            mail.status = Status.FAILED
    else:
        mail.status, mail.body, mail.problem = Status.SENT, "", ""
    _record(mail, unanswered)
    with suppress(OSError):  # The goodbye comes last: slow or failed, it changes nothing.
        server.close()


@transaction.atomic
def _record(mail: OutgoingMail, unanswered: int) -> None:
    mail.save()
    if mail.status == Status.WAITING:
        later = timezone.now() + wait_after(mail.attempts)
        deliver.using(run_after=later, priority=RETRY_PRIORITY).enqueue(mail.pk, unanswered)


def wait_after(attempts: int) -> timedelta:
    return min(FIRST_WAIT * 2 ** min(attempts - 1, 20), LONGEST_WAIT)


@transaction.atomic
def retry_unsent_mail() -> int:
    """A message that is being sent at this moment is left to that try."""
    deliveries = DBTaskResult.objects.filter(task_path=deliver.module_path)
    under_way = [job.args_kwargs["args"][0] for job in deliveries.running()]
    queued = deliveries.filter(status=TaskResultStatus.READY)
    queued.exclude(args_kwargs__args__0__in=under_way).delete()
    unsent = OutgoingMail.objects.exclude(status=Status.SENT).exclude(pk__in=under_way)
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
        headers={
            "Auto-Submitted": "auto-generated",
            "Date": format_datetime(timezone.localtime(mail.queued_at)),
            "Message-ID": _message_id(mail),
        },
    )


def _message_id(mail: OutgoingMail) -> str:
    """The same at every try, so that a mailbox that gets two copies can drop one."""
    identity = f"{mail.pk} {int(mail.queued_at.timestamp())} {mail.recipient} {mail.subject}"
    host = urlsplit(settings.SITE_URL).hostname or ""
    domain = f"[{host}]" if ":" in host else punycode(host)
    return f"<{hashlib.sha256(identity.encode()).hexdigest()[:32]}@{domain}>"


def _one_line(text: str, length: int) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return Truncator(" ".join(printable.split())).chars(length)[:length]
