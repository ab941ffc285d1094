"""A facility's place on the register, and the pages that change it."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from aer.core.errors import Refused
from district.forms import digest, posted, refusals_shown_on
from district.register import merges, rulings, sales, undoing
from district.register.forms import ClosingForm, RulingForm, SaleDateForm, SaleForm
from district.register.locking import require_current
from emissions.core.terms import FacilityStatus
from emissions.models import Report, ReportingYear
from facilities.access import SignedInRequest, needs, staff_only
from facilities.forms import ReasonForm, SearchForm
from facilities.models import Duty, Facility, RegisterChange
from forms_reports.filing.ledger import balance
from forms_reports.filing.positions import signed_positions
from herds.duplicates import likely_duplicates

MOST_MATCHES = 10
Kind = RegisterChange.Kind
WHAT_UNDOING_DOES = {
    Kind.EXEMPTION: "Its herd's size will again decide whether it must file for that year.",
    Kind.CLOSING: "It will again be asked for the reports of the years since.",
    Kind.SALE: (
        "The seller gets the facility and their drafts back. The buyer loses it, and anything "
        "that the buyer has started or signed is set aside. If only the day is wrong, correct "
        "the sale instead."
    ),
    Kind.SALE_CORRECTION: "The sale will be as it was recorded before this correction.",
    Kind.MERGE: (
        "Each entry gets back the reports, people and payments that it had. Reports started and "
        "people added since the merge stay with the entry that was kept. A payment recorded since "
        "stays on the report that it was put on, so move any that belongs to the other."
    ),
    Kind.REMOVAL: "They get their role back at once.",
}


@staff_only
@require_safe
def overview(request: SignedInRequest, pk: int) -> HttpResponse:
    facility = get_object_or_404(Facility, pk=pk)
    if facility.merged_into_id:
        return redirect("register:facility", facility.merged_into_id)
    context = {
        "title": "Register",
        "facility": facility,
        "buyer": next((buyer for buyer in facility.buyers.all() if not buyer.is_void), None),
        "duplicates": facility.duplicates.all(),
        "changes": undoing.changes_to(facility.entries()).select_related("by"),
    }
    return render(request, "register/overview.html", context)


@needs(Duty.KEEP_REGISTER)
def rule(request: SignedInRequest, pk: int) -> HttpResponse:
    facility = get_object_or_404(Facility, pk=pk)
    form = RulingForm(posted(request), initial={"year": ReportingYear.objects.in_season()})
    if form.is_valid():
        with refusals_shown_on(form):
            return _done(
                request, rulings.rule_on_year(facility, **form.cleaned_data, by=request.user)
            )
    return _page(
        request, facility, form, title="Exempt it, or require a report", button="Record it"
    )


@needs(Duty.KEEP_REGISTER)
def close(request: SignedInRequest, pk: int) -> HttpResponse:
    facility, form = get_object_or_404(Facility, pk=pk), ClosingForm(posted(request))
    if form.is_valid():
        with refusals_shown_on(form):
            change = rulings.close_facility(facility, **form.cleaned_data, by=request.user)
            if later := rulings.signed_since(facility, form.cleaned_data["closed_on"]):
                messages.warning(
                    request,
                    f"It has signed a report for {later}, which began after that day. That report "
                    "stays billed. If the day or the facility is wrong, undo the closing.",
                )
            return _done(request, change)
    intro = "It still owes the report for the year in which it closed, and any balance."
    return _page(
        request, facility, form, title="Record that it closed", intro=intro, button="Record it"
    )


@needs(Duty.KEEP_REGISTER)
def sell(request: SignedInRequest, pk: int) -> HttpResponse:
    seller = get_object_or_404(Facility, pk=pk)
    form = SaleForm(posted(request), initial={"name": seller.name, **_sale_as_signed(seller)})
    preview: dict[str, Any] = {}
    if form.is_valid():
        with refusals_shown_on(form):
            require_current(seller)
            given = form.cleaned_data
            handover = sales.handover_of(
                seller, given["sold_on"], seller_files=given["seller_files"]
            )
            preview = {"handover": handover, "drafts": sales.drafts_lost(seller, handover)}
            preview["seen"] = digest(preview)
            if request.POST.get("seen") == preview["seen"]:
                change = sales.record_sale(
                    seller,
                    given["sold_on"],
                    form.buyers_details,
                    given["reason"],
                    seller_files=given["seller_files"],
                    by=request.user,
                )
                messages.success(request, f"{change}. Now invite the buyer's first signer.")
                return redirect("facilities:members", change.other_id)
    reports = Report.objects.of(seller).filter(filing__isnull=False).order_by("year__starts")
    return _page(
        request,
        seller,
        form,
        "register/sale.html",
        title="Record a sale",
        button="Record the sale" if preview else "See what this would do",
        kept=[(report, balance(report)) for report in reports] if preview else [],
        **preview,
    )


@needs(Duty.KEEP_REGISTER)
def correct_sale(request: SignedInRequest, pk: int) -> HttpResponse:
    buyer = get_object_or_404(Facility, pk=pk, bought_from__isnull=False)
    seller_files = "no" if buyer.files_from == buyer.bought_on else "yes"
    initial = {"sold_on": buyer.bought_on, "seller_files": seller_files}
    form = SaleDateForm(posted(request), initial=initial)
    if form.is_valid():
        with refusals_shown_on(form):
            change = sales.correct_sale(buyer, **form.cleaned_data, by=request.user)
            return _done(request, change, buyer)
    intro = "Both owners keep their people and what they have signed."
    return _page(request, buyer, form, title="Correct the sale", intro=intro, button="Correct it")


@needs(Duty.KEEP_REGISTER)
@require_safe
def find_duplicate(request: SignedInRequest, pk: int) -> HttpResponse:
    facility = get_object_or_404(Facility, pk=pk)
    search = SearchForm(request.GET, label="The other entry's name, city or ID")
    if words := search.chosen():
        found = list(Facility.objects.current().exclude(pk=pk).matching(words)[:MOST_MATCHES])
    else:
        found = likely_duplicates(facility.profile(), but=pk)
    context = {
        "title": "Merge with a duplicate",
        "facility": facility,
        "search": search,
        "searched": bool(words),
        "found": found,
    }
    return render(request, "register/find_duplicate.html", context)


@needs(Duty.KEEP_REGISTER)
def merge(request: SignedInRequest, pk: int, other: int) -> HttpResponse:
    survivor, duplicate = (get_object_or_404(Facility, pk=key) for key in (pk, other))
    form, obstacle = ReasonForm(posted(request)), ""
    try:
        merges.require_mergeable(survivor, duplicate)
    except Refused as refusal:
        obstacle = str(refusal)
    clashes = [] if obstacle else merges.clashes_of(survivor, duplicate)
    seen = digest([(c.counts.pk, c.counts.status, c.set_aside.status, c.moves) for c in clashes])
    keep = [
        report.pk
        for clash in clashes
        for report in (clash.counts, clash.set_aside)
        if request.POST.get(f"keep-{report.year_id}", str(clash.counts.pk)) == str(report.pk)
    ]
    if not obstacle and form.is_valid():
        with refusals_shown_on(form):
            if request.POST.get("seen") != seen:
                raise Refused("Their reports have changed since you opened this page. Look again.")
            reason = form.cleaned_data["reason"]
            change = merges.merge_facilities(
                survivor, duplicate, reason, keep=keep, by=request.user
            )
            return _done(request, change)
    gained = merges.details_gained(survivor, duplicate)
    return _page(
        request,
        survivor,
        form,
        "register/merge.html",
        title="Merge these two?",
        button="Merge them",
        duplicate=duplicate,
        obstacle=obstacle,
        differences=merges.differences(survivor, duplicate),
        sides=[_side(each) for each in (survivor, duplicate)],
        clashes=[(c, [(r, balance(r)) for r in (c.counts, c.set_aside)]) for c in clashes],
        gained={Facility._meta.get_field(name).verbose_name: v for name, v in gained.items()},  # type: ignore[union-attr]
        keep=keep,
        seen=seen,
    )


@needs(Duty.KEEP_REGISTER)
def undo(request: SignedInRequest, pk: int) -> HttpResponse:
    change, form = get_object_or_404(RegisterChange, pk=pk), ReasonForm(posted(request))
    if request.method != "POST":
        undoing.require_undoable(change)
    if form.is_valid():
        with refusals_shown_on(form):
            undoing.undo_change(change, form.cleaned_data["reason"], by=request.user)
            messages.success(request, f"Undid “{change}”.")
            return redirect("register:facility", change.facility_id)
    intro = f"{change}. If you undo this: {WHAT_UNDOING_DOES[Kind(change.kind)]}"
    return _page(
        request,
        change.facility,
        form,
        title="Undo this?",
        intro=intro,
        button="Undo it",
        danger=True,
    )


def _sale_as_signed(seller: Facility) -> dict[str, object]:
    """The day and the buyer, if the seller's last signed report names them."""
    positions = signed_positions().filter(facility__in=seller.entries())
    if last := positions.order_by("year__starts").last():
        status = last.submission.statement.report.status
        if status.state is FacilityStatus.SOLD:
            return {"sold_on": status.since, "owner": status.other_name}
    return {}


def _side(facility: Facility) -> dict[str, Any]:
    return {
        "facility": facility,
        "reports": Report.objects.of(facility).order_by("year__starts"),
        "members": facility.memberships.select_related("user"),
    }


def _done(
    request: SignedInRequest, change: RegisterChange, facility: Facility | None = None
) -> HttpResponse:
    messages.success(request, f"{change}.")
    return redirect("register:facility", (facility or change.facility).pk)


def _page(
    request: SignedInRequest,
    facility: Facility,
    form: forms.Form,
    template: str = "kit/form_page.html",
    **context: Any,
) -> HttpResponse:
    back = reverse("register:facility", args=[facility.pk])
    context |= {"facility": facility, "caption": facility, "form": form, "back": back}
    return render(request, template, context)
