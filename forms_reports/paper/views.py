"""The pages around keying. The figures themselves are typed on the farm's own pages."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from aer.core.errors import Refused
from aer.downloads import download
from emissions.forms.validation import CheckForm
from emissions.models import Report, ReportingYear, StoredFile
from emissions.workspace import Workspace
from facilities.access import SignedInRequest, needs, staff_only
from facilities.models import Duty, Facility
from forms_reports.core.paper_entry import Purpose
from forms_reports.filing.signing import ChangedSinceSeen
from forms_reports.filing.transitions import signed_filing
from forms_reports.filing.views.signing import check_page
from forms_reports.models import PaperCopy
from forms_reports.paper import entering, keying
from forms_reports.paper.farm_drafts import has_unsigned_work
from forms_reports.paper.forms import EnvelopeForm, FindForm, VoidForm
from forms_reports.paper.scans import problem_of_reuse

MOST_LISTED = 50
INTROS = {
    Purpose.ORIGINAL: "Next you type its figures on the farm's own pages, where they are checked.",
    Purpose.CORRECTION: "This report was returned, so the paper keeps the report's filing date.",
    Purpose.AMENDMENT: (
        "This year's report is already filed, so the paper is an amendment, which may bear a "
        "surcharge. For the district's own slip, use “Mend a keying mistake” on the report."
    ),
    Purpose.REKEYING: (
        "Put the details right here, and any figure on the next pages. The bill will be as if "
        "the paper had been keyed rightly at first. The earlier version is kept."
    ),
}


@staff_only
def paper_list(request: SignedInRequest) -> HttpResponse:
    form = FindForm(request.GET if "q" in request.GET else None)
    papers = PaperCopy.objects.select_related("report__facility", "started_by", "submission")
    context: dict[str, Any] = {
        "title": "Paper reports",
        "form": form,
        "being_keyed": papers.being_keyed(),
        "voided": papers.exclude(report__voided_at=None).order_by("-pk")[:MOST_LISTED],
    }
    if form.is_valid():
        found = Facility.objects.filter(merged_into=None).matching(form.cleaned_data["q"])
        context["found"] = found[:MOST_LISTED]
    return render(request, "paper/list.html", context)


@needs(Duty.REVIEW)
def start(request: SignedInRequest, pk: int, year: str) -> HttpResponse:
    facility = get_object_or_404(Facility, pk=pk)
    season = get_object_or_404(ReportingYear.objects.begun(), key=year)
    return _start(request, facility, season)


@needs(Duty.REVIEW)
def rekey(request: SignedInRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(Report, pk=pk)
    if not (mended := keying.paper_in_force(report)):
        messages.info(request, "No version that was keyed from paper is in force.")
        return redirect(report)
    mended.reason = ""
    return _start(request, report.facility, report.year, mended)


@needs(Duty.REVIEW)
def envelope(request: SignedInRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(Report, pk=pk)
    if not (paper := PaperCopy.objects.on(report)):
        return _not_being_keyed(request, report)
    form = EnvelopeForm(*_sent(request), purpose=paper.purpose, paper=paper)
    if form.is_valid():
        try:
            keying.change_envelope(report, request.user, form.envelope())
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, "Saved.")
            return _to_the_figures(request, report)
    return _form_page(request, report, "The postmark, name and scan", form=form, button="Save")


@needs(Duty.REVIEW)
@require_POST
def enter(request: SignedInRequest, pk: int) -> HttpResponse:
    workspace = Workspace.open(request.user, pk)
    if not workspace.report.is_being_keyed:
        return _not_being_keyed(request, workspace.report)
    check = CheckForm(workspace, request.POST)
    if check.is_valid():
        try:
            seen = request.POST.get("seen", "")
            return redirect(
                entering.enter_paper(workspace.report, request.user, seen=seen, check=check)
            )
        except ChangedSinceSeen:
            messages.error(request, "The report changed after you opened it. Check it again.")
        except Refused as refusal:
            messages.error(request, str(refusal))
    workspace = Workspace.open(request.user, pk)
    return check_page(request, workspace, CheckForm(workspace, request.POST))


@needs(Duty.REVIEW)
def cancel(request: SignedInRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(Report, pk=pk)
    if not report.is_being_keyed:
        return _not_being_keyed(request, report)
    if request.method == "POST":
        keying.cancel_keying(report, request.user)
        messages.success(request, "The keying is canceled. The report is as it was.")
        return redirect(report.facility)
    intro = "What was keyed is dropped. The report, and any draft of the farm's, is as it was."
    return _form_page(
        request,
        report,
        "Cancel the keying?",
        intro=intro,
        button="Drop what was keyed",
        danger=True,
    )


@needs(Duty.REVIEW)
def void(request: SignedInRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(Report, pk=pk)
    try:
        entering.require_voidable(report)
    except Refused as refusal:
        messages.info(request, str(refusal))
        return redirect(report)
    form = VoidForm(request.POST or None, initial={"version": signed_filing(report).version})
    if form.is_valid():
        try:
            entering.void_paper(report, request.user, **form.cleaned_data)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, "The entry is voided. Key the paper in where it belongs.")
            return redirect(report.facility)
    intro = (
        "Void a paper that was keyed under the wrong facility or year. Its fee and surcharge go, "
        "and what stood before it stands again. Its record is kept, and a wholly voided report is "
        "listed under Paper reports. To undo this, key it in again."
    )
    title = "Void this entry from paper?"
    return _form_page(request, report, title, form=form, intro=intro, button="Void it", danger=True)


@staff_only
def scan(request: SignedInRequest, pk: int) -> HttpResponseBase:
    """Of the paper being keyed. Once it is entered, the scan is an attachment of its version."""
    if not (paper := PaperCopy.objects.on(report := get_object_or_404(Report, pk=pk))):
        return _not_being_keyed(request, report)
    return download(bytes(paper.scan.content), paper.scan_name, "application/octet-stream")


def farm_draft(request: SignedInRequest, pk: int, paper_pk: int) -> HttpResponseBase:
    report = Workspace.open(request.user, pk).report
    if not (sha256 := get_object_or_404(report.paper_copies, pk=paper_pk).farm_draft_id):
        raise Http404("The farm had no unsigned work.")
    content = bytes(StoredFile.objects.get(pk=sha256).content)
    return download(content, f"unsigned-{report.year_id}.json", "application/json")


def _start(
    request: SignedInRequest,
    facility: Facility,
    year: ReportingYear,
    mended: PaperCopy | None = None,
) -> HttpResponse:
    report = Report.objects.of(facility).filter(year=year).first()
    if report and report.is_being_keyed:  # As the second of two clicks finds it, or a colleague.
        messages.info(request, "This report is already being keyed in. Carry on here.")
        return redirect(report)
    purpose = Purpose.REKEYING if mended else keying.purpose_for(report)
    has_draft = bool(report and has_unsigned_work(report))
    form = EnvelopeForm(*_sent(request), purpose=purpose, paper=mended, has_draft=has_draft)
    if form.is_valid():
        try:
            report = keying.start_keying(
                facility,
                year,
                request.user,
                form.envelope(),
                rekeying=bool(mended),
                put_aside=has_draft,
            )
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            return _to_the_figures(request, report)
    what = "report" if purpose == Purpose.ORIGINAL else purpose
    context = {
        "title": f"Mend the keying for {year}" if mended else f"Key in a paper {what} for {year}",
        "caption": facility,
        "intro": INTROS[purpose],
        "form": form,
        "button": "Go on to the figures",
        "back": facility.get_absolute_url(),
    }
    return render(request, "kit/form_page.html", context)


def _to_the_figures(request: SignedInRequest, report: Report) -> HttpResponse:
    if (paper := PaperCopy.objects.on(report)) and (problem := problem_of_reuse(paper)):
        messages.warning(request, problem)
    return redirect("emissions:resume", report.pk)


def _sent(request: SignedInRequest) -> tuple[Any, ...]:
    return (request.POST, request.FILES) if request.method == "POST" else ()


def _form_page(request: SignedInRequest, report: Report, title: str, **more: Any) -> HttpResponse:
    context = {"title": title, "caption": report, "back": report.get_absolute_url(), **more}
    return render(request, "kit/form_page.html", context)


def _not_being_keyed(request: SignedInRequest, report: Report) -> HttpResponse:
    messages.info(request, "This report is not being keyed in now.")
    return redirect(report)
