"""One row of a recorded deposit: where it went, and placing what is held."""

import re
from typing import Any

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from aer.core.decimals import dollars
from aer.core.errors import Refused
from billing.deposits import placing
from billing.deposits.allocations import Allocation, allocation_of, held_items
from billing.deposits.returns import earlier_checks
from billing.deposits.undoing import undo_placement
from billing.forms import ChoiceForm, FindReportsForm, HeldForm, SetAsideForm, SharesForm, UndoForm
from billing.models import Item, Stage
from billing.tables import part_text
from emissions.models import Report
from facilities.access import SignedInRequest, needs
from facilities.models import Duty, Facility, User
from forms_reports.core.wording import day_text, joined
from forms_reports.filing.references import reference_of, report_numbers_in

MOST_REPORTS = 40


@needs(Duty.RECORD_MONEY, staff_may_look=True)
def item(request: SignedInRequest, pk: int) -> HttpResponse:
    found = allocation_of(row := get_object_or_404(Item, pk=pk))
    if found.item.deposit.stage != Stage.RECORDED:
        return redirect(row.deposit)
    search = FindReportsForm(request.GET if "q" in request.GET else {"q": _clues(row)})
    reports = _reports_found(search.text, found)
    action = request.POST.get("action", "place")
    data = {action: request.POST} if request.method == "POST" else {}
    forms: dict[str, HeldForm] = {
        "place": SharesForm(data.get("place"), reports[:MOST_REPORTS], found.held),
        "choose": _choice_form(data.get("choose"), found),
        "set_aside": SetAsideForm(
            data.get("set_aside"), initial={"held": found.held}, auto_id="aside_%s"
        ),
    }
    if data and not found.held:
        messages.info(request, "Nothing of this check is held any more.")
        return redirect(row)
    if (form := forms.get(action)) and form.is_valid():
        try:
            _place_by(form, row, request.user)
        except Refused as refusal:
            if form.cleaned_data["held"] != found.held:
                messages.info(request, str(refusal))
                return redirect(request.get_full_path())
            form.add_error(None, str(refusal))
        else:
            return _on_to_the_next(request, row)
    context = {
        "title": f"Check {row.check_number}" if row.check_number else str(row).capitalize(),
        "item": found.item,
        "found": found,
        "parts": [(part, part_text(part)) for part in found.parts],
        "search": search,
        "has_more": reports.count() > MOST_REPORTS,
        "forms": forms,
    }
    return render(request, "billing/item.html", context)


def _place_by(form: HeldForm, row: Item, user: User) -> None:
    held, choice = form.cleaned_data["held"], form.cleaned_data.get("choice", "")
    if isinstance(form, SharesForm):
        placing.place(row, user, form.shares, held)
    elif isinstance(form, SetAsideForm):
        placing.set_aside(row, user, form.cleaned_data["reason"], held)
    elif row.amount < 0:
        placing.return_check(row, user, choice, held)
    else:
        placing.link_keyed_payment(row, user, int(choice), held)


def _on_to_the_next(request: SignedInRequest, row: Item) -> HttpResponse:
    now = allocation_of(row)
    done = joined(map(part_text, now.parts), "; ")
    if now.held:
        messages.success(request, f"{done}. {dollars(now.held)} is still held.")
        return redirect(row)
    messages.success(request, f"Row {row.row}. {done}.")
    others = held_items(Item.objects.filter(deposit=row.deposit_id, pk__gt=row.pk))
    return redirect(others[0].item if others else row.deposit)


def _choice_form(data: Any, found: Allocation) -> ChoiceForm:
    if found.item.amount < 0:
        checks = {each.key: f"Take back {each}" for each in earlier_checks(found.item)}
        return ChoiceForm(data, "Which check came back?", checks, found.held)
    entries = {
        str(each.pk): f"{dollars(each.amount)} ({each}) on the {each.report}, received on "
        + day_text(each.received_on)
        for each in placing.keyed_like(found.item, found.held)[:MOST_REPORTS]
    }
    return ChoiceForm(data, "Which entry is this check?", entries, found.held)


def _clues(row: Item) -> str:
    named = Report.objects.filter(pk__in=report_numbers_in(row.reference))
    clues = [*map(reference_of, named), row.district_id, row.payer.replace(",", " ")]
    return joined(clues)[:400]


def _reports_found(text: str, found: Allocation) -> QuerySet[Report]:
    """Those that the words lead to, or failing that, those that owe just what is held."""
    wanted = Q(pk__in=Report.objects.filter(pk__in=report_numbers_in(text)).values("facility"))
    for words in filter(str.strip, re.split("[,;]", text)):
        wanted |= Q(pk__in=Facility.objects.matching(words).values("pk"))
        wanted |= Q(
            pk__in=Report.objects.filter(pk__in=report_numbers_in(words)).values("facility")
        )
    entries = Facility.objects.with_duplicates(Facility.objects.filter(wanted).values("pk"))
    reports = Report.objects.counted().filter(facility__in=entries)
    if not reports.exists():
        reports = Report.objects.filter(filing__balance=found.held, filing__balance__gt=0)
    related = reports.select_related("facility__merged_into", "filing")
    return related.order_by("facility__name", "facility", "year__starts")


@needs(Duty.RECORD_MONEY)
def undo(request: SignedInRequest, pk: int, placement_pk: int) -> HttpResponse:
    found = allocation_of(row := get_object_or_404(Item, pk=pk))
    chosen = [part for part in found.parts if part.placement.pk == placement_pk]
    if not chosen:
        messages.info(request, "This has already been undone.")
        return redirect(row)
    form = UndoForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            undo_placement(row, placement_pk, request.user, form.cleaned_data["reason"])
            messages.success(request, "Undone. The money is held until it is placed again.")
            return redirect(row)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    parts = found.parts if row.amount < 0 else chosen
    context = {
        "title": "Undo a placement",
        "caption": str(row).capitalize(),
        "intro": f"{joined(map(part_text, parts), '; ')}. Undone, this money is held again.",
        "form": form,
        "button": "Undo it",
        "danger": True,
        "back": row.get_absolute_url(),
    }
    return render(request, "kit/form_page.html", context)
