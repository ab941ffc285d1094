"""A facility's people, and the invitations that its page shares with the staff page."""

from datetime import timedelta

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from aer.core.errors import Refused
from aer.core.messages import Message
from aer.rate_limits import count_attempt
from facilities import invitations, membership
from facilities.access import SignedInRequest, needs
from facilities.forms import InvitationForm, ReasonForm, RoleForm
from facilities.models import AccessRequest, Duty, Facility, Invitation, Membership, Role

SIGNERS_ONLY = Message("Only this facility's authorized signers can change who has access.")
INVITATIONS_AN_HOUR = 200


@never_cache
def members(request: SignedInRequest, pk: int) -> HttpResponse:
    facility = get_object_or_404(Facility.objects.visible_to(request.user), pk=pk)
    form = invitation_form(request, facility)
    if form and send_invitation(request, form, facility):
        return redirect(request.path)
    requests = AccessRequest.objects.decidable_by(request.user).waiting().filter(facility=facility)
    people = facility.memberships.select_related("user").order_by("user__name", "pk")
    signers = [one.user for one in people if one.role == Role.SIGNER and one.user.is_active]
    context = {
        "title": _("People"),
        "facility": facility,
        "members": people,
        "is_signer": request.user in signers,
        "only_signer": signers[0] if len(signers) == 1 else None,
        "requests": requests.select_related("user"),
        "form": form,
        "invitations": open_invitations(request, facility) if form else [],
    }
    return render(request, "facilities/members.html", context)


def member(request: SignedInRequest, pk: int) -> HttpResponse:
    person = _find_member(request, pk)
    if person.facility.role_of(request.user) != Role.SIGNER:
        raise PermissionDenied(SIGNERS_ONLY)
    back = reverse("facilities:members", args=[person.facility_id])
    form = RoleForm(request.POST or None, initial={"role": person.role})
    if form.is_valid():
        try:
            membership.change_role(person, Role(form.cleaned_data["role"]), by=request.user)
        except Refused as refusal:
            form.add_error("role", str(refusal))
        else:
            messages.success(request, Message("Saved the role of {person}.", person=person.user))
            return redirect(back)
    context = {
        "title": Message("Change the role of {person}", person=person.user),
        "caption": person.facility,
        "form": form,
        "back": back,
    }
    return render(request, "kit/form_page.html", context)


def remove_member(request: SignedInRequest, pk: int) -> HttpResponse:
    person = _find_member(request, pk)
    facility, leaving = person.facility, person.user == request.user
    if not leaving and facility.role_of(request.user) != Role.SIGNER:
        raise PermissionDenied(SIGNERS_ONLY)
    back = reverse("facilities:members", args=[facility.pk])
    if request.method == "POST":
        membership.remove_member(person, by=request.user)
        messages.success(
            request,
            Message(
                "{person} no longer has access to {name}.", person=person.user, name=facility.name
            ),
        )
        return redirect("facilities:account" if leaving else back)
    context = {
        "title": _("Leave this facility?")
        if leaving
        else Message("Remove {person}?", person=person.user),
        "caption": facility,
        "intro": _("Access ends at once. Reports already prepared or signed stay as they are."),
        "button": _("Leave") if leaving else _("Remove"),
        "danger": True,
        "back": back,
    }
    return render(request, "kit/form_page.html", context)


@needs(Duty.KEEP_REGISTER)
def remove_by_staff(request: SignedInRequest, pk: int) -> HttpResponse:
    person = _find_member(request, pk)
    facility = person.facility
    back = reverse("facilities:members", args=[facility.pk])
    form = ReasonForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        membership.remove_by_staff(person, form.cleaned_data["reason"], by=request.user)
        messages.success(
            request,
            Message(
                "{person} no longer has access to {name}.", person=person.user, name=facility.name
            ),
        )
        return redirect(back)
    intro = "Access to this facility ends at once. Their account and what they signed stay."
    if list(facility.signers()) == [person.user]:
        intro += " They are its only signer, so you will need to invite another."
    context = {
        "title": Message("Remove {person}?", person=person.user),
        "caption": facility,
        "intro": f"{intro} You can undo this under Register.",
        "form": form,
        "button": _("Remove"),
        "danger": True,
        "back": back,
    }
    return render(request, "kit/form_page.html", context)


@require_POST
def withdraw_invitation(request: SignedInRequest, pk: int) -> HttpResponse:
    invitation = get_object_or_404(Invitation, pk=pk)
    facility = invitation.facility
    if facility:
        get_object_or_404(Facility.objects.visible_to(request.user), pk=facility.pk)
    if not invitations.roles_on_offer(request.user, facility):
        raise PermissionDenied(_("You cannot withdraw this invitation."))
    invitations.withdraw(invitation, by=request.user)
    messages.success(
        request, Message("Withdrew the invitation to {email}.", email=invitation.email)
    )
    return redirect("facilities:members", facility.pk) if facility else redirect("facilities:staff")


def invitation_form(request: SignedInRequest, facility: Facility | None) -> InvitationForm | None:
    """None for someone who may not invite."""
    posted = request.POST if request.method == "POST" else None
    if roles := invitations.roles_on_offer(request.user, facility):
        return InvitationForm(roles, posted)
    if posted is not None:
        raise PermissionDenied(SIGNERS_ONLY)
    return None


def send_invitation(
    request: SignedInRequest, form: InvitationForm, facility: Facility | None
) -> bool:
    if not form.is_valid():
        return False
    count_attempt("invite", request.user.pk, limit=INVITATIONS_AN_HOUR, per=timedelta(hours=1))
    try:
        sent = invitations.invite(facility=facility, by=request.user, **form.cleaned_data)
    except Refused as refusal:
        form.add_error("email", str(refusal))
        return False
    if settings.HAS_MAIL_SERVER:
        messages.success(
            request, Message("An invitation is on its way to {email}.", email=sent.email)
        )
    else:
        messages.success(
            request, Message("Now copy the link below and give it to {email}.", email=sent.email)
        )
    return True


def open_invitations(
    request: SignedInRequest, facility: Facility | None
) -> list[tuple[Invitation, str]]:
    """Each with its link, which only the person who sent it may see."""
    return [
        (each, invitations.invitation_link(each.token) if each.invited_by == request.user else "")
        for each in Invitation.objects.filter(facility=facility).select_related("invited_by")
    ]


def _find_member(request: SignedInRequest, pk: int) -> Membership:
    visible = Membership.objects.filter(facility__in=Facility.objects.visible_to(request.user))
    return get_object_or_404(visible.select_related("user", "facility"), pk=pk)
