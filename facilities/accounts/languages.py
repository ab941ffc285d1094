"""Which language a person reads: the one they chose, or else their browser's."""

from collections.abc import Iterable

from django.conf import settings
from django.http import HttpRequest
from django.utils import translation

from aer.language import ENGLISH
from facilities.models import User


def remember_choice(user: User, language: str) -> None:
    if language in dict(settings.LANGUAGES):
        user.language = language
        user.save(update_fields=["language"])


def remember_browser(user: User, request: HttpRequest) -> None:
    """At sign-in. A choice made on the way in counts, unless the person already has one."""
    if not user.language:
        remember_choice(user, request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME, ""))
    if user.browser_language != (language := translation.get_language_from_request(request)):
        user.browser_language = language
        user.save(update_fields=["browser_language"])


def mail_languages(recipients: Iterable[User | str], likely: str = "") -> dict[str, list[str]]:
    """By address. Someone with no account gets every language, unless one is `likely`."""
    people = list(recipients)
    addresses = {person.lower() for person in people if person and isinstance(person, str)}
    users = [person for person in people if isinstance(person, User) and person.is_active]
    unknown = [likely] if likely else list(dict(settings.LANGUAGES))
    return dict.fromkeys(addresses, unknown) | {
        user.email.lower(): [user.fixed_language or user.browser_language or likely or ENGLISH]
        for user in (*users, *User.objects.filter(email__in=addresses))
    }
