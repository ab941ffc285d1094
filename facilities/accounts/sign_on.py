"""Staff sign-in through the agency's OpenID Connect provider.

The provider says only whose address this is. Whether they are staff is asked of this site at
every sign-in, so no link to the provider's account is stored that could outlive a role.
"""

import logging
from collections.abc import Callable
from typing import Any

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialLogin
from allauth.socialaccount.providers.base import AuthError, AuthProcess
from allauth.socialaccount.providers.openid_connect import views
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from requests import RequestException

from aer.core.documents import printable
from aer.core.errors import Refused
from aer.core.messages import Message
from facilities.accounts.changes import create_account
from facilities.invitations import accept
from facilities.models import Invitation, User

logger = logging.getLogger("aer.sign_on")

FAILED = Message("The agency's sign-in did not work. Try again, or use your password.")


@transaction.atomic
def staff_member(email: str, name: str) -> User:
    """The one whose address the provider has verified. An invitation is taken up on the way."""
    email = email.strip().lower()
    if user := User.objects.filter(email=email).first():
        if not user.is_active:
            raise Refused(Message("This account has been closed."))
        if not user.is_district_staff:
            # Even with an invitation: anyone can have registered this address, with a password.
            raise Refused(
                Message(
                    "{email} is not on the district's staff. Sign in with your password.",
                    email=email,
                )
            )
        return user
    if not (invitation := Invitation.objects.open().filter(email=email, facility=None).first()):
        raise Refused(
            Message(
                "{email} has no open invitation to the staff. Ask an administrator for one.",
                email=email,
            )
        )
    user = create_account(name=printable(name).strip()[:120], email=email, password=None)
    accept(invitation, user, invitation.mailed_token)
    return User.objects.get(pk=user.pk)


class SignOnAdapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        verified = [address.email for address in sociallogin.email_addresses if address.verified]
        name = str((sociallogin.account.get_provider_account().get_user_data()).get("name") or "")
        try:
            if not verified:
                raise Refused(Message("The agency's provider has not verified your email address."))
            sociallogin.user = staff_member(verified[0], name)
        except Refused as refusal:
            raise ImmediateHttpResponse(_turned_away(request, str(refusal))) from None
        sociallogin.state["process"] = AuthProcess.LOGIN

    def on_authentication_error(
        self,
        request: HttpRequest,
        provider: Any,
        error: str | None = None,
        exception: Exception | None = None,
        extra_context: dict[str, Any] | None = None,
    ) -> None:
        if error == AuthError.CANCELLED:
            raise ImmediateHttpResponse(_turned_away(request, Message("The sign-in was canceled.")))
        raise ImmediateHttpResponse(_failed(request, exception))


@login_not_required
def start(request: HttpRequest, provider_id: str) -> HttpResponse:
    """Reached by a link: the content security policy lets no form lead to another site."""
    return _asking_provider(views.login, request, provider_id)


@login_not_required
def finish(request: HttpRequest, provider_id: str) -> HttpResponse:
    return _asking_provider(views.callback, request, provider_id)


def _asking_provider(
    view: Callable[..., HttpResponse], request: HttpRequest, provider_id: str
) -> HttpResponse:
    """allauth lets it through when the provider is away, or its description lacks a key."""
    try:
        return view(request, provider_id)
    except (RequestException, KeyError) as error:
        return _failed(request, error)


def _failed(request: HttpRequest, error: Exception | None) -> HttpResponse:
    # Only the kind: a provider's answer can quote a code or a token.
    logger.warning("Sign-in through the provider failed: %s", type(error).__name__)
    return _turned_away(request, FAILED)


def _turned_away(request: HttpRequest, message: str) -> HttpResponse:
    messages.error(request, message)
    return redirect("account_login")
