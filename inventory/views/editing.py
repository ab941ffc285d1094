"""The pages that change an inventory. Each is one form."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django import forms as django_forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from aer.core.errors import BadInput, Refused
from emissions.models import ReportingYear
from facilities.access import SignedInRequest, needs
from facilities.models import Duty
from inventory import changes, forms
from inventory.core.farms import with_left_out
from inventory.core.inputs import FIRST_YEAR, InventoryData
from inventory.core.method import Livestock
from inventory.models import Inventory


def draft_page(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Hands the view its inventory. A form already open on a finalized one is refused on saving."""

    @needs(Duty.REVIEW)
    @wraps(view)
    def page(request: SignedInRequest, pk: int, **kwargs: Any) -> HttpResponse:
        inventory = get_object_or_404(Inventory, pk=pk)
        if inventory.is_final and request.method != "POST":
            messages.info(request, changes.FROZEN)
            return redirect(inventory)
        return view(request, inventory, **kwargs)

    return page


@needs(Duty.REVIEW)
def create(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    """Starts blank, or as a copy of another inventory."""
    initial: dict[str, Any]
    if pk is None:
        start = InventoryData.checked({"format": 1, "year": FIRST_YEAR, "categories": {}})
        season = ReportingYear.objects.in_season()
        title, initial = "Start an inventory", {"year": season and season.ends.year}
    else:
        original = get_object_or_404(Inventory, pk=pk)
        start, title = original.data, f"Copy {original}"
        initial = _details(original) | {"name": f"{original.name[:110]} (copy)"}
    form = forms.DetailsForm(_sent(request), initial=initial)

    def save() -> str:
        inventory = changes.create_inventory(form.apply(start), form.compared_with, request.user)
        return _inputs_url(inventory)

    return _form_page(request, form, save, title, button="Start", back=reverse("inventory:list"))


@draft_page
def details(request: SignedInRequest, inventory: Inventory) -> HttpResponse:
    form = forms.DetailsForm(_sent(request), study=inventory.study, initial=_details(inventory))

    def save() -> str:
        changes.change_inventory(
            inventory,
            request.user,
            "Changed the details of",
            form.apply,
            seen=form.cleaned_data["revision"],
            earlier=form.compared_with,
        )
        return inventory.get_absolute_url()

    intro = "Changing the year does not change the head counts."
    return _form_page(request, form, save, "Change the details", inventory, intro=intro)


@draft_page
def counts(request: SignedInRequest, inventory: Inventory, category: str) -> HttpResponse:
    livestock = _livestock(inventory, category)
    present = inventory.data.counted.get(livestock)
    initial: dict[str, Any] = {"revision": inventory.revision}
    intro = "Enter the year's average head. Leave a county blank if it has none."
    if present and present.farms:
        intro += " Saving replaces the counts by facility, and the reasons for leaving any out."
    elif present:
        initial["source"] = present.head_source
    form = forms.CountsForm(
        _sent(request), study=inventory.study, livestock=livestock, initial=initial
    )
    what = f"Typed the counts of {livestock.label.lower()} in"
    title = f"{livestock.label} by county"
    return _edit_page(request, inventory, form, what, title, intro=intro)


@draft_page
def factors(request: SignedInRequest, inventory: Inventory, category: str) -> HttpResponse:
    livestock = _livestock(inventory, category)
    if livestock not in inventory.data.counted:
        return redirect("inventory:counts", inventory.pk, livestock)
    initial = {"revision": inventory.revision}
    form = forms.FactorsForm(
        _sent(request), study=inventory.study, livestock=livestock, initial=initial
    )
    intro = (
        "A weighted factor replaces the factors of every class. A control factor is the share of "
        "emissions that remains: 0.74 takes off 26%, and 1 takes off nothing."
    )
    what = f"Changed the factors for {livestock.label.lower()} in"
    return _edit_page(request, inventory, form, what, f"{livestock.label}: factors", intro=intro)


@draft_page
def herd_file(request: SignedInRequest, inventory: Inventory) -> HttpResponse:
    form = forms.HerdFileForm(
        _sent(request),
        request.FILES or None,
        year=inventory.year,
        user=request.user,
        offered=inventory.data.livestock,
        added=inventory.edition.added_classes if inventory.edition else (),
    )
    intro = (
        "Only this inventory changes: no facility or report is made. Counts for part of a year are "
        "not prorated, and birds count as layers unless the file calls them broilers."
    )
    what, title = "Took counts from a herd file for", "Take counts from a herd file"
    return _edit_page(request, inventory, form, what, title, intro=intro, button="Take the counts")


@draft_page
def reports(request: SignedInRequest, inventory: Inventory) -> HttpResponse:
    form = forms.ReportsForm(_sent(request), year=inventory.year, offered=inventory.data.livestock)
    intro = (
        f"Each facility's latest accepted {inventory.year} report is read, by each process's "
        "animal class. Mature cows with no class count as milking cows, and birds with none as "
        "layers. A farm with no accepted report is not counted: do this again to bring in reports "
        "that are accepted later."
    )
    what, title = "Took counts from accepted reports for", "Take counts from accepted reports"
    return _edit_page(request, inventory, form, what, title, intro=intro, button="Take the counts")


@draft_page
def leave_out(request: SignedInRequest, inventory: Inventory) -> HttpResponse:
    """Leaves a facility out, or puts back one that is."""
    key = request.GET.get("farm")
    farm = next((farm for _, farm in inventory.data.farms if key in farm.keys), None)
    if farm is None:
        raise Http404
    # What was sent decides, not the present state: a second click must not undo the first.
    leaving = "reason" in request.POST if request.method == "POST" else not farm.left_out
    form = (forms.LeaveOutForm if leaving else django_forms.Form)(_sent(request))

    def save() -> str:
        reason = form.cleaned_data.get("reason", "")
        what = f"Left {farm} out of" if leaving else f"Put {farm} back in"
        changes.change_inventory(
            inventory, request.user, what, lambda data: with_left_out(data, farm.keys, reason)
        )
        messages.success(request, f"{what} the inventory.")
        return _inputs_url(inventory)

    verb = "Leave out" if leaving else "Put back"
    intro = "" if leaving else f"It was left out because: {farm.left_out}"
    return _form_page(request, form, save, f"{verb} {farm}", inventory, intro=intro, button=verb)


@draft_page
def finalize(request: SignedInRequest, inventory: Inventory) -> HttpResponse:
    form = forms.RevisionForm(_sent(request), initial={"revision": inventory.revision})

    def save() -> str:
        changes.finalize_inventory(inventory, request.user, form.cleaned_data["revision"])
        return inventory.get_absolute_url()

    intro = (
        "Its counts, factors, results and comparisons are frozen as they stand. This cannot be "
        "undone, but you can copy a finalized inventory to a new draft."
    )
    data = inventory.data
    if missing := [key.label.lower() for key in data.livestock if key not in data.counted]:
        intro += f" It has no counts of {' or '.join(missing)}."
    title = "Finalize this inventory?"
    return _form_page(request, form, save, title, inventory, intro=intro, button="Finalize")


@draft_page
def delete(request: SignedInRequest, inventory: Inventory) -> HttpResponse:
    def save() -> str:
        changes.delete_inventory(inventory, request.user)
        messages.success(request, f"{inventory} was deleted.")
        return reverse("inventory:list")

    form, title = django_forms.Form(_sent(request)), "Delete this draft?"
    intro = "Its counts, factors and reasons are lost."
    return _form_page(
        request, form, save, title, inventory, intro=intro, button="Delete", danger=True
    )


def _edit_page(
    request: SignedInRequest,
    inventory: Inventory,
    form: forms.CountsForm | forms.FactorsForm | forms.HerdFileForm | forms.ReportsForm,
    what: str,
    title: str,
    **context: Any,
) -> HttpResponse:
    def save() -> str:
        seen = form.cleaned_data.get("revision")
        changes.change_inventory(inventory, request.user, what, form.apply, seen=seen)
        messages.success(request, "Saved.")
        return _inputs_url(inventory)

    return _form_page(request, form, save, title, inventory, **context)


def _form_page(
    request: SignedInRequest,
    form: django_forms.Form,
    save: Callable[[], str],
    title: str,
    inventory: Inventory | None = None,
    **context: Any,
) -> HttpResponse:
    """`save` returns where to go next. If it is refused, the form comes back as it was typed."""
    if form.is_valid():
        try:
            return redirect(save())
        except (Refused, BadInput) as refusal:
            form.add_error(None, str(refusal))
            if isinstance(refusal, changes.ChangedSinceSeen):
                form.data = request.POST.copy()
                form.data["revision"] = str(refusal.revision)
    if inventory:
        context |= {"caption": inventory.name, "back": _inputs_url(inventory)}
    return render(request, "kit/form_page.html", {"form": form, "title": title, **context})


def _sent(request: SignedInRequest) -> Any:
    return request.POST if request.method == "POST" else None


def _livestock(inventory: Inventory, category: str) -> Livestock:
    if category not in inventory.data.livestock:
        raise Http404
    return Livestock(category)


def _details(inventory: Inventory) -> dict[str, Any]:
    return {
        "revision": inventory.revision,
        "year": inventory.year,
        "name": inventory.data.name,
        "earlier": inventory.earlier_id or inventory.earlier_published,
    }


def _inputs_url(inventory: Inventory) -> str:
    return reverse("inventory:inputs", args=[inventory.pk])
