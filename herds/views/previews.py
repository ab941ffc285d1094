"""An upload's own page, which follows it from its problems or preview to its result."""

from collections import Counter
from decimal import Decimal
from typing import Any

from django.db.models import Count, Q
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django_htmx.http import HttpResponseClientRefresh

from aer.core.messages import Message, in_words
from aer.downloads import csv_download
from aer.sheets import Sheet
from aer.tables import render_tables
from facilities.access import SignedInRequest
from herds.importing import PORTION
from herds.models import Choice, Outcome, Stage, Upload
from herds.models.upload import RUNNING, TO_IMPORT
from herds.staging import rows_with_a_favorite
from herds.tables import MAY_BE_ADDED, RowTable, rows_to_show
from herds.tasks import has_failed
from herds.undoing import rows_to_undo, untried_rows
from herds.views import find_upload

MOST_REMARKS_SHOWN = 500
GROUPS = {
    "open": (Message("No match"), Q(choice=Choice.OPEN)),
    "suggested": (Message("With suggestions"), Q(choice=Choice.OPEN) & ~Q(suggestions=[])),
    "alike": (Message("Possible duplicates"), Q(choice__in=MAY_BE_ADDED) & ~Q(lookalikes=[])),
    "matched": (Message("Matched"), Q(choice__in=(Choice.MATCHED, Choice.LINKED))),
    "new": (Message("New facilities"), Q(choice=Choice.CREATE)),
    "skipped": (Message("Left out"), Q(choice=Choice.SKIP)),
}


def preview(request: SignedInRequest, pk: int) -> HttpResponseBase:
    upload = find_upload(request, pk)
    if upload.stage in RUNNING:
        return _progress(request, upload)
    if request.htmx:
        return HttpResponseClientRefresh()
    if upload.stage == Stage.COLUMNS:
        return redirect("herds:columns", pk)
    if upload.stage == Stage.PROBLEMS:
        context = {
            "title": Message("This file cannot be imported yet"),
            "upload": upload,
            "problems": upload.problems[:MOST_REMARKS_SHOWN],
        }
        return render(request, "herds/problems.html", context)
    if upload.is_finished:
        return render_tables(request, "herds/result.html", _result(request, upload))
    return render_tables(request, "herds/preview.html", _preview(request, upload))


def remarks(request: SignedInRequest, pk: int) -> HttpResponseBase:
    upload = find_upload(request, pk)
    kinds = {
        Message("Problem"): upload.problems,
        Message("Warning"): upload.warnings,
        Message("Note"): upload.notes,
    }
    rows = [(in_words(kind), in_words(text)) for kind, texts in kinds.items() for text in texts]
    return csv_download(
        Sheet("Remarks", (gettext("Kind"), gettext("Remark")), rows), "herd-file-remarks.csv"
    )


def _preview(request: SignedInRequest, upload: Upload) -> dict[str, Any]:
    seen = upload.fingerprint()  # First, so that a change while the page is made is caught too.
    sizes = upload.rows.aggregate(
        all=Count("pk"), **{key: Count("pk", filter=test) for key, (_, test) in GROUPS.items()}
    )
    rows, shown = rows_to_show(upload), request.GET.get("show", "")
    shown = shown if shown in GROUPS else ""
    table = RowTable(upload, rows.filter(GROUPS[shown][1]) if shown else rows)
    return {
        "title": Message("Check before you import"),
        "upload": upload,
        "seen": seen,
        "totals": [(animals.label, Decimal(upload.totals[animals])) for animals in upload.classes],
        "warnings": upload.warnings[:MOST_REMARKS_SHOWN],
        "farms": sizes["all"],
        "ready": sizes["matched"] + sizes["new"],
        "unmatched": sizes["open"],
        "with_suggestions": sizes["suggested"],
        "alike": sizes["alike"],
        "with_favorite": rows_with_a_favorite(upload).count(),
        "groups": [(key, label, sizes[key]) for key, (label, _) in GROUPS.items()],
        "shown": shown,
        "table": table,
        "is_nameless": sizes["all"] == 1 and any(not row.farm.is_named for row in rows),
        **_what_importing_does(upload),
    }


def _what_importing_does(upload: Upload) -> dict[str, int]:
    """How many farms get a draft, or for a plain list a place on it, and how many do not."""
    is_a_list = upload.by_staff and not upload.totals
    adds_to_the_list = TO_IMPORT if is_a_list else [Choice.CREATE]
    has_nothing = Q(has_figures=False) & ~Q(choice__in=adds_to_the_list)
    is_protected = Q(is_protected=True, has_figures=True)
    return (
        rows_to_show(upload)
        .filter(choice__in=TO_IMPORT)
        .aggregate(
            to_import=Count("pk", filter=~is_protected & ~has_nothing),
            left_alone=Count("pk", filter=is_protected),
            blank=Count("pk", filter=has_nothing),
        )
    )


def _result(request: SignedInRequest, upload: Upload) -> dict[str, Any]:
    outcomes = Counter(dict(upload.rows.order_by().values_list("outcome").annotate(Count("pk"))))
    rows, shown = rows_to_show(upload), request.GET.get("show", "")
    shown = shown if shown in Outcome.values else ""
    return {
        "title": Message("The import has been undone")
        if upload.stage == Stage.UNDONE
        else Message("The file has been imported"),
        "may_undo": rows_to_undo(upload).exists(),
        "undone": outcomes[Outcome.UNDONE],
        "kept": outcomes[Outcome.KEPT],
        "upload": upload,
        "farms": outcomes.total(),
        "groups": [(outcome, outcome.label, outcomes[outcome]) for outcome in Outcome],
        "protected": outcomes[Outcome.PROTECTED],
        "drafts": outcomes[Outcome.STARTED] + outcomes[Outcome.UPDATED],
        "shown": shown,
        "table": RowTable(upload, rows.filter(outcome=shown) if shown else rows),
    }


def _progress(request: SignedInRequest, upload: Upload) -> HttpResponse:
    failed = has_failed(upload)
    if failed and request.htmx:
        return HttpResponseClientRefresh()
    if upload.stage == Stage.UNDOING:
        title = Message("Undoing did not finish") if failed else Message("Undoing the import")
        farms, saved = upload.rows_ready + untried_rows(upload).count(), upload.rows_ready
    else:
        title = Message("The import did not finish") if failed else Message("Importing")
        rows = upload.rows.filter(choice__in=TO_IMPORT)
        farms, saved = rows.count(), rows.exclude(outcome="").count()
    context = {
        "title": title,
        "upload": upload,
        "failed": failed,
        "farms": farms,
        "saved": saved,
        "portion": PORTION,
    }
    template = "herds/progress_bar.html" if request.htmx else "herds/progress.html"
    return render(request, template, context)
