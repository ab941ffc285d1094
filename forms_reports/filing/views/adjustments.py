"""The pages on which staff put one bill right, and take that back."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from aer.core.decimals import dollars
from aer.core.errors import Refused
from emissions.models import Report, ReportingYear, Status
from emissions.workspace import Workspace
from facilities.access import SignedInRequest, administrators_only, needs
from facilities.models import Duty, Facility
from forms_reports.core.wording import fee_text
from forms_reports.filing import adjustment_forms, relief
from forms_reports.filing.adjusting import require_authority
from forms_reports.filing.audits import audits_on, basis_under
from forms_reports.filing.balances import Balance
from forms_reports.filing.forms import ReversalForm
from forms_reports.filing.ledger import balance
from forms_reports.filing.positions import extensions
from forms_reports.filing.reopening import reopen_report
from forms_reports.filing.reversals import reverse_adjustment
from forms_reports.models import Adjustment, AdjustmentKind, Filing

WHAT_REVERSING_DOES = {
    AdjustmentKind.EXTENSION: "The earlier due date holds again, even for a report already filed.",
    AdjustmentKind.WAIVER: "The surcharge is owed again.",
    AdjustmentKind.WRITE_OFF: "The balance is owed again.",
    AdjustmentKind.RATES: "This one report goes back to the rates that it had.",
    AdjustmentKind.AUDIT: "The figures that were in force before it hold again.",
    AdjustmentKind.REOPENING: "The report is accepted again. Anything unsigned since is dropped.",
    AdjustmentKind.PRESENT_RULE: "This bill goes back to the earlier surcharge rule.",
}


@needs(Duty.REVIEW)
def extension(request: SignedInRequest, pk: int, year: str) -> HttpResponse:
    facility, season = (
        get_object_or_404(Facility, pk=pk),
        get_object_or_404(ReportingYear, key=year),
    )
    return _page(
        request,
        facility,
        year,
        adjustment_forms.ExtensionForm(request.POST or None, season),
        lambda due, reason, token, **_: relief.grant_extension(
            facility, season, request.user, due, reason, token=token
        ),
        title="Give this farm an extension",
        intro="It holds whether the farm has filed or not. Any surcharge follows the new date.",
        facts={"Due now": relief.due_of(facility, year).due_text},
        granted=extensions(season).filter(facility__in=facility.entries()),
        button="Give the extension",
    )


@administrators_only
def waive(request: SignedInRequest, pk: int) -> HttpResponse:
    report = Workspace.open(request.user, pk).report
    owed = balance(report)
    return _page(
        request,
        report.facility,
        report.year_id,
        adjustment_forms.WaiverForm(request.POST or None),
        lambda **values: relief.waive_surcharge(report, request.user, **values),
        title="Waive a surcharge",
        intro="The report stays marked as late. A later amendment's surcharge is not covered.",
        facts={"Surcharges": fee_text(owed.surcharge, owed.complete), "Balance": owed},
        button="Waive it",
    )


@administrators_only
def write_off(request: SignedInRequest, pk: int) -> HttpResponse:
    report = Workspace.open(request.user, pk).report
    owed = balance(report)
    return _page(
        request,
        report.facility,
        report.year_id,
        adjustment_forms.WriteOffForm(request.POST or None, initial={"amount": owed.owed}),
        lambda **values: relief.write_off_balance(report, request.user, **values),
        title="Write off a balance",
        intro="The district stops asking for it. If it is paid after all, the write-off shrinks.",
        facts={"Owed": dollars(owed.owed)},
        button="Write it off",
    )


@needs(Duty.REVIEW)
def reopen(request: SignedInRequest, pk: int) -> HttpResponse:
    report = Workspace.open(request.user, pk).report
    if request.method != "POST" and report.status != Status.ACCEPTED:
        messages.info(request, "Only an accepted report can be reopened, and this one is not.")
        return redirect("filing:account", pk)
    return _page(
        request,
        report.facility,
        report.year_id,
        adjustment_forms.ReopeningForm(request.POST or None, report),
        lambda **values: reopen_report(report, request.user, **values),
        title="Reopen this report",
        intro="The farm corrects it and signs again. It keeps its filing date and its rates, and "
        "the accepted version stays in force until then.",
        button="Reopen it",
    )


@needs(Duty.REVIEW)
def reverse_one(request: SignedInRequest, pk: int) -> HttpResponse:
    adjustment = get_object_or_404(Adjustment.objects.select_related("facility", "by"), pk=pk)
    require_authority(request.user, adjustment.kind)
    facility, year = adjustment.facility, adjustment.year_id
    if hasattr(adjustment, "reversal"):  # As the second of two clicks finds it.
        messages.info(request, "This entry has been reversed.")
        return redirect(_account_of(facility, year))
    facts = {"Entry": adjustment, "Its reason": adjustment.reason, "Made by": adjustment.by}
    return _page(
        request,
        facility,
        year,
        ReversalForm(request.POST or None),
        lambda reason: reverse_adjustment(adjustment, request.user, reason),
        done=f"Reversed {adjustment.in_a_sentence}.",
        title="Reverse an entry",
        intro=WHAT_REVERSING_DOES[AdjustmentKind(adjustment.kind)],
        facts=facts | _without_audit(adjustment),
        button="Reverse this entry",
        danger=True,
    )


def _without_audit(audit: Adjustment) -> dict[str, object]:
    """Reversing it may bring an earlier audit back into force, with a very different bill."""
    filing = Filing.objects.filter(facility=audit.facility_id, year=audit.year_id).first()
    if not (filing and audit.kind == AdjustmentKind.AUDIT):
        return {}
    left = audits_on(filing.report).exclude(pk=audit.pk).last()
    return {
        "Then in force": f"Another assessment: {left.reason}" if left else "The farm's figures",
        "Balance now": Balance.of(filing),
        "Balance then": Balance.of_statement(basis_under(filing, left).statement),
    }


def _page(
    request: SignedInRequest,
    facility: Facility,
    year: str,
    form: forms.Form,
    carry_out: Callable[..., object],
    done: str = "",
    **words: Any,
) -> HttpResponse:
    back = _account_of(facility, year)
    if form.is_valid():
        try:
            made = carry_out(**form.cleaned_data)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, done or f"{made} is recorded.")
            return redirect(back)
    context = {"caption": f"{facility}, {year} report", "form": form, "back": back}
    return render(request, "filing/adjust.html", context | words)


def _account_of(facility: Facility, year: str) -> str:
    report = Report.objects.of(facility).filter(year=year).first()
    return reverse("filing:account", args=[report.pk]) if report else facility.get_absolute_url()
