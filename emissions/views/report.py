"""The pages about a report as a whole: its overview, steps 1 to 3, and validation."""

from collections.abc import Callable
from copy import copy
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from aer.core.messages import Message
from aer.downloads import download
from emissions import attachments
from emissions.answer_sheet import answer_sheet
from emissions.forms.base import ReportForm
from emissions.forms.facility import DetailsForm, FuelsForm, PeopleForm, StatusForm
from emissions.forms.validation import ValidationForm
from emissions.links import onward, way_back
from emissions.models import StoredFile
from emissions.questions import Question
from emissions.report_files import export_report
from emissions.steps import next_url
from emissions.views.saving import attempt, report_page
from emissions.workspace import Workspace
from facilities.access import SignedInRequest


def overview(request: SignedInRequest, pk: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    title = Message("{year} emissions report", year=workspace.report.year_id)
    following = next_url(workspace) if workspace.can_edit else ""
    return report_page(request, workspace, "overview", title, "overview", next=following)


def details(request: SignedInRequest, pk: int) -> HttpResponseBase:
    def form(workspace: Workspace, *sent: Any) -> DetailsForm:
        return DetailsForm(workspace, *sent, instance=copy(workspace.report.details))

    intro = Message(
        "These details are printed on Form X. Earlier reports keep the ones they were filed with."
    )
    return _step(
        request, pk, "details", Message("Facility information"), intro, form, Question.DETAILS
    )


def status(request: SignedInRequest, pk: int) -> HttpResponseBase:
    def form(workspace: Workspace, *sent: Any) -> StatusForm:
        return StatusForm(workspace, *sent, instance=copy(workspace.report))

    intro = Message("A farm that was closed all year can file a report of zero.")
    return _step(request, pk, "status", Message("Status update"), intro, form, Question.OPERATED)


def fuels(request: SignedInRequest, pk: int) -> HttpResponseBase:
    def form(workspace: Workspace, *sent: Any) -> FuelsForm:
        return FuelsForm(workspace, *sent, instance=copy(workspace.report))

    intro = Message("A farm that reports only livestock can skip this step.")
    return _step(request, pk, "fuels", Message("Combustion fuels"), intro, form, Question.FUELS)


def people(request: SignedInRequest, pk: int) -> HttpResponseBase:
    intro = Message(
        "How Form X names them. All of this is optional, and signing fills in the names."
    )
    return _step(request, pk, "details", Message("Signer and preparer"), intro, PeopleForm)


def validation(request: SignedInRequest, pk: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    what = Message("Answered the validation step")
    tried = attempt(request, workspace, what, ValidationForm, Question.VALIDATION)
    if not tried.saved:
        still_open = [a for a in answer_sheet(workspace).answers if a.is_unanswered or a.mark]
        context = {"form": tried.form, "still_open": still_open}
        return report_page(
            request, workspace, "validation", Message("Data validation"), "validation", **context
        )
    if back := way_back(request):
        return redirect(back)
    if Workspace.open(request.user, pk).errors:
        messages.success(request, Message("Saved."))
        return redirect("emissions:validation", pk)
    return redirect("filing:submit", pk)


def export(request: SignedInRequest, pk: int) -> HttpResponseBase:
    data = Workspace.open(request.user, pk).data
    filename = f"report-{data.facility.id or data.facility.name}-{data.year}.json"
    return download(export_report(data), filename, "application/json")


def attachment(request: SignedInRequest, pk: int, sha256: str) -> HttpResponseBase:
    file = attachments.named(Workspace.open(request.user, pk).data, sha256)
    if file is None:
        raise Http404(Message("This report has no such attachment."))
    content = get_object_or_404(StoredFile, pk=sha256).content
    return download(bytes(content), file.name, "application/octet-stream")


def _step(
    request: SignedInRequest,
    pk: int,
    step: str,
    title: str,
    intro: str,
    make_form: Callable[..., ReportForm],
    answers: str = "",
) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    what = Message("Changed the {step}", step=title.lower())
    tried = attempt(request, workspace, what, make_form, answers)
    if tried.saved:
        messages.success(request, Message("{title} saved.", title=title))
        return redirect(onward(request, next_url(Workspace.open(request.user, pk))))
    return report_page(
        request,
        workspace,
        "form",
        title,
        step,
        form=tried.form,
        intro=intro,
        button=Message("Save and continue"),
    )
