"""Bank files: upload, preview, record, undo."""

from django.conf import settings
from django.contrib import messages
from django.db.models import Count, Min, Sum
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from aer.core.decimals import dollars, total
from aer.core.errors import BadInput, Refused
from aer.downloads import csv_download
from aer.tables import render_tables
from billing.deposits import importing
from billing.deposits.allocations import allocations_of, held_items
from billing.deposits.samples import demo_file, example_file
from billing.deposits.undoing import undo_deposit
from billing.forms import UndoForm, UploadForm
from billing.models import Deposit, Item, Match, PlacementKind, Stage
from billing.tables import DepositsTable, ItemsTable
from facilities.access import SignedInRequest, needs, staff_only
from facilities.models import Duty
from forms_reports.core.wording import counted


@needs(Duty.RECORD_MONEY, staff_may_look=True)
def deposits(request: SignedInRequest) -> HttpResponseBase:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        file = form.cleaned_data.pop("file")
        try:
            return redirect(
                importing.receive_file(request.user, file.name, file.read(), **form.cleaned_data)
            )
        except BadInput as error:
            for problem in error.problems:
                form.add_error("file", problem)
    listed = Deposit.objects.annotate(first_day=Min("items__received_on")).order_by("-pk")
    context = {
        "title": "Deposits",
        "form": form,
        "held": held_items(Item.objects.all()),
        "table": DepositsTable(listed),
    }
    return render_tables(request, "billing/deposits.html", context)


@staff_only
@require_safe
def sample_file(request: SignedInRequest) -> HttpResponseBase:
    return csv_download(demo_file() if settings.DEMO else example_file(), "sample-bank-file.csv")


@staff_only
@require_safe
def deposit(request: SignedInRequest, pk: int) -> HttpResponseBase:
    found = get_object_or_404(Deposit.objects.select_related("by"), pk=pk)
    context = {"title": str(found).capitalize(), "deposit": found}
    is_running = found.stage == Stage.RECORDING and not importing.has_failed(found)
    if request.htmx:
        if is_running:
            return render(request, "billing/progress_bar.html", context)
        return HttpResponseClientRefresh()
    if found.stage == Stage.RECORDING:
        return render(request, "billing/progress.html", context | {"is_running": is_running})

    rows = list(allocations_of(found.items.all()))
    if found.stage == Stage.RECORDED:
        rows.sort(key=lambda row: not row.held)
        context["sums"] = {
            "Paid to reports": total(row.placed(PlacementKind.PAID) for row in rows),
            "Already keyed in": total(row.placed(PlacementKind.KEYED) for row in rows),
            "Returned by the bank": total(row.in_ledger for row in rows if row.item.amount < 0),
            "Held": total(row.held for row in rows),
            "Set aside or cancelled": total(row.set_aside for row in rows),
            "In an earlier file": total(r.item.amount for r in rows if r.item.repeat_of_id),
        }
        context["held"] = [row for row in rows if row.held]
    elif found.stage == Stage.PREVIEW:
        rows.sort(key=lambda row: row.item.match != Match.HELD)
        groups = found.items.values("match").annotate(n=Count("pk"), sum=Sum("amount")).order_by()
        by_match = {group["match"]: group for group in groups}
        context["sums"] = {
            f"{'To be held' if match == Match.HELD else match.label}: "
            f"{counted(by_match[match]['n'], 'row')}": by_match[match]["sum"]
            for match in Match
            if match in by_match
        }
        context["new"] = sum(row.item.match != Match.REPEAT for row in rows)
    context["table"] = ItemsTable(rows, f"Checks of {found}", exclude=["deposit"])
    return render_tables(request, "billing/deposit.html", context)


@needs(Duty.RECORD_MONEY)
@require_POST
def record(request: SignedInRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Deposit, pk=pk)
    try:
        importing.start_recording(found, request.user)
    except Refused as refusal:
        messages.error(request, f"Nothing was recorded. {refusal}")
    return redirect(found)


@needs(Duty.RECORD_MONEY)
@require_POST
def discard(request: SignedInRequest, pk: int) -> HttpResponse:
    if found := Deposit.objects.filter(pk=pk).first():
        importing.discard_preview(found, request.user)
    messages.success(request, "The file is discarded. Nothing of it was recorded.")
    return redirect("billing:deposits")


@needs(Duty.RECORD_MONEY)
def undo(request: SignedInRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Deposit, pk=pk)
    if found.stage != Stage.RECORDED:
        return redirect(found)
    form = UndoForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            undo_deposit(found, request.user, form.cleaned_data["reason"])
            return redirect(found)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    parts = [part for row in allocations_of(found.items.all()) for part in row.parts]
    paid = [
        p.placement for p in parts if p.placement.kind == PlacementKind.PAID and not p.is_reversed
    ]
    context = {
        "title": f"Undo {found}",
        "caption": found.name,
        "intro": (
            f"This reverses {counted(len(paid), 'payment')}, "
            f"{dollars(total(each.amount for each in paid))} in all, and puts back any check that "
            "the file returned. What clerks keyed in stays. The file can then be imported again."
        ),
        "form": form,
        "button": "Undo the deposit",
        "danger": True,
        "back": found.get_absolute_url(),
    }
    return render(request, "kit/form_page.html", context)
