"""Staff upload a sheet of permitted devices, look it over, and load it."""

from collections import Counter
from collections.abc import Iterator

from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from aer.core.decimals import figure
from aer.core.errors import BadInput
from aer.downloads import csv_download
from aer.sheets import Sheet
from aer.tables import render_tables
from emissions.core.devices import Device
from emissions.models import DeviceList, DeviceSheet
from enrolling import devices
from enrolling.forms import DeviceSheetForm
from enrolling.tables import DeviceTable
from facilities.access import SignedInRequest, needs, staff_only
from facilities.models import Duty

MOST_LISTED = 20
HEADINGS = [
    "Facility ID", "Facility name", "Device", "Type", "Fuel", "Permit number",
    "Application number", "Device ID", "Capacity", "Capacity unit",
]  # fmt: skip


@needs(Duty.KEEP_REGISTER, staff_may_look=True)
def upload(request: SignedInRequest) -> HttpResponse:
    form = DeviceSheetForm(*((request.POST, request.FILES) if request.method == "POST" else ()))
    if form.is_valid():
        file, skip = form.cleaned_data["file"], form.cleaned_data["skip_unlisted"]
        try:
            return redirect(
                devices.receive_sheet(file.name, file.read(), skip_unlisted=skip, by=request.user)
            )
        except BadInput as error:
            for problem in error.problems:
                form.add_error(None, problem)
    sheets = DeviceSheet.objects.select_related("uploaded_by").annotate(facilities=Count("lists"))
    context = {
        "title": "Permitted devices",
        "form": form,
        "sheets": sheets.order_by("-pk")[:MOST_LISTED],
    }
    return render(request, "enrolling/devices.html", context)


@staff_only
@require_safe
def blank_sheet(request: SignedInRequest) -> HttpResponseBase:
    return csv_download(Sheet("Devices", HEADINGS, []), "permitted-devices.csv")


@staff_only
@require_safe
def sheet(request: SignedInRequest, pk: int) -> HttpResponseBase:
    sheet = get_object_or_404(DeviceSheet, pk=pk)
    lists = list(sheet.lists.select_related("facility").order_by("facility__name", "pk"))
    keys = [each.facility_id for each in lists]
    rows = list(_rows(lists, None if sheet.loaded_at else DeviceList.objects.in_force(keys)))
    context = {
        "title": sheet.name,
        "sheet": sheet,
        "facilities": len(lists),
        "devices": sum(len(each.document) for each in lists),
        "changes": Counter(row["change"] for row in rows),
        "drafts": devices.untouched_drafts(keys).count(),
        "table": DeviceTable(rows, exclude=["change"] if sheet.loaded_at else []),
    }
    return render_tables(request, "enrolling/device_sheet.html", context)


@needs(Duty.KEEP_REGISTER)
@require_POST
def load(request: SignedInRequest, pk: int) -> HttpResponse:
    devices.load_sheet(sheet := get_object_or_404(DeviceSheet, pk=pk), by=request.user)
    messages.success(request, f"Loaded {sheet}. New reports list its devices.")
    return redirect("enrolling:overview")


@needs(Duty.KEEP_REGISTER)
@require_POST
def undo(request: SignedInRequest, pk: int) -> HttpResponse:
    devices.undo_sheet(sheet := get_object_or_404(DeviceSheet, pk=pk), by=request.user)
    messages.success(request, f"{'Took back' if sheet.loaded_at else 'Discarded'} {sheet}.")
    return redirect("enrolling:devices")


def _rows(
    lists: list[DeviceList], in_force: dict[int, list[Device]] | None
) -> Iterator[dict[str, object]]:
    for each in lists:
        listed, earlier = each.devices, (in_force or {}).get(each.facility_id, [])
        changes = [(device, "Same" if device in earlier else "New") for device in listed]
        changes += [(device, "Removed") for device in earlier if device not in listed]
        for device, change in changes:
            size = "" if device.capacity is None else figure(device.capacity)
            yield dict(device) | {
                "facility": str(each.facility),
                "change": change,
                "fuel": device.fuel.label if device.fuel else "",
                "capacity": size and f"{size} {device.capacity_unit}".strip(),
            }
