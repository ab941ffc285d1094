"""The pages that show an inventory, and its downloads."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import slugify

from aer.core.errors import BadInput
from aer.downloads import PDF, XLSX, download
from aer.tables import render_tables
from facilities.access import SignedInRequest, staff_only
from facilities.models import Agency
from inventory.core.ff10 import ff10_nonpoint, ff10_obstacles
from inventory.core.study import Study
from inventory.exports import inventory_workbook, methodology_pdf, shown
from inventory.models import Inventory
from inventory.reported import cached_study, full_study
from inventory.tables import FarmTable, InventoryTable

TABS = {
    "results": "Results",
    "inputs": "Counts and factors",
    "earlier": "Other inventories",
    "reported": "Farms' reports",
}


@staff_only
def inventories(request: SignedInRequest) -> HttpResponseBase:
    table = InventoryTable(Inventory.objects.defer("inputs", "frozen"))
    context = {"title": "Regional inventories", "table": table}
    return render_tables(request, "inventory/list.html", context)


@staff_only
def results(request: SignedInRequest, pk: int) -> HttpResponse:
    inventory = get_object_or_404(Inventory, pk=pk)
    context = _tab("results", inventory, inventory.study)
    context["ff10_obstacles"] = ff10_obstacles(inventory.study)
    return render(request, "inventory/results.html", context)


@staff_only
def inputs(request: SignedInRequest, pk: int) -> HttpResponseBase:
    inventory = get_object_or_404(Inventory, pk=pk)
    search = request.GET.get("search", "").strip()
    context = _tab("inputs", inventory, inventory.study)
    farms = FarmTable(inventory, search) if inventory.data.farms else None
    if farms is not None and not request.user.may_review:
        farms.exclude = ["key"]
    context |= {
        "categories": [(key, context["workings"].get(key)) for key in inventory.data.livestock],
        "search": search,
        "farms": farms,
    }
    return render_tables(request, "inventory/inputs.html", context)


@staff_only
def earlier(request: SignedInRequest, pk: int) -> HttpResponse:
    inventory = get_object_or_404(Inventory, pk=pk)
    return render(request, "inventory/earlier.html", _tab("earlier", inventory, inventory.study))


@staff_only
def reported(request: SignedInRequest, pk: int) -> HttpResponse:
    inventory = get_object_or_404(Inventory, pk=pk)
    context = _tab("reported", inventory, cached_study(inventory))
    return render(request, "inventory/reported.html", context)


@staff_only
def export(request: SignedInRequest, pk: int, kind: str) -> HttpResponse:
    inventory = get_object_or_404(Inventory, pk=pk)
    name = (slugify(inventory.name) or "inventory") + ("" if inventory.is_final else "-draft")
    match kind:
        case "pdf":
            pdf = methodology_pdf(full_study(inventory), Agency.current().name)
            return download(pdf, f"{name}.pdf", PDF)
        case "xlsx":
            return download(inventory_workbook(full_study(inventory)), f"{name}.xlsx", XLSX)
        case "json":
            return download(inventory.data.as_file().encode(), f"{name}.json", "application/json")
        case "ff10":
            try:
                content = ff10_nonpoint(inventory.study, inventory.edition)
                return download(content, f"{name}-ff10.csv", "text/csv")
            except BadInput as error:
                messages.error(request, " ".join(error.problems))
                return redirect(inventory)
    raise Http404


def _tab(name: str, inventory: Inventory, study: Study) -> dict[str, Any]:
    tabs = [(f"inventory:{key}", label, key == name) for key, label in TABS.items()]
    return shown(study) | {
        "inventory": inventory,
        "tabs": tabs,
        "title": f"{TABS[name]}: {inventory}",
    }
