"""Arriving by a link: an invitation, or the server's link for the first administrator."""

from allauth.account.utils import perform_login
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from aer.core.errors import Refused
from aer.core.messages import Message
from facilities import invitations
from facilities.access import SignedInRequest
from facilities.accounts import changes
from facilities.accounts.forms import NewAccountForm
from facilities.models import Invitation, User


@login_not_required
@never_cache
def invitation(request: HttpRequest, token: str) -> HttpResponse:
    invited = Invitation.objects.open().filter(Q(token=token) | Q(mailed_token=token)).first()
    if invited is None:
        return render(request, "facilities/invitation_closed.html", status=404)
    form = None
    if isinstance(request.user, User):
        if request.method == "POST":
            invitations.accept(invited, request.user, token)
            return redirect(_welcome(request, invited))
    elif not User.objects.filter(email=invited.email).exists():
        form = NewAccountForm(request.POST or None, email=invited.email)
        if form.is_valid():
            user = invitations.accept_with_new_account(invited, token, **form.cleaned_data)
            return perform_login(
                request, user, redirect_url=_welcome(request, invited), signup=True
            )
    context = {"title": _("You are invited"), "invitation": invited, "form": form}
    return render(request, "facilities/invitation.html", context)


@require_POST
def accept_invitation(request: SignedInRequest, pk: int) -> HttpResponse:
    invited = get_object_or_404(Invitation.objects.waiting_for(request.user), pk=pk)
    invitations.accept(invited, request.user)
    return redirect(_welcome(request, invited))


@login_not_required
@never_cache
def first_administrator(request: HttpRequest, token: str) -> HttpResponse:
    if not changes.opens_setup(token):
        return render(request, "facilities/setup_closed.html", status=404)
    form = NewAccountForm(request.POST or None)
    if form.is_valid():
        try:
            user = changes.create_first_administrator(**form.cleaned_data)
        except Refused as refusal:
            form.add_error("email", str(refusal))
        else:
            return perform_login(request, user, redirect_url=reverse("district:setup"))
    context = {
        "title": _("Create the first administrator"),
        "intro": _("This account sets up the district and invites the rest of its staff."),
        "form": form,
        "button": _("Create account"),
    }
    return render(request, "kit/form_page.html", context)


def _welcome(request: HttpRequest, invited: Invitation) -> str:
    """Says so, and returns where to go next."""
    facility = invited.facility
    place = facility.name if facility else Message("the district's staff")
    messages.success(
        request,
        Message(
            "You have joined {place} as {role}.",
            place=place,
            role=invited.get_role_display().lower(),
        ),
    )
    return facility.get_absolute_url() if facility else "/"
