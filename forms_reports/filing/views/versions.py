"""Signed versions: their files, and what changed between them."""

from collections.abc import Mapping

from django.core.exceptions import PermissionDenied
from django.db.models import Prefetch
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render

from aer.core.messages import Message
from aer.downloads import PDF, download
from aer.tables import render_tables
from emissions.workspace import Workspace
from facilities.access import SignedInRequest
from forms_reports.core.changes import entry_changes, result_changes
from forms_reports.core.statement import Statement
from forms_reports.filing.positions import last_assessed
from forms_reports.filing.records import signed_pdf as pdf_of
from forms_reports.filing.tables import EntryChangesTable, ResultChangesTable
from forms_reports.filing.transitions import may_amend, signed_filing
from forms_reports.models import Assessment, Comment, SignedAttachment, Submission
from forms_reports.paper.scans import is_withheld
from forms_reports.statements import draft_statement


def history(request: SignedInRequest, pk: int) -> HttpResponse:
    workspace = Workspace.open(request.user, pk)
    versions = workspace.report.submissions.select_related("decision").prefetch_related(
        "attachments",
        "adjustments__reversal",
        Prefetch("assessments", Assessment.objects.defer("packed")),
        Prefetch("decision__comments", Comment.objects.sent()),
    )
    context = {
        "workspace": workspace,
        "step": "submit",
        "title": Message("Signed versions"),
        "versions": versions.order_by("-version"),
        "may_amend": may_amend(workspace),
    }
    return render(request, "filing/history.html", context)


def signed_pdf(request: SignedInRequest, pk: int, version: int) -> HttpResponse:
    submission = _submission(request, pk, version, "pdf")
    pdf = getattr(submission, "pdf", None)
    content = bytes(pdf.content) if pdf else pdf_of(submission)
    return download(content, f"{_file_name(submission)}.pdf", PDF)


def record(request: SignedInRequest, pk: int, version: int) -> HttpResponse:
    submission = _submission(request, pk, version, "record")
    return download(submission.record.content, f"{_file_name(submission)}.json", "application/json")


def attachment(request: SignedInRequest, pk: int, version: int, sha256: str) -> HttpResponse:
    submission = _submission(request, pk, version)
    files = SignedAttachment.objects.filter(submission=submission, file=sha256)
    if not (file := files.select_related("file").first()):
        raise Http404
    if is_withheld(file, submission.report, request.user):
        raise PermissionDenied(
            Message("The district has replaced this scan, and no longer shows it.")
        )
    return download(bytes(file.file.content), file.name, "application/octet-stream")


def changes(request: SignedInRequest, pk: int, version: int) -> HttpResponseBase:
    """Against the version before it, or the earlier one that `?since=` names."""
    workspace = Workspace.open(request.user, pk)
    submissions = workspace.report.submissions.with_records()
    later = get_object_or_404(submissions, version=version, version__gt=1)
    earlier_versions = {str(number): number for number in range(1, version)}
    earlier = submissions.get(
        version=earlier_versions.get(request.GET.get("since", ""), version - 1)
    )
    context = {
        "title": Message("Changes in version {version}", version=version),
        "later": later,
        "reason": later.reason,
        "others": [number for number in earlier_versions.values() if number != earlier.version],
    }
    return _comparison(request, workspace, earlier, later.statement, context)


def draft_changes(request: SignedInRequest, pk: int) -> HttpResponseBase:
    """An unsigned amendment or correction, against the last signed version."""
    workspace = Workspace.open(request.user, pk)
    report = workspace.report
    if not report.is_editable or not report.submissions.exists():
        return redirect("filing:history", pk)
    filing = signed_filing(report)
    context = {"title": Message("Changes not yet signed"), "reason": filing.amendment_reason}
    return _comparison(request, workspace, filing.submission, draft_statement(workspace), context)


def _comparison(
    request: SignedInRequest,
    workspace: Workspace,
    earlier: Submission,
    after: Statement,
    headings: Mapping[str, object],
) -> HttpResponseBase:
    """The earlier version counts as it was last assessed, since that is what the farm owed."""
    before = last_assessed(earlier)
    context = {
        **headings,
        "workspace": workspace,
        "step": "submit",
        "earlier": earlier,
        "statement": after,
        "fee_change": after.bill.total - before.bill.total,
        "surcharge_change": after.bill.surcharge - before.bill.surcharge,
        "entries": EntryChangesTable(entry_changes(before, after)),
        "results": ResultChangesTable(result_changes(before, after)),
    }
    return render_tables(request, "filing/changes.html", context)


def _submission(request: SignedInRequest, pk: int, version: int, *related: str) -> Submission:
    submissions = Submission.objects.visible_to(request.user).select_related(
        "report__facility", *related
    )
    return get_object_or_404(submissions, report=pk, version=version)


def _file_name(submission: Submission) -> str:
    report = submission.report
    facility = report.facility.district_id or report.facility.name
    return f"AER {report.year_id} {facility} version {submission.version}"
