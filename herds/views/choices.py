"""What the user decides in a preview, and after the import."""

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from aer.core.errors import Refused
from aer.core.messages import Message
from facilities.access import SignedInRequest
from facilities.models import Facility
from herds import staging
from herds.forms import RowChoiceForm, SearchForm
from herds.models import Choice, Stage, Upload, UploadRow
from herds.tasks import PreviewChanged, start_import, start_undo
from herds.undoing import rows_to_undo
from herds.views import find_upload

MOST_FOUND = 20


def row(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    upload = find_upload(request, pk)
    row = get_object_or_404(upload.rows, number=number)
    back = _preview_url(request, upload)
    if request.method == "POST":
        try:
            _choose(request, row)
        except Refused as refusal:
            messages.error(request, str(refusal))
            return redirect(back)
        return redirect(f"{back}#row-{number}")
    if upload.stage != Stage.PREVIEW:
        return redirect(upload)
    form = SearchForm(request.GET)
    words = form.cleaned_data["q"].split() if form.is_valid() else []
    context = {
        "title": Message("Which facility is {farm}?", farm=str(row.farm)),
        "upload": upload,
        "row": row,
        "form": form,
        "searched": bool(words),
        "facilities": _candidates(row, words),
        "back": back,
    }
    return render(request, "herds/row.html", context)


def _choose(request: SignedInRequest, row: UploadRow) -> None:
    upload = row.upload
    form = RowChoiceForm(request.POST, facilities=upload.facilities_in_reach())
    if not form.is_valid() or not any(form.cleaned_data.values()):
        raise Refused(Message("That is not one of the choices for this row."))
    if facility := form.cleaned_data["facility"]:
        staging.link_row(row, facility)
    else:
        choice = Choice(form.cleaned_data["choice"])
        staging.choose_for_rows(upload, upload.rows.filter(pk=row.pk), choice)


def _candidates(row: UploadRow, words: list[str]) -> list[Facility]:
    """Those found by a search; before one, the suggestions, or all of a farm's own few."""
    facilities = row.upload.free_facilities()
    for word in words:
        facilities = facilities.filter(
            Q(name__icontains=word)
            | Q(address__icontains=word)
            | Q(district_id=word)
            | Q(place_id=word)
        )
    if row.upload.by_staff and not words:
        facilities = facilities.filter(pk__in=row.suggestions)
    return list(facilities[:MOST_FOUND])


def _preview_url(request: SignedInRequest, upload: Upload) -> str:
    """The page and group of the preview that the user came from."""
    query = request.GET.copy()
    query.pop("q", None)
    return f"{upload.get_absolute_url()}?{query.urlencode()}".rstrip("?")


@require_POST
def choose_for_all(request: SignedInRequest, pk: int) -> HttpResponse:
    upload = find_upload(request, pk)
    waiting = upload.rows.filter(choice=Choice.OPEN)
    match request.POST.get("choice"):
        case "link":
            count = staging.link_favorites(upload)
            done = Message(
                "Linked to a close match: {count}. Nothing is saved until you import.",
                count=f"{count:,}",
            )
        case "create":
            count = staging.choose_for_rows(upload, waiting, Choice.CREATE)
            done = Message(
                "To be added as new facilities: {count}. Nothing is saved until you import.",
                count=f"{count:,}",
            )
        case _:
            raise Refused(Message("That is not one of the choices for this file."))
    messages.success(request, done)
    return redirect(upload)


@require_POST
def start(request: SignedInRequest, pk: int) -> HttpResponse:
    upload = find_upload(request, pk)
    try:
        start_import(upload, request.user, seen=request.POST.get("seen"))
    except PreviewChanged as refusal:
        messages.error(request, str(refusal))
    return redirect(upload)


def undo(request: SignedInRequest, pk: int) -> HttpResponse:
    upload = find_upload(request, pk)
    if request.method == "POST":
        start_undo(upload, request.user)
    elif farms := rows_to_undo(upload).count():
        context = {"title": Message("Undo this import?"), "upload": upload, "farms": farms}
        return render(request, "herds/undo.html", context)
    return redirect(upload)


@require_POST
def discard(request: SignedInRequest, pk: int) -> HttpResponse:
    upload = find_upload(request, pk)
    staging.discard(upload)
    messages.success(
        request, Message("{file} was discarded. Nothing was imported.", file=upload.name)
    )
    return redirect("herds:upload")
