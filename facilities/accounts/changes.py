"""Making an account, and what its owner or an administrator can do to it."""

from datetime import timedelta

from allauth.account.forms import default_token_generator
from allauth.account.models import EmailAddress
from allauth.account.utils import user_pk_to_url_str
from allauth.mfa.models import Authenticator
from django.conf import settings
from django.core.signing import BadSignature, TimestampSigner
from django.db import IntegrityError, transaction
from django.dispatch import Signal
from django.urls import reverse

from aer.core.errors import Refused
from aer.core.messages import Message
from aer.locks import lock
from facilities.mail import queue_mail, site_url
from facilities.models import Duty, Invitation, LogEntry, StaffRole, User

SETUP_LINK_LIFE = timedelta(days=1)
SETUP_SALT = "facilities.first-administrator"

# Sent with the `user` who can no longer work for the district, and `by` whom that was done.
left_staff = Signal()


def create_account(*, name: str, email: str, password: str | None) -> User:
    try:
        with transaction.atomic():
            user = User.objects.create_user(email, password, name=name)
            EmailAddress.objects.create(user=user, email=user.email, primary=True)
    except IntegrityError:
        raise Refused(Message("{email} already has an account.", email=email)) from None
    return user


def mark_email_verified(user: User) -> None:
    EmailAddress.objects.update_or_create(
        user=user, email=user.email, defaults={"verified": True, "primary": True}
    )


def setup_link() -> str:
    token = TimestampSigner(salt=SETUP_SALT).sign("setup")
    return site_url(reverse("facilities:first_administrator", args=[token]))


def opens_setup(token: str) -> bool:
    """Every setup link stops working once there is an administrator."""
    try:
        TimestampSigner(salt=SETUP_SALT).unsign(token, max_age=SETUP_LINK_LIFE)
    except BadSignature:
        return False
    return not User.objects.administrators().exists()


@transaction.atomic
def create_first_administrator(*, name: str, email: str, password: str) -> User:
    if User.objects.administrators().exists():
        raise Refused(Message("This site already has an administrator."))
    user = create_account(name=name, email=email, password=password)
    user.staff_role = StaffRole.ADMINISTRATOR
    user.save(update_fields=["staff_role"])
    mark_email_verified(user)
    _log(user, user, f"{user.name_and_email} became the first administrator.")
    return user


@transaction.atomic
def rename(user: User, name: str) -> None:
    if name != user.name:
        _log(
            user,
            user,
            Message(
                "{person} changed their name to {name}.", person=user.name_and_email, name=name
            ),
        )
        user.name = name
        user.save(update_fields=["name"])


@transaction.atomic
def change_staff_role(user: User, role: StaffRole | None, *, by: User) -> None:
    """None takes someone off the staff. Only an invitation puts someone on it."""
    user = _lock(user, by)
    if not user.is_district_staff:
        raise Refused(f"{user} is not on the district's staff.")
    if role == user.staff_role:
        return
    _step_down(user, by, stops_reviewing=role not in Duty.REVIEW.roles)
    user.staff_role = role or ""
    user.save(update_fields=["staff_role"])
    change = f"is now a district {role}" if role else "was taken off the staff"
    _log(user, by, f"{user.name_and_email} {change}.")


@transaction.atomic
def set_active(user: User, active: bool, *, by: User) -> None:
    user = _lock(user, by)
    if user == by:
        raise Refused("You cannot close your own account. Ask another administrator.")
    if active == user.is_active:
        return
    _step_down(user, by, stops_reviewing=user.is_district_staff and not active)
    user.is_active = active
    user.save(update_fields=["is_active"])
    if active:
        text = Message("The account of {person} was reopened.", person=user.name_and_email)
    else:
        text = Message("The account of {person} was closed.", person=user.name_and_email)
    _log(user, by, text)


@transaction.atomic
def issue_reset_link(user: User, *, by: User | None) -> str:
    """Whoever holds the link can become this person at every facility they work for.

    So no signer may issue one, an administrator may only where mail cannot carry it, and each of
    those facilities sees it in its log. `by` is None at the server's command line.
    """
    if by and settings.HAS_MAIL_SERVER:
        raise Refused("This site sends reset links by email, from the sign-in page.")
    if not user.is_active:
        raise Refused("This account is closed. Reopen it first.")
    _log(
        user,
        by,
        Message("A password reset link was made for {person}.", person=user.name_and_email),
    )
    key = {"uidb36": user_pk_to_url_str(user), "key": default_token_generator.make_token(user)}
    return site_url(reverse("account_reset_password_from_key", kwargs=key))


@transaction.atomic
def remove_second_factor(user: User, *, by: User | None) -> None:
    if user == by:
        raise Refused("Change your own authenticator app from your account page.")
    removed, _ = Authenticator.objects.filter(user=user).delete()
    if removed:
        _log(
            user,
            by,
            Message("The authenticator app of {person} was removed.", person=user.name_and_email),
        )
        change = Message("The district removed your authenticator app")
        queue_mail("mail/account_changed", {"change": change}, [user])


def _lock(user: User, by: User) -> User:
    """Locks every administrator too, so that two cannot remove each other at once."""
    lock(User.objects.administrators() | User.objects.filter(pk__in=[user.pk, by.pk]))
    if not User.objects.administrators().contains(by):
        raise Refused("You are no longer an administrator.")
    return User.objects.get(pk=user.pk)


def _step_down(user: User, by: User, *, stops_reviewing: bool) -> None:
    if list(User.objects.administrators()) == [user]:
        raise Refused("The district needs an administrator. Make someone else one first.")
    if stops_reviewing:
        left_staff.send(User, user=user, by=by)
    # They may have kept the links, which would let them back in under another address.
    Invitation.objects.filter(invited_by=user).delete()


def _log(user: User, by: User | None, text: str) -> None:
    """In the log of each of the user's facilities, or else in the district's."""
    facilities: list[int | None] = list(user.memberships.values_list("facility", flat=True))
    LogEntry.objects.bulk_create(
        LogEntry(user=by, facility_id=facility, text=text, internal=facility is None)
        for facility in facilities or [None]
    )
