"""Issuing the district's assessment after an audit, and showing it beside the signed report."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from aer.core.errors import Refused
from aer.core.messages import Message
from emissions.workspace import Workspace
from facilities.access import SignedInRequest, needs
from facilities.models import Duty
from forms_reports.core.changes import entry_changes, result_changes
from forms_reports.core.record import sha256_of, write_assessment
from forms_reports.core.statement import Statement
from forms_reports.core.wording import fee_text
from forms_reports.filing.audit_form import AuditForm
from forms_reports.filing.audits import audited_basis, basis_under, doubts_about, issue_assessment
from forms_reports.filing.balances import Balance
from forms_reports.filing.pricing import require_plausible
from forms_reports.filing.transitions import filing_of
from forms_reports.models import Filing


@needs(Duty.REVIEW)
def audit(request: SignedInRequest, pk: int) -> HttpResponse:
    """The form, with the effect above it once it is sent. Only what was shown is issued."""
    workspace = Workspace.open(request.user, pk)
    if not (filing := filing_of(workspace.report)):
        messages.info(request, "This report has not been signed, so there is nothing to audit.")
        return redirect("filing:account", pk)
    form, preview = AuditForm(request.POST or None, filing), {}
    if form.is_valid():
        typed = form.cleaned_data
        present_factors = typed.get("present_factors", False)
        statement = audited_basis(filing, form.found, present_factors).statement
        shown = sha256_of(write_assessment(statement))
        is_unchanged = statement.results == filing.statement.results
        try:
            if (
                request.POST.get("issue") == shown
                or is_unchanged
                or typed["version"] != filing.version
            ):
                issue_assessment(
                    workspace.report,
                    request.user,
                    form.found,
                    typed["reason"],
                    present_factors=present_factors,
                    version=typed["version"],
                    token=typed["token"],
                )
                messages.success(request, "The assessment is issued.")
                return redirect("filing:assessment", pk)
            require_plausible(statement)
            doubts = doubts_about(statement, filing)
            preview = _beside_signed(filing, statement) | {"shown": shown, "doubts": doubts}
        except Refused as refusal:
            form.add_error(None, str(refusal))
    context = {"workspace": workspace, "title": "Assess after an audit", "form": form}
    return render(request, "filing/audit.html", context | preview)


def assessment(request: SignedInRequest, pk: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    if not ((filing := filing_of(workspace.report)) and filing.audit):
        messages.info(
            request, Message("No assessment by the district is in force for this report.")
        )
        return redirect("filing:account", pk)
    context = {
        "workspace": workspace,
        "title": Message("The district's assessment"),
        "filing": filing,
    }
    return render(
        request, "filing/assessment.html", context | _beside_signed(filing, filing.statement)
    )


def _beside_signed(filing: Filing, assessed: Statement) -> dict[str, Any]:
    """The farm's figures at the rates and dates of today, so that only the audit shows."""
    signed = basis_under(filing, None).statement
    is_priced = signed.bill.complete and assessed.bill.complete
    return {
        "statement": assessed,
        "signed_fee": fee_text(signed.bill.total, signed.bill.complete),
        "assessed_fee": fee_text(assessed.bill.total, assessed.bill.complete),
        "version": filing.version,
        "changes": [*entry_changes(signed, assessed), *result_changes(signed, assessed)],
        "fee_change": assessed.bill.total - signed.bill.total if is_priced else None,
        "balance": Balance.of_statement(assessed),
    }
