from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from aer.core.errors import Refused
from aer.core.messages import Message
from emissions.workspace import Workspace
from facilities.access import SignedInRequest
from forms_reports.filing.amending import discard_amendment, start_amendment
from forms_reports.filing.bills import due_for
from forms_reports.filing.forms import AmendmentForm
from forms_reports.filing.transitions import Transition, signed_filing


def amend(request: SignedInRequest, pk: int) -> HttpResponse:
    workspace = Workspace.open(request.user, pk)
    workspace.require_preparer()
    report = workspace.report
    if not Transition.AMEND.is_open_to(report):
        messages.info(request, Message("This report is already open for changes."))
        return redirect(report)
    form = AmendmentForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            start_amendment(report, request.user, form.cleaned_data["reason"])
        except Refused as refusal:
            messages.error(request, str(refusal))
        return redirect(report)
    filing = signed_filing(report)
    context = {
        "workspace": workspace,
        "step": "submit",
        "title": Message("Amend this report"),
        "form": form,
        "rules": filing.statement.schedule.surcharges,
        "due": due_for(filing),
        "is_from_paper": bool(filing.submission.postmark),
        "is_audited": filing.is_audited,
    }
    return render(request, "filing/amend.html", context)


def discard(request: SignedInRequest, pk: int) -> HttpResponse:
    workspace = Workspace.open(request.user, pk)
    workspace.require_preparer()
    report = workspace.report
    try:
        Transition.DISCARD_AMENDMENT.require(report)
        if request.method != "POST":
            context = {
                "workspace": workspace,
                "step": "submit",
                "title": Message("Discard the amendment?"),
            }
            return render(request, "filing/discard.html", context)
        discard_amendment(report, request.user)
        messages.success(
            request, Message("The amendment is discarded. The report is as it was signed.")
        )
    except Refused:
        messages.info(request, Message("This report has no unsigned amendment."))
    return redirect(report)
