from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from aer.core.errors import Refused
from aer.core.messages import Message
from emissions.workspace import Workspace
from facilities.access import SignedInRequest
from forms_reports.filing.drafts import delete_draft, require_deletable


def delete(request: SignedInRequest, pk: int) -> HttpResponse:
    workspace = Workspace.open(request.user, pk)
    workspace.require_preparer()
    report = workspace.report
    try:
        if request.method != "POST":
            require_deletable(report)
            context = {
                "workspace": workspace,
                "title": Message("Delete the {year} draft?", year=report.year_id),
            }
            return render(request, "filing/delete_draft.html", context)
        delete_draft(report, request.user)
        messages.success(
            request,
            Message("The {year} draft is deleted. You can start it again.", year=report.year_id),
        )
    except Refused as refusal:
        messages.info(request, str(refusal))
    return redirect(report.facility)
