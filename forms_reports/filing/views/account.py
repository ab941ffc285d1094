"""A report's account, which farm and staff both read and only staff write to."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from aer.core.decimals import dollars
from aer.core.errors import Refused
from aer.downloads import PDF, download
from aer.pdf import render_pdf
from aer.tables import render_tables
from emissions.workspace import Workspace
from facilities.access import SignedInRequest
from facilities.models import Agency
from forms_reports.filing.account import account_lines
from forms_reports.filing.balances import Balance
from forms_reports.filing.forms import PaymentForm, ReversalForm
from forms_reports.filing.ledger import balance, record_payment, reverse_payment
from forms_reports.filing.moves import filing_of, require_staff
from forms_reports.filing.tables import AccountTable, StaffAccountTable


def account(request: SignedInRequest, pk: int) -> HttpResponseBase:
    workspace = Workspace.open(request.user, pk)
    report, is_staff = workspace.report, request.user.is_district_staff
    form = PaymentForm(request.POST if request.method == "POST" else None)
    if form.is_bound:
        require_staff(request.user)
    if form.is_valid():
        try:
            payment = record_payment(report, request.user, **form.cleaned_data)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, f"Recorded {dollars(abs(payment.amount))}: {payment}.")
            return redirect("filing:account", pk)

    filing, lines = filing_of(report), account_lines(report)
    context = {
        "workspace": workspace,
        "step": "submit",
        "title": "Fees and payments",
        "balance": Balance.of(filing) if filing else balance(report),
        "statement": filing and filing.statement,
        "signature": filing and filing.submission.printout.signature,
        "table": StaffAccountTable(lines, pk) if is_staff else AccountTable(lines),
        "form": form if is_staff else None,
    }
    return render_tables(request, "filing/account.html", context)


def reverse(request: SignedInRequest, pk: int, payment_pk: int) -> HttpResponse:
    workspace = Workspace.open(request.user, pk)
    require_staff(request.user)
    payment = get_object_or_404(workspace.report.payments, pk=payment_pk)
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


def slip(request: SignedInRequest, pk: int) -> HttpResponse:
    report = Workspace.open(request.user, pk).report
    if not (filing := filing_of(report)):
        messages.info(request, "There is no remittance slip until the report is signed.")
        return redirect("filing:account", pk)
    context = {
        "agency": Agency.current(),
        "filing": filing,
        "statement": filing.statement,
        "balance": Balance.of(filing),
        "today": timezone.localdate(),
    }
    pdf = render_pdf("filing/slip.html", context, "css/slip.css")
    return download(pdf, f"Remittance slip {report.year_id} {filing.name}.pdf", PDF)
