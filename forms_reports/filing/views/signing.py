"""Checking a report's answers, marking it ready, and signing it."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from aer.core.errors import Refused
from aer.core.fonts import unprintable
from aer.core.messages import Message
from emissions.forms.validation import CheckForm
from emissions.links import finding_url, on_this_site
from emissions.views.saving import attempt
from emissions.workspace import Workspace
from facilities.access import SignedInRequest
from forms_reports.core.printout import AUDIT_NOTICE, DECLARATION
from forms_reports.filing.check_answers import CHECKED, sign_checked
from forms_reports.filing.feedback import feedback_on
from forms_reports.filing.forms import SignatureForm
from forms_reports.filing.mail import signers_of
from forms_reports.filing.next_version import NextVersion
from forms_reports.filing.pricing import implausibility
from forms_reports.filing.signing import ChangedSinceSeen, mark_ready
from forms_reports.signers import signer_initial

# What was typed beside the signature waits in the session while an answer is being changed.
WAITING = "unsigned_entries"
WAITING_FIELDS = ("name", "title", "phone", "amount_enclosed", "check_number")


@sensitive_post_parameters("password")
def submit(request: SignedInRequest, pk: int) -> HttpResponse:
    workspace = Workspace.open(request.user, pk)
    if request.method != "POST":
        return check_page(request, workspace, CheckForm(workspace))
    if "save" in request.POST or "ready" in request.POST:
        return save_unsigned(request, workspace)
    if not workspace.may_sign:
        raise PermissionDenied(Message("Only the farm's authorized signer can sign its report."))

    # Confirming copied answers is a step of the page, so only its own button asks for it.
    must_confirm = "sign" in request.POST
    check = CheckForm(workspace, request.POST, must_confirm=must_confirm)
    form = SignatureForm(request, request.POST)
    if form.is_valid() and check.is_valid():
        try:
            submission = sign_checked(workspace, check, **form.signature())
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            request.session.pop(WAITING, None)
            return redirect(submission)
    workspace = Workspace.open(request.user, pk)
    if not workspace.report.is_editable:  # As the second of two clicks finds it.
        messages.info(request, Message("This report has been signed. Here is its receipt."))
    check = CheckForm(workspace, request.POST, must_confirm=must_confirm)
    return check_page(request, workspace, check, form)


@require_POST
def ready(request: SignedInRequest, pk: int) -> HttpResponse:
    workspace = Workspace.open(request.user, pk)
    mark_ready(workspace.report, request.user)
    return redirect("filing:submit", pk)


def save_unsigned(request: SignedInRequest, workspace: Workspace) -> HttpResponse:
    """Keep the explanations and ticks without signing. `save` may name a link that was followed."""
    if typed := {name: request.POST[name][:200] for name in WAITING_FIELDS if name in request.POST}:
        request.session[WAITING] = {str(workspace.report.pk): typed}
    tried = attempt(request, workspace, CHECKED, CheckForm, keeps_ready=True)
    if not tried.saved:
        if not tried.form.workspace.report.is_editable:
            messages.warning(
                request, Message("This report has been signed, so nothing more was saved.")
            )
        return check_page(request, tried.form.workspace, tried.form)
    if "ready" in request.POST:
        mark_ready(workspace.report, request.user)
        messages.success(request, Message("Marked ready to sign."))
    elif link := on_this_site(request.POST["save"]):
        return redirect(link)
    else:
        messages.success(request, Message("Saved. The report is not filed until it is signed."))
    return redirect(request.get_full_path())


def check_page(
    request: SignedInRequest,
    workspace: Workspace,
    check: CheckForm,
    form: SignatureForm | None = None,
    template: str = "filing/submit.html",
) -> HttpResponse:
    report = workspace.report
    if not report.is_editable:
        return redirect(report.submissions.latest("version"))
    next_version = NextVersion.of(workspace, timezone.now())
    if form is None:
        known = signer_initial(request.user, workspace.data) if workspace.may_sign else {}
        waiting = request.session.get(WAITING, {}).get(str(report.pk), {})
        form = SignatureForm(request, initial=known | waiting)
    _show_present_version(form, next_version)
    statement = next_version.statement
    context = {
        "agency": workspace.agency,
        "workspace": workspace,
        "step": "submit",
        "title": Message("Check your answers"),
        "next_version": next_version,
        "statement": statement,
        "errors": [(error, finding_url(report.pk, error.place)) for error in workspace.errors],
        "implausibility": implausibility(statement),
        "unprintable": unprintable(f"{workspace.user.name} {statement.report.model_dump_json()}"),
        "feedback": feedback_on(workspace, next_version.filing),
        "signers": [] if workspace.may_sign else signers_of(report),
        "declaration": DECLARATION,
        "audit_notice": AUDIT_NOTICE,
        "balance": next_version.balance,
        "check": check,
        "form": form,
    }
    return render(request, template, context)


def _show_present_version(form: SignatureForm, next_version: NextVersion) -> None:
    """The page is about to show these figures. If they are new, the declaration starts over."""
    form.initial = {**form.initial, "seen": next_version.fingerprint}
    if form.is_bound and form.data.get("seen") != next_version.fingerprint:
        if not form.non_field_errors():
            form.add_error(None, str(ChangedSinceSeen()))
        typed = {name: form.data.get(name) for name in form.fields}
        form.data = {**typed, **form.initial, "declared": False}
