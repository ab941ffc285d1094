"""Asking someone who is signed in for their password again."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from aer.rate_limits import MINUTE, TooManyRequests, count_attempt, forget_attempt
from facilities.models import User

WRONG_PASSWORDS = 5
TOO_MANY_TRIES = _("Too many wrong tries. Wait five minutes, then try again.")


def check_own_password(user: User, typed: str) -> None:
    """Counted apart from the sign-in page, where a stranger could use the tries up."""
    try:
        turn = count_attempt("own-password", user.pk, limit=WRONG_PASSWORDS, per=5 * MINUTE)
    except TooManyRequests:
        raise ValidationError(TOO_MANY_TRIES) from None
    if not user.check_password(typed):
        raise ValidationError(_("That is not the password that you sign in with."))
    forget_attempt(turn)
