from allauth.mfa.utils import is_mfa_enabled
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from facilities.access import SignedInRequest
from facilities.accounts import changes
from facilities.accounts.forms import NameForm
from facilities.models import Invitation


def account(request: SignedInRequest) -> HttpResponse:
    user = request.user
    context = {
        "title": _("Your account"),
        "has_second_factor": is_mfa_enabled(user),
        "memberships": user.memberships.select_related("facility").order_by("facility__name"),
        "my_invitations": Invitation.objects.waiting_for(user).select_related("facility"),
    }
    return render(request, "facilities/account.html", context)


def change_name(request: SignedInRequest) -> HttpResponse:
    form = NameForm(request.POST or None, initial={"name": request.user.name})
    if form.is_valid():
        changes.rename(request.user, form.cleaned_data["name"])
        messages.success(request, _("Saved your name."))
        return redirect("facilities:account")
    context = {
        "title": _("Change your name"),
        "intro": _("Reports that you have already signed keep the name you signed with."),
        "form": form,
        "back": reverse("facilities:account"),
    }
    return render(request, "kit/form_page.html", context)
