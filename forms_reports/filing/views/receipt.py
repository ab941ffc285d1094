"""What a farm sees once it has signed."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from aer.core.messages import Message
from emissions.workspace import Workspace
from facilities.access import SignedInRequest
from forms_reports.filing.balances import Balance
from forms_reports.filing.transitions import filing_of, may_amend


def receipt(request: SignedInRequest, pk: int, version: int) -> HttpResponse:
    workspace = Workspace.open(request.user, pk)
    submission = get_object_or_404(workspace.report.submissions.with_records(), version=version)
    if not (filing := filing_of(workspace.report)):  # Set aside, and so without a bill.
        return redirect("filing:history", pk)
    context = {
        "workspace": workspace,
        "step": "submit",
        "title": Message("Report submitted")
        if version == 1
        else Message("Version {version} submitted", version=version),
        "submission": submission,
        "bill": submission.statement.bill,
        "filing": filing,
        "balance": Balance.of(filing),
        "may_amend": may_amend(workspace),
    }
    return render(request, "filing/receipt.html", context)
