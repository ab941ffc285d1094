"""Telling facilities what they have not paid: by email, and by letter where there is none."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum
from typing import Any

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django_tasks import task

from aer.core.decimals import dollars
from aer.core.errors import Refused
from aer.core.messages import Message
from aer.locks import lock
from billing.debts import CREDITS, Debtor, debtors
from billing.models import Notice
from emissions.models import ReportingYear
from facilities.mail import queue_mail, site_url
from facilities.models import Duty, Facility, LogEntry, User
from facilities.models.facility import survivor_key
from forms_reports.core.record import sha256_of
from forms_reports.core.wording import day_text
from forms_reports.filing.mail import people_of
from forms_reports.models import Filing
from letters.addresses import postal_address
from letters.mailings import Letter, start_mailing
from letters.models import Mailing

DAYS_BETWEEN_NOTICES = 7
BATCH = 50


class Way(StrEnum):
    EMAIL = "Email"
    LETTER = "Letter"
    TOLD = f"None: had one in the last {DAYS_BETWEEN_NOTICES} days"
    COVERED = "None: money on another year covers it"
    UNREACHABLE = "None: no address"


_SENT_BY = {
    Way.EMAIL: Message("Sent a notice of {owed} unpaid, by email"),
    Way.LETTER: Message("Sent a notice of {owed} unpaid, by letter"),
}


@dataclass(frozen=True)
class Planned:
    debtor: Debtor
    way: Way
    emails: Sequence[str]

    @property
    def is_sent(self) -> bool:
        return self.way in (Way.EMAIL, Way.LETTER)


def plan_notices(only_overdue: bool) -> list[Planned]:
    since = timezone.localdate() - timedelta(days=DAYS_BETWEEN_NOTICES)
    told = set(Notice.objects.filter(sent_on__gt=since).values_list(survivor_key(), flat=True))
    owing = [
        debtor
        for debtor in debtors(Filing.objects.all())
        if any(debt.days_overdue > 0 or not only_overdue for debt in debtor.unpaid)
    ]
    plan = []
    for debtor, emails in zip(owing, _emails_of(owing), strict=True):
        if debtor.facility.pk in told:
            way = Way.TOLD
        elif debtor.owed + debtor.by_age()[CREDITS] <= 0:
            way = Way.COVERED
        elif emails and settings.HAS_MAIL_SERVER:
            way = Way.EMAIL
        else:
            way = Way.LETTER if postal_address(debtor.facility) else Way.UNREACHABLE
        plan.append(Planned(debtor, way, emails))
    return plan


def fingerprint(plan: Sequence[Planned]) -> str:
    sent = [(p.debtor.facility.pk, p.debtor.owed, p.way.name) for p in plan if p.is_sent]
    return sha256_of(repr(sent).encode())


@transaction.atomic
def send_notices(user: User, previewed: str, *, only_overdue: bool) -> tuple[int, Mailing | None]:
    """Returns how many go by email, and the letters. `previewed` is the plan's fingerprint."""
    user.require(Duty.RECORD_MONEY)
    lock(ReportingYear.objects.all())  # Senders take turns.
    plan = [planned for planned in plan_notices(only_overdue) if planned.is_sent]
    if not plan:
        raise Refused("Every facility that can be sent a notice has had one.")
    if fingerprint(plan) != previewed:
        raise Refused("The list has changed since it was shown, so nothing was sent. Look again.")
    today = timezone.localdate()
    by_letter = [planned.debtor for planned in plan if planned.way is Way.LETTER]
    letters = [Letter(debtor.facility, _words(debtor, day_text)) for debtor in by_letter]
    title, mailing = f"Notices of unpaid fees, {day_text(today)}", None
    if letters:
        template = "billing/notice_letter.html"
        mailing = start_mailing(title, template, letters, duty=Duty.RECORD_MONEY, by=user)
    Notice.objects.bulk_create(
        Notice(
            facility=planned.debtor.facility,
            sent_on=today,
            amount=planned.debtor.owed,
            mailing=mailing if planned.way is Way.LETTER else None,
            is_waiting=planned.way is Way.EMAIL,
        )
        for planned in plan
    )
    LogEntry.objects.bulk_create(
        LogEntry(
            user=user,
            facility=p.debtor.facility,
            text=Message(_SENT_BY[p.way], owed=dollars(p.debtor.owed)),
        )
        for p in plan
    )
    email_notices.call()
    return len(plan) - len(letters), mailing


@task()
def email_notices() -> None:
    """One batch, which queues the next. A facility that has paid meanwhile gets none."""
    with transaction.atomic():
        lock(ReportingYear.objects.all())
        waiting = Notice.objects.filter(is_waiting=True).order_by("pk")
        batch = dict(waiting.values_list("pk", survivor_key())[:BATCH])
        entries = Facility.objects.with_duplicates(list(batch.values()))
        owing = [each for each in debtors(Filing.objects.filter(facility__in=entries)) if each.owed]
        for debtor, emails in zip(owing, _emails_of(owing), strict=True):
            queue_mail("mail/billing/notice", _words(debtor), emails)
        Notice.objects.filter(pk__in=batch).update(is_waiting=False)
        if len(batch) == BATCH:
            email_notices.enqueue()


def _emails_of(owing: Sequence[Debtor]) -> list[list[str]]:
    """Each one's preparers and signers, or with none, its contact."""
    facilities = [debtor.facility for debtor in owing]
    people = people_of([facility.pk for facility in facilities])
    return [
        [user.email for user in people[each.pk]] or list(filter(None, [each.contact_email]))
        for each in facilities
    ]


def _words(debtor: Debtor, written: Callable[[date], object] = lambda day: day) -> dict[str, Any]:
    """A mail's template spells a date in its reader's language. A letter's words are stored."""
    return {
        "facility": str(debtor.facility),
        "owed": dollars(debtor.owed),
        "debts": [
            {
                "year": debt.year,
                "reference": debt.reference,
                "owed": dollars(debt.balance),
                "due": written(debt.due),
            }
            for debt in debtor.unpaid
        ],
        "is_complete": all(debt.complete for debt in debtor.unpaid),
        "is_illustrative": any(debt.illustrative for debt in debtor.unpaid),
        "link": site_url(reverse("billing:statement", args=[debtor.facility.pk])),
    }
