"""The pages on which people make and revoke their own tokens."""

from allauth.account.decorators import reauthentication_required
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from aer.core.errors import Refused
from api.forms import TokenForm
from api.tokens import create_token, revoke_token
from facilities.access import SignedInRequest


@require_safe
def tokens(request: SignedInRequest) -> HttpResponse:
    context = {"title": _("API tokens"), "tokens": request.user.api_tokens.filter(revoked_at=None)}
    return render(request, "api/tokens.html", context)


@never_cache
@reauthentication_required(enabled=lambda request: request.user.has_usable_password())
def new_token(request: SignedInRequest) -> HttpResponse:
    """The answer to the form shows the secret. A redirect would have to store it somewhere."""
    form = TokenForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            secret = create_token(request.user, **form.cleaned_data)
        except Refused as refusal:
            form.add_error("name", str(refusal))
        else:
            shown = {"title": _("Copy your token"), "secret": secret, **form.cleaned_data}
            return render(request, "api/token_made.html", shown)
    context = {
        "title": _("Make an API token"),
        "intro": _("Whoever holds it can act as you, except to sign. Keep it like a password."),
        "form": form,
        "button": _("Make the token"),
        "back": reverse("api:tokens"),
    }
    return render(request, "kit/form_page.html", context)


def revoke(request: SignedInRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(request.user.api_tokens, pk=pk)
    if request.method == "POST" or token.revoked_at:
        revoke_token(token)
        messages.success(request, _("The token “%(name)s” is revoked.") % {"name": token})
        return redirect("api:tokens")
    context = {
        "title": _("Revoke “%(name)s”?") % {"name": token},
        "intro": _("Any program that uses it stops at once. You can make it a new token."),
        "button": _("Revoke the token"),
        "danger": True,
        "back": reverse("api:tokens"),
    }
    return render(request, "kit/form_page.html", context)
