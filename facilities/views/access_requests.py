from datetime import timedelta

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from aer.core.errors import Refused
from aer.core.messages import Message
from aer.rate_limits import count_attempt
from aer.tables import render_tables
from facilities import membership
from facilities.access import SignedInRequest, staff_only
from facilities.forms import AccessRequestForm, RoleForm, SearchForm
from facilities.models import AccessRequest, Facility, Invitation, Role
from facilities.tables import RequestTable

MOST_MATCHES = 10
REQUESTS_A_DAY = 50


def request_access(request: SignedInRequest) -> HttpResponse:
    _turn_away_staff(request)
    search = SearchForm(request.GET, label=_("Facility name or ID"))
    words = search.chosen()
    found = list(Facility.objects.current().matching(words)[: MOST_MATCHES + 1]) if words else []
    context = {
        "title": _("Ask for access to a facility"),
        "search": search,
        "searched": bool(words),
        "matches": found[:MOST_MATCHES],
        "has_more": len(found) > MOST_MATCHES,
        "my_requests": request.user.access_requests.exclude(
            facility__memberships__user=request.user
        )
        .exclude(status=AccessRequest.Status.APPROVED)
        .select_related("facility"),
        "my_invitations": Invitation.objects.waiting_for(request.user).select_related("facility"),
    }
    return render(request, "facilities/request_access.html", context)


def ask(request: SignedInRequest, pk: int) -> HttpResponse:
    """Any user may see a facility's name and ID, and nothing else of it."""
    _turn_away_staff(request)
    facility = get_object_or_404(Facility.objects.current(), pk=pk)
    form = AccessRequestForm(request.POST or None)
    if form.is_valid():
        count_attempt(
            "ask-for-access", request.user.pk, limit=REQUESTS_A_DAY, per=timedelta(days=1)
        )
        role, note = Role(form.cleaned_data["role"]), form.cleaned_data["note"]
        try:
            membership.ask_for_access(request.user, facility, role, note)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(
                request, Message("You have asked for access to {name}.", name=facility.name)
            )
            return redirect("facilities:request_access")
    context = {
        "title": _("Ask for access"),
        "caption": facility,
        "intro": _("The facility's authorized signer or the district will decide."),
        "form": form,
        "button": _("Send request"),
        "back": reverse("facilities:request_access"),
    }
    return render(request, "kit/form_page.html", context)


@staff_only
def waiting_requests(request: SignedInRequest) -> HttpResponseBase:
    waiting = AccessRequest.objects.waiting().select_related("user", "facility")
    table = RequestTable(waiting, exclude=() if request.user.may_keep_register else ("decide",))
    context = {"title": "Access requests", "table": table}
    return render_tables(request, "facilities/requests.html", context)


def decide(request: SignedInRequest, pk: int) -> HttpResponse:
    asked = get_object_or_404(AccessRequest.objects.decidable_by(request.user), pk=pk)
    if request.user.is_district_staff:
        back = reverse("facilities:requests")
    else:
        back = reverse("facilities:members", args=[asked.facility_id])
    form = RoleForm(request.POST or None, initial={"role": asked.role})
    if "decline" in request.POST:
        membership.decide_request(asked, None, by=request.user)
        messages.success(request, Message("Declined the request of {person}.", person=asked.user))
        return redirect(back)
    if form.is_valid():
        membership.decide_request(asked, Role(form.cleaned_data["role"]), by=request.user)
        messages.success(
            request,
            Message(
                "{person} now has access to {name}.", person=asked.user, name=asked.facility.name
            ),
        )
        return redirect(back)
    addresses = asked.user.emailaddress_set  # type: ignore[attr-defined]
    context = {
        "title": Message("{person} asks for access", person=asked.user),
        "asked": asked,
        "is_verified": addresses.filter(email=asked.user.email, verified=True).exists(),
        "form": form,
        "back": back,
    }
    return render(request, "facilities/decide_request.html", context)


def _turn_away_staff(request: SignedInRequest) -> None:
    if request.user.is_district_staff:
        raise PermissionDenied("District staff can see every facility, and have a role at none.")
