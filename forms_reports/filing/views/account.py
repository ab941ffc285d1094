"""A report's account, which farm and staff both read and only staff write to."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import get_language

from aer.core.decimals import dollars
from aer.core.errors import Refused
from aer.core.messages import Message
from aer.downloads import PDF, download
from aer.pdf import render_pdf
from aer.tables import render_tables
from emissions.workspace import Workspace
from facilities.access import SignedInRequest, needs
from facilities.models import Agency, Duty
from forms_reports.core.forms import lay_out
from forms_reports.core.masthead import masthead_of
from forms_reports.core.printout import Printout
from forms_reports.core.wording import day_text
from forms_reports.filing.account import account_lines
from forms_reports.filing.adjustment_forms import MoveForm
from forms_reports.filing.balances import Balance
from forms_reports.filing.bills import as_assessed
from forms_reports.filing.forms import PaymentForm, ReversalForm
from forms_reports.filing.ledger import (
    balance,
    move_payment,
    record_payment,
    require_movable,
    reverse_payment,
)
from forms_reports.filing.payment_warnings import NeedsConfirmation
from forms_reports.filing.references import reference_of
from forms_reports.filing.relief import can_be_waived
from forms_reports.filing.tables import AccountTable, StaffAccountTable
from forms_reports.filing.transitions import filing_of
from forms_reports.models import Filing
from forms_reports.printing import form_pdf


def account(request: SignedInRequest, pk: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    report, may_record = workspace.report, request.user.may_record_money
    form = PaymentForm(request.POST if request.method == "POST" else None)
    if form.is_bound:
        request.user.require(Duty.RECORD_MONEY)
    question = None
    if form.is_valid():
        try:
            answer = request.POST.get("answer", "")
            payment = record_payment(report, request.user, **form.cleaned_data, answer=answer)
        except NeedsConfirmation as doubtful:
            question = doubtful
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, f"Recorded {dollars(abs(payment.amount))}: {payment}.")
            return redirect("filing:account", pk)

    filing, lines = filing_of(report), account_lines(report)
    if filing and may_record:
        form.initial = _enclosed_check(filing)
    context = {
        "workspace": workspace,
        "step": "submit",
        "title": Message("Fees and payments"),
        "balance": Balance.of(filing) if filing else balance(report),
        "statement": filing and as_assessed(filing),
        "filing": filing,
        "question": question,
        "can_be_waived": filing and can_be_waived(filing),
        "signature": filing and filing.submission.printout.signature,
        "table": StaffAccountTable(lines, pk, request.user) if may_record else AccountTable(lines),
        "form": form if may_record and (form.is_bound or not report.set_aside) else None,
    }
    return render_tables(request, "filing/account.html", context)


def _enclosed_check(filing: Filing) -> dict[str, Any]:
    """A check that came with a paper counts from the postmark, which a clerk would forget."""
    signed = filing.submission.printout.signature
    if not (signed and signed.paper and signed.amount_enclosed):
        return {}
    payments = filing.report.payments
    numbered = signed.check_number and payments.with_check_number(signed.check_number).exists()
    if numbered or payments.filter(amount=signed.amount_enclosed).exists():
        return {}
    return {
        "amount": signed.amount_enclosed,
        "check_number": signed.check_number,
        "received_on": signed.paper.postmark,
    }


def reverse(request: SignedInRequest, pk: int, payment_pk: int) -> HttpResponse:
    workspace = Workspace.open(request.user, pk)
    request.user.require(Duty.RECORD_MONEY)
    payment = get_object_or_404(workspace.report.payments, pk=payment_pk)
    if request.method != "POST" and hasattr(payment, "reversal"):
        messages.info(request, "This entry has been reversed.")
        return redirect("filing:account", pk)
    form = ReversalForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            reverse_payment(payment, request.user, form.cleaned_data["reason"])
            messages.success(request, f"Reversed {dollars(abs(payment.amount))}: {payment}.")
        except Refused as refusal:
            messages.info(request, str(refusal))
        return redirect("filing:account", pk)
    context = {
        "workspace": workspace,
        "step": "submit",
        "title": "Reverse an entry",
        "payment": payment,
        "form": form,
    }
    return render(request, "filing/reverse.html", context)


@needs(Duty.RECORD_MONEY)
def move(request: SignedInRequest, pk: int, payment_pk: int) -> HttpResponse:
    workspace = Workspace.open(request.user, pk)
    payment = get_object_or_404(workspace.report.payments, pk=payment_pk)
    try:
        require_movable(payment)
    except Refused as refusal:
        messages.info(request, str(refusal))
        return redirect("filing:account", pk)
    origin = payment.moved_from and payment.moved_from.report
    initial = {"year": workspace.report.year_id, "to": origin and reference_of(origin)}
    form, target = MoveForm(request.POST or None, initial=initial), None
    if form.is_valid():
        try:
            require_movable(payment, form.target)
            if request.POST.get("confirm") == str(form.target.pk):
                move_payment(payment, form.target, request.user, form.cleaned_data["reason"])
                messages.success(request, f"Moved {dollars(payment.amount)} to the {form.target}.")
                return redirect("filing:account", pk)
            target = form.target
        except Refused as refusal:
            form.add_error(None, str(refusal))
    context = {
        "workspace": workspace,
        "title": "Move a payment",
        "payment": payment,
        "form": form,
        "target": target,
        "target_balance": target and balance(target),
    }
    return render(request, "filing/move.html", context)


def form_s(request: SignedInRequest, pk: int) -> HttpResponse:
    """As the bill stands today. The signed Form S never changes."""
    workspace = Workspace.open(request.user, pk)
    if not (filing := filing_of(workspace.report)):
        return redirect("forms_reports:form", pk, "S")
    printout = Printout(as_assessed(filing), workspace.agency.name)
    sheet = lay_out(printout, "S")
    state = f"Version {filing.version}, as its bill stands on {day_text(timezone.localdate())}."
    masthead = replace(masthead_of(printout), mark="As assessed", state=state)
    if request.GET.get("export") == "pdf":
        name = f"Form S as assessed {filing.year_id} {filing.name}.pdf"
        return download(form_pdf(printout, "S", masthead), name, PDF)
    context = {"workspace": workspace, "title": Message("Form S as assessed"), "sheet": sheet}
    return render(request, "filing/form_s.html", context | {"masthead": masthead})


def slip(request: SignedInRequest, pk: int) -> HttpResponse:
    report = Workspace.open(request.user, pk).report
    if not (filing := filing_of(report)):
        messages.info(request, Message("There is no remittance slip until the report is signed."))
        return redirect("filing:account", pk)
    context = {
        "agency": Agency.current(),
        "filing": filing,
        "statement": as_assessed(filing),
        "reference": reference_of(report),
        "balance": Balance.of(filing),
        "today": timezone.localdate(),
        "language": get_language(),
    }
    pdf = render_pdf("filing/slip.html", context, "css/slip.css")
    return download(pdf, f"Remittance slip {report.year_id} {filing.name}.pdf", PDF)
