from typing import Any
from urllib.parse import urlsplit

from allauth.account.adapter import DefaultAccountAdapter

from facilities.mail import queue_mail, site_url

# allauth's name for a message, and ours. Its other messages are notices of a change.
MAIL_TEMPLATES = {
    "email_confirmation": "mail/confirm_email",
    "email_confirmation_signup": "mail/confirm_email",
    "password_reset_key": "mail/reset_password",
    "account_already_exists": "mail/account_exists",
}
CHANGES = {
    "password_changed": "Your password was changed",
    "password_reset": "Your password was reset",
    "email_changed": "Your email address was changed",
    "totp_activated": "An authenticator app was added",
    "totp_deactivated": "Your authenticator app was removed",
    "recovery_codes_generated": "New recovery codes were made",
}


class AccountAdapter(DefaultAccountAdapter):
    error_messages = {
        **DefaultAccountAdapter.error_messages,
        "email_password_mismatch": "That email address and password do not match.",
        "too_many_login_attempts": "Too many wrong tries. Wait five minutes, then try again.",
        "email_taken": "This email address already has an account. Sign in instead.",
    }

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        name = template_prefix.rpartition("/")[2]
        # allauth builds links from the request's Host header, which the visitor chooses.
        link = context.get("activate_url") or context.get("password_reset_url") or "/"
        queue_mail(
            MAIL_TEMPLATES.get(name, "mail/account_changed"),
            {
                "link": site_url(urlsplit(link).path),
                "change": CHANGES.get(name, "Your account was changed"),
            },
            [email],
        )
