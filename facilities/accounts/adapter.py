from typing import Any
from urllib.parse import urlsplit

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.utils import filter_users_by_email
from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from aer.core.messages import Message
from facilities.accounts.languages import remember_browser
from facilities.accounts.passwords import TOO_MANY_TRIES
from facilities.mail import queue_mail, site_url
from facilities.models import Agency, User

# allauth's name for a message, and ours. Its other messages are notices of a change.
MAIL_TEMPLATES = {
    "email_confirmation": "mail/confirm_email",
    "email_confirmation_signup": "mail/confirm_email",
    "password_reset_key": "mail/reset_password",
    "account_already_exists": "mail/account_exists",
}
CHANGES = {
    "password_changed": Message("Your password was changed"),
    "password_reset": Message("Your password was reset"),
    "email_changed": Message("Your email address was changed"),
    "totp_activated": Message("An authenticator app was added"),
    "totp_deactivated": Message("Your authenticator app was removed"),
    "recovery_codes_generated": Message("New recovery codes were made"),
}


class AccountAdapter(DefaultAccountAdapter):
    error_messages = {
        **DefaultAccountAdapter.error_messages,
        "email_password_mismatch": _("That email address and password do not match."),
        "too_many_login_attempts": TOO_MANY_TRIES,
        "email_taken": _("This email address already has an account. Sign in instead."),
    }

    def clean_email(self, email: str) -> str:
        User._meta.get_field("email").run_validators(email)  # allauth allows more than we store.
        return email

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        """Wrong passwords count for the account, under whichever of its addresses.

        allauth counts them for each Host header, which the visitor chooses.
        """
        email = credentials.get("email", "").lower()
        users = filter_users_by_email(email, prefer_verified=True)
        # Anyone can list an unconfirmed address on their account, so its owner comes first.
        user = min(users, key=lambda user: (user.email != email, user.pk), default=None)
        return f"account {user.pk}" if user else f"address {email}"

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        name = template_prefix.rpartition("/")[2]
        # allauth builds links from the request's Host header, which the visitor chooses.
        link = context.get("activate_url") or context.get("password_reset_url") or "/"
        queue_mail(
            MAIL_TEMPLATES.get(name, "mail/account_changed"),
            {
                "link": site_url(urlsplit(link).path),
                "change": CHANGES.get(name, Message("Your account was changed")),
            },
            [email],
            language=get_language(),
        )

    def login(self, request: HttpRequest, user: User) -> None:
        super().login(request, user)
        remember_browser(user, request)

    def get_reauthentication_methods(self, user: User) -> list[dict[str, Any]]:
        """A password or an authenticator app. The site mails no sign-in codes."""
        methods = super().get_reauthentication_methods(user)
        return [method for method in methods if method["id"] != "reauthenticate_by_code"]

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        return reverse("facilities:account")

    def get_signup_redirect_url(self, request: HttpRequest) -> str:
        return reverse("facilities:request_access")


class SecondFactorAdapter(DefaultMFAAdapter):
    error_messages = {
        **DefaultMFAAdapter.error_messages,
        "incorrect_code": _("That code is not right. Enter the newest one that your app shows."),
        "cannot_delete_authenticator": "The district requires staff to use an authenticator app.",
        "add_email_blocked": _("Remove your authenticator app first, then change your address."),
    }

    def can_delete_authenticator(self, authenticator: Authenticator) -> bool:
        required = Agency.current().staff_need_second_factor
        return not (required and authenticator.user.is_district_staff)
