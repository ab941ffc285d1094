"""Staff decide the applications of farms that are not listed."""

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from aer.core.errors import Refused
from aer.tables import render_tables
from enrolling import applications
from enrolling.forms import RefusalForm
from enrolling.ids import suggested_id
from enrolling.models import Application
from enrolling.tables import ApplicationTable
from facilities.access import SignedInRequest, needs, staff_only
from facilities.forms import FacilityForm, SearchForm
from facilities.models import Duty, Facility
from herds.duplicates import likely_duplicates

MOST_MATCHES = 10


@staff_only
@require_safe
def application_list(request: SignedInRequest) -> HttpResponseBase:
    waiting_first = Q(status=Application.Status.WAITING)
    rows = Application.objects.annotate(waits=waiting_first).order_by("-waits", "-pk")
    context = {"title": "Applications", "table": ApplicationTable(rows)}
    return render_tables(request, "enrolling/applications.html", context)


@staff_only
@require_safe
def application(request: SignedInRequest, pk: int) -> HttpResponse:
    application = get_object_or_404(Application, pk=pk)
    search = SearchForm(request.GET, label="Find another facility by name, city or ID")
    if words := search.chosen():
        matches = list(Facility.objects.operating().matching(words)[:MOST_MATCHES])
    else:
        matches = _likely_facilities(application)
    context = {
        "title": application.name,
        "application": application,
        "search": search,
        "searched": bool(words),
        "matches": matches,
    }
    return render(request, "enrolling/application.html", context)


@needs(Duty.KEEP_REGISTER)
def approve(request: SignedInRequest, pk: int) -> HttpResponse:
    application = get_object_or_404(Application, pk=pk)
    initial = application.profile() | {"district_id": suggested_id()}
    form = FacilityForm(request.POST or None, initial=initial)
    if form.is_valid():
        details = {"description": application.description, **form.cleaned_data}
        try:
            facility = applications.approve(application, details, by=request.user)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, f"Added {facility}.")
            return redirect(application)
    intro = f"This adds the facility, and makes {application.contact_name} its first signer."
    if likely := _likely_facilities(application):
        intro += f" It may already be listed as {likely[0]}: if so, cancel and link it instead."
    return _ask(request, application, "Approve as a new facility", intro, "Approve", form=form)


@needs(Duty.KEEP_REGISTER)
def link(request: SignedInRequest, pk: int, facility_pk: int) -> HttpResponse:
    application = get_object_or_404(Application, pk=pk)
    facility = get_object_or_404(Facility, pk=facility_pk)
    if request.method == "POST":
        applications.link(application, facility, by=request.user)
        messages.success(request, f"Linked to {facility}.")
        return redirect(application)
    who = f"{application.contact_name} ({application.contact_email})"
    if facility.signers().exists():
        intro = f"It has a signer, who decides whether {who} gets access."
        if not application.user:
            intro += " The applicant has no account yet, and must make one and ask."
    else:
        intro = (
            f"{who} will become its first signer, and see its reports and account. Anyone can "
            "apply, so first call the facility at a number that you already have."
        )
    intro += " If they have bought the farm, record the sale first, and link to the buyer's entry."
    return _ask(request, application, f"Link to {facility}?", intro, "Link")


@needs(Duty.KEEP_REGISTER)
def refuse(request: SignedInRequest, pk: int) -> HttpResponse:
    application = get_object_or_404(Application, pk=pk)
    form = RefusalForm(request.POST or None)
    if form.is_valid():
        applications.refuse(application, **form.cleaned_data, by=request.user)
        messages.success(request, "Refused.")
        return redirect(application)
    return _ask(request, application, "Refuse the application", "", "Refuse", form=form)


@needs(Duty.KEEP_REGISTER)
def undo(request: SignedInRequest, pk: int) -> HttpResponse:
    application = get_object_or_404(Application, pk=pk)
    if request.method == "POST":
        applications.undo_decision(application, by=request.user)
        messages.success(request, "The application is waiting again.")
        return redirect(application)
    intro = "The application will wait again."
    if application.gave_access:
        intro += " The applicant's access ends. Anyone whom they have let in stays under People."
    if application.status == Application.Status.APPROVED:
        intro += " The new facility is closed, unless it has reports or other people."
    return _ask(request, application, "Undo the decision?", intro, "Undo")


def _likely_facilities(application: Application) -> list[Facility]:
    ids = dict.fromkeys(("district_id", "place_id"), application.known_id)
    return [each for each in likely_duplicates(application.profile() | ids) if not each.closed_on]


def _ask(
    request: SignedInRequest,
    application: Application,
    title: str,
    intro: str,
    button: str,
    **more: object,
) -> HttpResponse:
    context = {"title": title, "intro": intro, "button": button, **more}
    context |= {"caption": f"Application for {application}", "back": application.get_absolute_url()}
    return render(request, "kit/form_page.html", context)
