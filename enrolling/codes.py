"""Using and canceling the access codes that letters carry."""

from allauth.account.models import EmailAddress
from django.db import IntegrityError, transaction

from aer.core.errors import Refused
from aer.core.messages import Message
from facilities.accounts.changes import create_account
from facilities.membership import admit, lock_facility, lock_user
from facilities.models import AccessCode, Duty, Facility, LogEntry, Role, User
from facilities.models.access_codes import GROUP_LENGTH, GROUPS, digest_of, plain_code

Status = AccessCode.Status


def find_code(typed: str) -> AccessCode:
    if (count := len(plain_code(typed))) != (needed := GROUPS * GROUP_LENGTH):
        raise Refused(
            Message(
                "That code is not right. It needs {needed} letters and digits, and has {count}.",
                needed=needed,
                count=count,
            )
        )
    code = AccessCode.objects.filter(digest=digest_of(typed)).first()
    if code is None:
        raise Refused(Message("That code is not right. Check it against your letter."))
    require_usable(code)
    return code


def require_usable(code: AccessCode) -> None:
    if code.status == Status.USED:
        raise Refused(
            Message("This code has been used. If that was you, sign in. If not, tell the district.")
        )
    if code.status == Status.REPLACED:
        raise Refused(Message("This code has been replaced. Use the one in your newest letter."))
    if code.facility.signers().exists():
        raise Refused(Message("This facility already has a signer, who can invite you."))
    is_operating = Facility.objects.operating().filter(pk=code.facility_id).exists()
    if code.status != Status.UNUSED or not is_operating:
        raise Refused(Message("This code has been canceled. Ask the district for a new letter."))
    if code.has_expired:
        raise Refused(
            Message("This code expired on {day}. Ask the district for another.", day=code.last_day)
        )


@transaction.atomic
def enroll(code: AccessCode, user: User) -> None:
    """Make the code's holder the first signer, whatever lesser role they had."""
    user, facility = lock_user(user), code.facility
    lock_facility(facility)
    code = AccessCode.objects.get(pk=code.pk)
    require_usable(code)
    code.status, code.used_by = Status.USED, user
    code.save(update_fields=["status", "used_by"])
    facility.memberships.filter(user=user).update(role=Role.SIGNER)
    admit(user, facility, Role.SIGNER)
    facility.invitations.all().delete()  # With no signer until now, these are the district's.
    text = Message(
        "{person} joined as authorized signer, with the code from a letter.",
        person=user.name_and_email,
    )
    LogEntry.objects.create(user=user, facility=facility, text=text)


@transaction.atomic
def enroll_with_new_account(code: AccessCode, *, name: str, email: str, password: str) -> User:
    user = create_account(name=name, email=email, password=password)
    enroll(code, user)
    return user


@transaction.atomic
def correct_email(user: User, email: str) -> User:
    """The code is spent, so a slip in an address that must be confirmed would lock the farm out."""
    user, email = lock_user(user), email.lower()
    addresses = EmailAddress.objects.filter(user=user)
    if user.last_login or addresses.filter(verified=True).exists():
        raise Refused(Message("This account is in use. Sign in to change its address."))
    text = Message(
        "{person} corrected their email address to {email}.",
        person=user.name_and_email,
        email=email,
    )
    user.email = email
    try:
        with transaction.atomic():
            user.save(update_fields=["email"])
    except IntegrityError:
        raise Refused(Message("{email} already has an account.", email=email)) from None
    addresses.delete()  # A link sent to the wrong address names this row, and dies with it.
    EmailAddress.objects.create(user=user, email=email, primary=True)
    for member in user.memberships.all():
        LogEntry.objects.create(user=user, facility_id=member.facility_id, text=text)
    return user


@transaction.atomic
def cancel_code(code: AccessCode, *, by: User, came_back: bool = False) -> None:
    """No round writes again to an address from which a letter `came_back`."""
    by.require(Duty.KEEP_REGISTER)
    lock_facility(code.facility)
    status = Status.RETURNED if came_back else Status.CANCELED
    if not AccessCode.objects.unused().filter(pk=code.pk).update(status=status):
        raise Refused("This code has already been used, replaced or canceled.")
    text = (
        Message("Canceled the access code, whose letter came back.")
        if came_back
        else Message("Canceled the access code.")
    )
    LogEntry.objects.create(user=by, facility=code.facility, text=text)
