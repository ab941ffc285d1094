"""Staff give out IDs and invite facilities, all together or one by one."""

from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from aer.core.errors import Refused
from enrolling import codes, ids, rounds
from enrolling.forms import FirstIdForm
from enrolling.models import Application, IdBatch, InvitationRound
from facilities.access import SignedInRequest, needs, staff_only
from facilities.enrollment import Enrollment, with_enrollment
from facilities.models import AccessCode, Duty, Facility
from facilities.models.access_codes import CODE_LIFE
from facilities.models.joining import INVITATION_LIFE

MOST_LISTED = 20


@needs(Duty.KEEP_REGISTER, staff_may_look=True)
def overview(request: SignedInRequest) -> HttpResponse:
    """Its own form is the one that gives IDs."""
    form = FirstIdForm(request.POST or None, initial={"first": ids.suggested_id()})
    if form.is_valid():
        try:
            batch = ids.give_ids(form.cleaned_data["first"], by=request.user)
        except Refused as refusal:
            form.add_error("first", str(refusal))
        else:
            messages.success(request, f"Gave {_counted(len(batch.given), 'ID')}: {batch}.")
            return redirect(request.path)
    states = with_enrollment(Facility.objects.operating()).order_by().values_list("enrollment")
    counts = dict(states.annotate(Count("pk")))
    waiting = rounds.not_yet_invited()
    context = {
        "title": "Enrolling",
        "form": form,
        "states": [(s, counts.get(s, 0)) for s in Enrollment if s != Enrollment.NOT_NEEDED],
        "without_id": ids.without_id().count(),
        "batches": IdBatch.objects.select_related("given_by")[:MOST_LISTED],
        "emails": waiting.by_email.count(),
        "letters": waiting.by_letter.count(),
        "silent": rounds.emailed_in_vain().by_letter.count(),
        "rounds": InvitationRound.objects.select_related("sent_by", "mailing")[:MOST_LISTED],
        "link_days": INVITATION_LIFE.days,
        "code_days": CODE_LIFE.days,
        "applications": Application.objects.filter(status=Application.Status.WAITING).count(),
    }
    return render(request, "enrolling/overview.html", context)


@needs(Duty.KEEP_REGISTER)
@require_POST
def invite(request: SignedInRequest) -> HttpResponse:
    is_follow_up = "follow_up" in request.POST
    recipients = rounds.emailed_in_vain() if is_follow_up else rounds.not_yet_invited()
    try:
        sent = rounds.send_round(recipients, by=request.user)
    except Refused as refusal:
        messages.info(request, f"{refusal} Earlier rounds, and their letters, are listed below.")
        return redirect("enrolling:overview")
    if sent.emails:
        messages.success(request, f"Sending {_counted(sent.emails, 'invitation')} by email.")
    return redirect(sent.mailing or "enrolling:overview")


@needs(Duty.KEEP_REGISTER)
def withdraw_round(request: SignedInRequest, pk: int) -> HttpResponse:
    sent = get_object_or_404(InvitationRound, pk=pk)
    if request.method == "POST":
        count = rounds.withdraw_round(sent, by=request.user)
        messages.success(request, f"Withdrew {_counted(count, 'invitation')}.")
        return redirect("enrolling:overview")
    links, unused = sent.invitations().count(), sent.codes().unused().count()
    intro = (
        f"{_counted(links, 'emailed link')} and {_counted(unused, 'access code')} will stop "
        "working, and those facilities can be invited afresh. Whoever has joined stays."
    )
    return _ask(request, f"Withdraw {sent}?", intro, "Withdraw")


@needs(Duty.KEEP_REGISTER)
def take_ids_back(request: SignedInRequest, pk: int) -> HttpResponse:
    batch = get_object_or_404(IdBatch, pk=pk)
    if request.method == "POST":
        count = ids.take_ids_back(batch, by=request.user)
        messages.success(request, f"Took back {count:,} of {_counted(len(batch.given), 'ID')}.")
        return redirect("enrolling:overview")
    intro = (
        "A facility keeps its ID if that has since been changed, or if it has since been sold or "
        "has signed a report. Letters and slips that are already printed still show the ID."
    )
    return _ask(request, f"Take back the IDs {batch}?", intro, "Take them back")


@staff_only
@require_safe
def facility(request: SignedInRequest, pk: int) -> HttpResponse:
    facility = get_object_or_404(with_enrollment(Facility.objects.all()), pk=pk)
    sent = list(facility.access_codes.select_related("sent_by", "used_by"))
    state = Enrollment(facility.enrollment)  # type: ignore[attr-defined]
    context = {
        "title": "Enrollment",
        "facility": facility,
        "state": state,
        "needs_code": state not in (Enrollment.ENROLLED, Enrollment.NOT_NEEDED),
        "codes": sent,
        "unused": next((code for code in sent if code.status == AccessCode.Status.UNUSED), None),
        "invitations": facility.invitations.filter(invited_by__staff_role__gt=""),
    }
    return render(request, "enrolling/facility.html", context)


@needs(Duty.KEEP_REGISTER)
@require_POST
def send_letter(request: SignedInRequest, pk: int) -> HttpResponse:
    sent = rounds.send_letter(get_object_or_404(Facility, pk=pk), by=request.user)
    return redirect("letters:mailing", sent.mailing_id)


@needs(Duty.KEEP_REGISTER)
@require_POST
def cancel_code(request: SignedInRequest, pk: int) -> HttpResponse:
    code = get_object_or_404(AccessCode, pk=pk)
    codes.cancel_code(code, by=request.user, came_back="came_back" in request.POST)
    messages.success(request, "The code no longer works.")
    return redirect("enrolling:facility", code.facility_id)


def _ask(request: SignedInRequest, title: str, intro: str, button: str) -> HttpResponse:
    context = {"title": title, "intro": intro, "button": button, "danger": True}
    return render(request, "kit/form_page.html", context | {"back": reverse("enrolling:overview")})


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{pluralize(count)}"
