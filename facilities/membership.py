"""Who works for a facility. Each change locks the facility, so two cannot race to leave it bare."""

from django.db import transaction

from aer.core.errors import Refused
from aer.core.messages import Message
from aer.locks import lock, lock_row
from facilities.mail import queue_mail
from facilities.models import (
    AccessCode,
    AccessRequest,
    Duty,
    Facility,
    Invitation,
    LogEntry,
    Membership,
    RegisterChange,
    Role,
    User,
)
from facilities.undo_journal import Journal

Status = AccessRequest.Status


def lock_facility(facility: Facility) -> None:
    if not lock(Facility.objects.filter(pk=facility.pk, merged_into=None)):
        raise Refused(Message("{name} has been merged into another facility.", name=facility.name))


def lock_user(user: User) -> User:
    """So that nobody joins the staff and a facility at the same moment."""
    return lock_row(User.objects.all(), pk=user.pk)


def admit(user: User, facility: Facility, role: str) -> None:
    """The last step of an invitation or a request. The caller holds the user and the facility."""
    if lock_user(user).is_district_staff:
        raise Refused("District staff cannot have a role at a facility.")
    Membership.objects.get_or_create(facility=facility, user=user, defaults={"role": role})
    facility.invitations.filter(email=user.email).delete()
    if role == Role.SIGNER:  # Or an old letter would work again if this signer were removed.
        facility.access_codes.unused().update(status=AccessCode.Status.CANCELED)
    facility.access_requests.waiting().filter(user=user).update(status=Status.APPROVED)


@transaction.atomic
def change_role(member: Membership, role: Role, *, by: User) -> None:
    member = _lock_member(member)
    _require_signer(member.facility, by)
    if role == member.role:
        return
    _step_down(member)
    member.role = role
    member.save(update_fields=["role"])
    text = Message(
        "Changed the role of {person} to {role}.",
        person=member.user.name_and_email,
        role=role.label.lower(),
    )
    LogEntry.objects.create(user=by, facility=member.facility, text=text)


@transaction.atomic
def remove_member(member: Membership, *, by: User) -> None:
    member = _lock_member(member)
    if member.user != by:
        _require_signer(member.facility, by)
    _step_down(member)
    member.delete()
    text = (
        Message("Left the facility.")
        if member.user == by
        else Message("Removed {person}.", person=member.user.name_and_email)
    )
    LogEntry.objects.create(user=by, facility=member.facility, text=text)


@transaction.atomic
def remove_by_staff(member: Membership, reason: str, *, by: User) -> RegisterChange:
    """Even the only signer, after which staff can invite another. The account stays open."""
    by.require(Duty.KEEP_REGISTER)
    journal, member = Journal(by, reason), _lock_member(member)
    facility, person = member.facility, member.user
    _withdraw_their_invitations(member)
    journal.remove(member)
    summary = Message(
        "Removed {person}, {role}",
        person=person.name_and_email,
        role=member.get_role_display().lower(),
    )
    return journal.close(RegisterChange.Kind.REMOVAL, facility, summary)


@transaction.atomic
def ask_for_access(user: User, facility: Facility, role: Role, note: str) -> None:
    user = lock_user(user)
    lock_facility(facility)
    if user.is_district_staff:
        raise Refused("District staff cannot have a role at a facility.")
    if facility.role_of(user):
        raise Refused(Message("You already have access to {name}.", name=facility.name))
    request, is_new = facility.access_requests.get_or_create(
        user=user, status=Status.WAITING, defaults={"role": role, "note": note}
    )
    if is_new:
        text = Message(
            "{person} asked for access as {role}.",
            person=user.name_and_email,
            role=role.label.lower(),
        )
        LogEntry.objects.create(user=user, facility=facility, text=text)
        deciders = facility.signers() or User.objects.administrators()
        queue_mail("mail/access_requested", {"asked": request}, deciders)


@transaction.atomic
def decide_request(request: AccessRequest, role: Role | None, *, by: User) -> None:
    """Grant `role`, which need not be the one asked for. None declines."""
    facility, user = request.facility, request.user
    lock_user(user)
    lock_facility(facility)
    if not AccessRequest.objects.contains(request):
        raise Refused(
            Message(
                "{person} has joined the district's staff, so this request has lapsed.", person=user
            )
        )
    request.refresh_from_db(fields=["status"])
    if request.status != Status.WAITING:
        raise Refused(
            Message("This request has already been approved.")
            if request.status == Status.APPROVED
            else Message("This request has already been declined.")
        )
    if by.is_district_staff:
        by.require(Duty.KEEP_REGISTER)
    else:
        _require_signer(facility, by)
    told = [user]
    if role:
        told += facility.signers().exclude(pk=by.pk)
        admit(user, facility, role)
        text = Message(
            "Gave {person} access as {role}.", person=user.name_and_email, role=role.label.lower()
        )
    else:
        request.status = Status.DECLINED
        request.save(update_fields=["status"])
        text = Message("Declined the request of {person}.", person=user.name_and_email)
    LogEntry.objects.create(user=by, facility=facility, text=text)
    queue_mail("mail/access_decided", {"asked": request, "role": role, "by": by}, told)


def _lock_member(member: Membership) -> Membership:
    lock_facility(member.facility)
    current = Membership.objects.select_related("user", "facility").filter(pk=member.pk).first()
    if current is None:
        raise Refused(Message("{person} has already been removed.", person=member.user))
    return current


def _require_signer(facility: Facility, user: User) -> None:
    if facility.role_of(user) != Role.SIGNER:
        raise Refused(Message("Only an authorized signer can change who has access."))


def _step_down(member: Membership) -> None:
    if list(member.facility.signers()) == [member.user]:
        raise Refused(
            Message(
                "{person} is the only authorized signer. Make someone else a signer first.",
                person=member.user,
            )
        )
    _withdraw_their_invitations(member)


def _withdraw_their_invitations(member: Membership) -> None:
    # They may have kept the links, which would let them back in under another address.
    Invitation.objects.filter(facility=member.facility, invited_by=member.user).delete()
