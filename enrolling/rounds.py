"""Inviting facilities that have no signer: by email where that can be done, or else by letter."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django_tasks import task

from aer.core.errors import Refused
from aer.core.messages import Message
from aer.locks import lock, lock_row
from enrolling.models import InvitationRound
from facilities.enrollment import Enrollment, with_enrollment
from facilities.invitations import mail_invitation
from facilities.mail import site_url
from facilities.models import AccessCode, Duty, Facility, Invitation, LogEntry, Role, User
from facilities.models.access_codes import CODE_LIFE, digest_of, new_code
from letters.mailings import Letter, delete_letters, start_mailing

EMAILS_AT_ONCE = 100
SPANISH_MONTHS = (
    "enero", "febrero", "marzo", "abril", "mayo", "junio", "julio", "agosto", "septiembre",
    "octubre", "noviembre", "diciembre",
)  # fmt: skip


@dataclass(frozen=True)
class Recipients:
    by_email: QuerySet[Facility]
    by_letter: QuerySet[Facility]


def not_yet_invited() -> Recipients:
    """Also those whose invitation has expired."""
    waiting = with_enrollment(Facility.objects.operating()).filter(
        enrollment__in=[Enrollment.NOT_INVITED, Enrollment.EXPIRED]
    )
    return Recipients(waiting.filter(takes_email=True), waiting.filter(takes_email=False))


def emailed_in_vain() -> Recipients:
    """Those that have not answered an email, and have no letter on its way."""
    own = {"facility": OuterRef("pk")}
    silent = with_enrollment(Facility.objects.operating()).filter(
        Exists(Invitation.objects.filter(**own)),
        ~Exists(AccessCode.objects.open().filter(**own)),
        enrollment__in=[Enrollment.INVITED, Enrollment.EXPIRED],
        takes_letters=True,
    )
    return Recipients(silent.none(), silent)


@transaction.atomic
def send_round(recipients: Recipients, *, by: User) -> InvitationRound:
    """Whom it reaches is settled under the lock, so a second click invites nobody twice."""
    by.require(Duty.KEEP_REGISTER)
    lock(Facility.objects.operating())
    by_email, by_letter = list(recipients.by_email.all()), list(recipients.by_letter.all())
    if not (by_email or by_letter):
        raise Refused("Nobody is left to invite.")
    return _send(by_email, by_letter, by)


@transaction.atomic
def send_letter(facility: Facility, *, by: User) -> InvitationRound:
    """A letter to one facility. Its earlier code stops working."""
    by.require(Duty.KEEP_REGISTER)
    lock(only := Facility.objects.filter(pk=facility.pk))
    found = with_enrollment(only)
    if found.filter(enrollment=Enrollment.ENROLLED).exists():
        raise Refused(f"{facility.name} has a signer, who can invite others.")
    if not only.operating().exists():
        raise Refused(f"{facility.name} has been closed, sold or merged.")
    return _send([], list(found), by)


@transaction.atomic
def withdraw_round(sent: InvitationRound, *, by: User) -> int:
    """Stop its links and codes, and return how many. Whoever has already joined stays."""
    by.require(Duty.KEEP_REGISTER)
    lock(Facility.objects.all())
    sent = lock_row(InvitationRound.objects.all(), pk=sent.pk)
    if sent.withdrawn_at:
        raise Refused("This round has already been withdrawn.")
    invitations, codes = sent.invitations(), sent.codes().unused()
    keys = [key for rows in (invitations, codes) for key in rows.values_list("facility", flat=True)]
    invitations.delete()
    codes.update(status=AccessCode.Status.CANCELED)
    if sent.mailing:
        delete_letters(sent.mailing, by=by)
    sent.withdrawn_at = timezone.now()
    sent.save(update_fields=["withdrawn_at"])
    LogEntry.objects.bulk_create(
        LogEntry(user=by, facility_id=key, text=Message("Withdrew the district's invitation."))
        for key in keys
    )
    return len(keys)


@task()
def email_round(round_pk: int) -> None:
    """A few at a time, so that a large round keeps no other change waiting."""
    while True:
        with transaction.atomic():
            sent = lock_row(InvitationRound.objects.all(), pk=round_pk)
            left = sent.invitations().filter(pk__gt=sent.mailed_through).order_by("pk")
            if not (batch := list(left.select_related("facility", "invited_by")[:EMAILS_AT_ONCE])):
                return
            for invitation in batch:
                mail_invitation(invitation)
            sent.mailed_through = batch[-1].pk
            sent.save(update_fields=["mailed_through"])


def _send(by_email: Sequence[Facility], by_letter: Sequence[Facility], by: User) -> InvitationRound:
    sent = InvitationRound.objects.create(sent_by=by, emails=len(by_email))
    if by_email:
        _invite(sent, by_email)
    if by_letter:
        title = f"Enrollment letter{pluralize(len(by_letter))}"
        letters = _issue_codes(sent, by_letter)
        sent.mailing = start_mailing(
            title, "enrolling/letter.html", letters, duty=Duty.KEEP_REGISTER, by=by
        )
        sent.save(update_fields=["mailing"])
    return sent


def _invite(sent: InvitationRound, facilities: Sequence[Facility]) -> None:
    Invitation.objects.filter(facility__in=facilities).delete()
    invitations = Invitation.objects.bulk_create(
        Invitation(
            email=facility.contact_email.strip().lower(),
            facility=facility,
            role=Role.SIGNER,
            invited_by=sent.sent_by,
            sent_at=sent.sent_at,
        )
        for facility in facilities
    )
    LogEntry.objects.bulk_create(
        LogEntry(
            user=sent.sent_by,
            facility=each.facility,
            text=Message("Invited {invitation}.", invitation=str(each)),
        )
        for each in invitations
    )
    email_round.enqueue(sent.pk)


def _issue_codes(sent: InvitationRound, facilities: Sequence[Facility]) -> list[Letter]:
    """A code itself is in its letter and nowhere else."""
    earlier = AccessCode.objects.unused().filter(facility__in=facilities)
    earlier.update(status=AccessCode.Status.REPLACED)
    last_day = timezone.localdate(sent.sent_at) + CODE_LIFE
    codes = {facility: new_code() for facility in facilities}
    AccessCode.objects.bulk_create(
        AccessCode(
            facility=facility,
            digest=digest_of(code),
            sent_to=facility.letter_address,  # type: ignore[attr-defined]
            sent_at=sent.sent_at,
            sent_by=sent.sent_by,
            last_day=last_day,
        )
        for facility, code in codes.items()
    )
    LogEntry.objects.bulk_create(
        LogEntry(
            user=sent.sent_by,
            facility=facility,
            text=Message("Made a letter with a new access code."),
        )
        for facility in facilities
    )
    common = {"url": site_url(reverse("enrolling:enroll")), **_in_both_languages(last_day)}
    return [
        Letter(
            facility, {"facility": facility.name, "id": facility.district_id, "code": code} | common
        )
        for facility, code in codes.items()
    ]


def _in_both_languages(day: date) -> dict[str, str]:
    return {
        "last_day": date_format(day, "F j, Y"),
        "last_day_in_spanish": f"{day.day} de {SPANISH_MONTHS[day.month - 1]} de {day.year}",
    }
