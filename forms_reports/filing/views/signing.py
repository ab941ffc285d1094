"""Step 10: looking the report over, marking it ready, and signing it."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from aer.core.errors import Refused
from emissions.links import finding_url
from emissions.workspace import Workspace
from facilities.access import SignedInRequest
from forms_reports.core.printout import DECLARATION, Printout
from forms_reports.filing.balances import Balance
from forms_reports.filing.feedback import feedback_on
from forms_reports.filing.forms import SignatureForm
from forms_reports.filing.mail import signers_of
from forms_reports.filing.pricing import implausibility
from forms_reports.filing.proposals import Proposal
from forms_reports.filing.signing import ChangedSinceSeen, mark_ready, submit_report


@sensitive_post_parameters("password")
def submit(request: SignedInRequest, pk: int) -> HttpResponse:
    workspace = Workspace.open(request.user, pk)
    if request.method != "POST":
        return _page(request, workspace, SignatureForm(request))
    if not workspace.may_sign:
        raise PermissionDenied("Only the farm's authorized signer can sign its report.")

    form = SignatureForm(request, request.POST)
    if form.is_valid():
        entries = {name: form.cleaned_data[name] for name in ("amount_enclosed", "check_number")}
        name, seen = form.cleaned_data["name"], form.cleaned_data["seen"]
        try:
            return redirect(
                submit_report(workspace.report, request.user, name=name, seen=seen, **entries)
            )
        except Refused as refusal:
            form.add_error(None, str(refusal))
    workspace = Workspace.open(request.user, pk)
    if not workspace.report.is_editable:  # As the second of two clicks finds it.
        messages.info(request, "This report has been signed. Here is its receipt.")
    return _page(request, workspace, form)


@require_POST
def ready(request: SignedInRequest, pk: int) -> HttpResponse:
    workspace = Workspace.open(request.user, pk)
    mark_ready(workspace.report, request.user)
    return redirect("filing:submit", pk)


def _page(request: SignedInRequest, workspace: Workspace, form: SignatureForm) -> HttpResponse:
    report = workspace.report
    if not report.is_editable:
        return redirect(report.submissions.latest("version"))
    proposal = Proposal.of(workspace, timezone.now())
    _show_present_version(form, proposal)
    statement = proposal.statement
    context = {
        "agency": workspace.agency,
        "workspace": workspace,
        "step": "submit",
        "title": "Sign and submit" if workspace.may_sign else "Get the report signed",
        "proposal": proposal,
        "statement": statement,
        "printout": Printout(statement, workspace.agency.name),
        "errors": [(error, finding_url(report.pk, error.place)) for error in workspace.errors],
        "implausibility": implausibility(statement),
        "unexplained": len(workspace.unexplained),
        "feedback": feedback_on(workspace, proposal.filing),
        "signers": [] if workspace.may_sign else signers_of(report),
        "declaration": DECLARATION,
        "balance": _balance_once_signed(proposal),
        "form": form,
    }
    return render(request, "filing/submit.html", context)


def _balance_once_signed(proposal: Proposal) -> Balance:
    bill, schedule = proposal.statement.bill, proposal.statement.schedule
    return Balance(
        proposal.paid, bill.total, bill.surcharge, True, bill.complete, schedule.is_illustrative
    )


def _show_present_version(form: SignatureForm, proposal: Proposal) -> None:
    """The page is about to show these figures. If they are new, the declaration starts over."""
    form.initial = {"seen": proposal.fingerprint}
    if form.is_bound and form.data.get("seen") != proposal.fingerprint:
        if not form.non_field_errors():
            form.add_error(None, str(ChangedSinceSeen()))
        typed = {name: form.data.get(name) for name in form.fields}
        form.data = {**typed, **form.initial, "declared": False}
