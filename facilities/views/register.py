from django.contrib import messages
from django.db.models import Count, Exists, F, OuterRef, Q, Subquery
from django.db.models.functions import Coalesce
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from aer.core.errors import Refused
from aer.tables import render_tables
from facilities import register
from facilities.access import SignedInRequest, needs, staff_only
from facilities.enrollment import with_enrollment
from facilities.forms import FacilityForm, FacilitySearchForm
from facilities.models import AccessRequest, Duty, Facility, Membership, Role
from facilities.models.facility import CURRENT
from facilities.tables import FacilityTable

ENTRIES = {
    "": CURRENT,
    "closed": CURRENT & Q(closed_on__isnull=False),
    "sold": Q(sold_on__isnull=False) & ~Q(sold_on=F("bought_on")),
    "merged": Q(merged_into__isnull=False),
}


@staff_only
def facility_list(request: SignedInRequest) -> HttpResponseBase:
    search = FacilitySearchForm(request.GET, label="Name, city or ID")
    signers = Membership.objects.filter(
        facility=OuterRef("pk"), role=Role.SIGNER, user__is_active=True
    )
    count = Subquery(signers.values("facility").annotate(count=Count("pk")).values("count"))
    listed = Facility.objects.filter(ENTRIES[search.chosen("entries")])
    found = with_enrollment(listed.matching(search.chosen()))
    found = found.annotate(signer_count=Coalesce(count, 0))
    if state := search.chosen("enrollment"):
        found = found.filter(enrollment=state)
    if wanted := search.chosen("signer"):
        found = found.filter(Exists(signers) if wanted == "yes" else ~Exists(signers))
    empty = "No facility matches." if search.has_changed() else "There are no facilities yet."
    table = FacilityTable(
        found, empty_text=empty, exclude=() if request.user.may_keep_register else ("edit",)
    )
    context = {
        "title": "Facilities",
        "search": search,
        "table": table,
        "waiting": AccessRequest.objects.waiting().count(),
    }
    return render_tables(request, "facilities/list.html", context)


@needs(Duty.KEEP_REGISTER)
def create(request: SignedInRequest) -> HttpResponse:
    form = FacilityForm(request.POST or None)
    alike = register.find_duplicates(form.cleaned_data) if form.is_valid() else []
    # The page sends back whom it has warned of. A script that sends no such field is not asked.
    warned_of = " ".join(str(facility.pk) for facility in alike)
    if form.is_valid() and not (alike and request.POST.get("warned_of", warned_of) != warned_of):
        try:
            facility = register.add_facility(form.cleaned_data, by=request.user)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, f"Added {facility.name}. Now invite its first signer.")
            if alike:
                messages.warning(request, f"If it is {alike[0]}, merge the two under Register.")
            return redirect("facilities:members", facility.pk)
    context = {
        "title": "Add a facility",
        "intro": "Only the name is required. The farm fills in the rest on its first report.",
        "form": form,
        "alike": alike,
        "warned_of": warned_of,
        "button": "It is another farm: add it" if alike else "Add facility",
        "back": reverse("facilities:list"),
    }
    return render(request, "facilities/create.html", context)


@needs(Duty.KEEP_REGISTER)
def edit(request: SignedInRequest, pk: int) -> HttpResponse:
    facility = get_object_or_404(Facility, pk=pk)
    context = {
        "title": "Edit the facility's details",
        "caption": str(facility),
        "intro": "Reports that are already started or signed keep the details they have.",
        "form": (form := FacilityForm(request.POST or None, instance=facility)),
        "back": reverse("facilities:list"),
    }
    if form.is_valid():
        try:
            register.change_facility(pk, form.changes(), by=request.user)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, f"Saved {facility.name}.")
            return redirect("facilities:list")
    return render(request, "kit/form_page.html", context)
