"""Making and revoking a person's tokens."""

import secrets
from datetime import timedelta
from hashlib import sha256

from django.db import transaction
from django.utils import timezone

from aer.core.documents import printable
from aer.core.errors import Refused
from aer.core.messages import Message
from aer.locks import lock
from api.limits import MOST_TOKENS
from api.models import Token
from facilities.mail import queue_mail
from facilities.models import LogEntry, User

PREFIX = "aer_"  # So that a scanner can find one that was committed or pasted.
LONGEST_LIFE_DAYS = 365


def hash_of(secret: str) -> str:
    """A secret has 256 random bits, so it needs neither a salt nor a slow hash."""
    return sha256(secret.encode()).hexdigest()


@transaction.atomic
def create_token(user: User, name: str, *, read_only: bool, days: int) -> str:
    """Returns the secret, which cannot be had again."""
    lock(User.objects.filter(pk=user.pk))
    name, live = " ".join(printable(name).split()), user.api_tokens.live()
    if not name:
        raise Refused(Message("Give the token a name."))
    if not 1 <= days <= LONGEST_LIFE_DAYS:
        raise Refused(Message("A token lasts at most {days} days.", days=LONGEST_LIFE_DAYS))
    if live.filter(name__iexact=name).exists():
        raise Refused(
            Message(
                "You already have a token named “{name}”, and it cannot be shown again. "
                "Choose another name, or revoke that one first.",
                name=name,
            )
        )
    if live.count() >= MOST_TOKENS:
        raise Refused(Message("You have {most} tokens. Revoke one first.", most=MOST_TOKENS))
    secret = PREFIX + secrets.token_hex(32)
    user.api_tokens.create(
        name=name,
        read_only=read_only,
        sha256=hash_of(secret),
        ending=secret[-4:],
        expires_at=timezone.now() + timedelta(days=days),
    )
    _log(user, f"made the {'read-only' if read_only else 'read and write'} API token “{name}”")
    queue_mail("mail/account_changed", {"change": Message("An API token was made")}, [user])
    return secret


@transaction.atomic
def revoke_token(token: Token) -> None:
    lock(User.objects.filter(pk=token.user_id))
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        _log(token.user, f"revoked the API token “{token}”")


def _log(user: User, what: str) -> None:
    LogEntry.objects.create(user=user, text=f"{user.name_and_email} {what}.", internal=True)
