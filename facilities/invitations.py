"""Inviting someone to a facility or, where `facility` is None, to the district's staff."""

from django.db import transaction
from django.urls import reverse

from aer.core.errors import Refused
from aer.core.messages import Message
from facilities.accounts.changes import create_account, mark_email_verified
from facilities.mail import queue_mail, site_url
from facilities.membership import admit, lock_facility, lock_user
from facilities.models import Facility, Invitation, LogEntry, Role, StaffRole, User

STAFF_STAY_APART = Message("One account cannot be both on the district's staff and at a facility.")


def roles_on_offer(user: User, facility: Facility | None) -> list[Role] | list[StaffRole]:
    """Staff start a facility off with its first signer. From then on it manages itself."""
    if facility is None:
        return list(StaffRole) if user.is_administrator else []
    if user.is_district_staff:
        return [Role.SIGNER] if user.may_keep_register and not facility.signers().exists() else []
    return list(Role) if facility.role_of(user) == Role.SIGNER else []


def invitation_link(token: str) -> str:
    return site_url(reverse("facilities:invitation", args=[token]))


@transaction.atomic
def invite(email: str, facility: Facility | None, role: str, *, by: User) -> Invitation:
    """Inviting an address again replaces its invitation, and the old links stop working."""
    email, by = email.strip().lower(), lock_user(by)
    if facility:
        lock_facility(facility)
    if role not in roles_on_offer(by, facility):
        raise Refused(Message("You cannot invite someone to that role."))
    if user := User.objects.filter(email=email).first():
        _check_can_join(user, facility)
    Invitation.objects.filter(email=email, facility=facility).delete()
    invitation = Invitation.objects.create(email=email, facility=facility, role=role, invited_by=by)
    _log(invitation, by, Message("Invited {invitation}.", invitation=str(invitation)))
    mail_invitation(invitation)
    return invitation


def mail_invitation(invitation: Invitation) -> None:
    link = invitation_link(invitation.mailed_token)
    queue_mail("mail/invitation", {"invitation": invitation, "link": link}, [invitation.email])


@transaction.atomic
def withdraw(invitation: Invitation, *, by: User) -> None:
    removed, _ = Invitation.objects.filter(pk=invitation.pk).delete()
    if removed:
        _log(invitation, by, Message("Withdrew the invitation to {email}.", email=invitation.email))


@transaction.atomic
def accept(invitation: Invitation, user: User, token: str = "") -> None:
    facility, user = invitation.facility, lock_user(user)
    if facility:
        lock_facility(facility)
    taken, _ = Invitation.objects.open().filter(pk=invitation.pk).delete()
    if not taken:
        raise Refused(Message("This invitation has been used or withdrawn."))
    if user.email.lower() != invitation.email:
        raise Refused(Message("This invitation is for {email}.", email=invitation.email))
    if invitation.role not in roles_on_offer(invitation.invited_by, facility):
        raise Refused(
            Message("This invitation is out of date. Ask the facility's signer for a new one.")
        )
    _check_can_join(user, facility)
    if facility:
        admit(user, facility, invitation.role)
    else:
        user.staff_role = invitation.role
        user.save(update_fields=["staff_role"])
        user.access_requests.all().delete()
    if token == invitation.mailed_token:
        mark_email_verified(user)
    role = invitation.get_role_display().lower()
    _log(
        invitation,
        user,
        Message("{person} joined as {role}.", person=user.name_and_email, role=role),
    )


@transaction.atomic
def accept_with_new_account(
    invitation: Invitation, token: str, *, name: str, email: str, password: str
) -> User:
    user = create_account(name=name, email=email, password=password)
    accept(invitation, user, token)
    return user


def _check_can_join(user: User, facility: Facility | None) -> None:
    if facility is None and user.is_district_staff:
        raise Refused(f"{user.email} is already on the staff.")
    if user.is_district_staff or (facility is None and user.memberships.exists()):
        raise Refused(
            Message(
                "{rule} Use another address than {email}.", rule=STAFF_STAY_APART, email=user.email
            )
        )
    if facility and facility.role_of(user):
        raise Refused(Message("{email} already has access.", email=user.email))


def _log(invitation: Invitation, user: User, text: str) -> None:
    facility = invitation.facility
    LogEntry.objects.create(user=user, facility=facility, text=text, internal=facility is None)
