"""Checking each farm's answers in turn, then signing them together."""

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_safe

from aer.core.decimals import total
from aer.core.errors import Refused
from aer.core.messages import Message
from emissions.core.editions import Year
from emissions.forms.validation import CheckForm
from emissions.workspace import Workspace
from facilities.access import SignedInRequest
from forms_reports.core.printout import AUDIT_NOTICE, DECLARATION
from forms_reports.core.wording import fee_text
from forms_reports.farms.forms import SignSeveralForm
from forms_reports.farms.listing import farms_after, farms_of
from forms_reports.farms.signing import CheckedReports, check_report, sign_reports
from forms_reports.farms.views.pages import page_url, tell_outcome, year_asked_for
from forms_reports.filing.balances import Balance
from forms_reports.filing.positions import due_dates, signed_positions
from forms_reports.filing.views.signing import check_page, save_unsigned
from forms_reports.signers import last_signed_with


def check(request: SignedInRequest, pk: int) -> HttpResponse:
    """A report's own page of answers, which here leads on to the next farm's."""
    workspace = Workspace.open(request.user, pk)
    if not workspace.may_sign:
        raise PermissionDenied(Message("Only the farm's authorized signer can sign its report."))
    if request.method != "POST":
        return check_page(request, workspace, CheckForm(workspace), template="farms/check.html")
    if "save" in request.POST:
        return save_unsigned(request, workspace)

    report, checked, refusal = workspace.report, CheckedReports(request.session), None
    form = CheckForm(workspace, request.POST, must_confirm=True)
    if form.is_valid():
        try:
            checked.add(check_report(workspace, form, request.POST.get("seen", "")))
        except Refused as error:
            refusal = error
        else:
            others = farms_after(farms_of(request.user, report.year), report.facility.survivor_id)
            if waiting := [farm for farm in others if farm.may_be_signed and not checked.of(farm)]:
                return redirect(waiting[0].check_url)
            return redirect(page_url("sign", report.year_id))
    workspace = Workspace.open(request.user, pk)
    form = CheckForm(workspace, request.POST, must_confirm=True)
    if refusal:
        form.add_error(None, str(refusal))
    return check_page(request, workspace, form, template="farms/check.html")


@sensitive_post_parameters("password")
def sign(request: SignedInRequest) -> HttpResponse:
    year, checked = year_asked_for(request), CheckedReports(request.session)
    farms = farms_of(request.user, year)
    if request.method == "POST":
        form = SignSeveralForm(request, request.POST)
    else:
        form = SignSeveralForm(request, initial=last_signed_with(request.user))
    if form.is_valid():
        seen = form.cleaned_data["reports"]
        chosen = [farm for farm in farms if farm.report and farm.report.pk in seen]
        outcome = sign_reports(chosen, seen, checked, request.user, **form.signature())
        tell_outcome(request, outcome, "signed", asked=len(seen))
        return redirect(page_url("signed", year.key))
    unsigned = [farm for farm in farms if farm.may_be_signed]
    context = {
        "title": Message("Sign several reports"),
        "year": year,
        "form": form,
        "checked": [
            (farm, seen, form.is_ticked(seen)) for farm in unsigned if (seen := checked.of(farm))
        ],
        "unchecked": [(farm, checked.is_stale(farm)) for farm in unsigned if not checked.of(farm)],
        "declaration": DECLARATION,
        "audit_notice": AUDIT_NOTICE,
    }
    return render(request, "farms/sign.html", context)


@require_safe
def signed(request: SignedInRequest) -> HttpResponse:
    """Each signed report's reference and what it owes, with the way to its own receipt."""
    year = year_asked_for(request)
    farms = farms_of(request.user, year)
    filed = [farm.report.pk for farm in farms if farm.report and not farm.is_editable]
    positions = signed_positions().filter(pk__in=filed).select_related("facility", "report")
    dues = due_dates([farm.facility.pk for farm in farms], [year])
    rows = [
        (
            filing,
            Balance.of(filing),
            _later(filing.statement.year, dues[filing.facility.survivor_id, year.key]),
        )
        for filing in positions.order_by("facility__name", "pk")
    ]
    balances = [balance for _, balance, _ in rows]
    owed = total(balance.owed for balance in balances)
    context = {
        "title": Message("Your signed reports for {year}", year=year),
        "year": year,
        "rows": rows,
        "owed": owed and fee_text(owed, all(balance.complete for balance in balances)),
        "to_sign": sum(farm.may_be_signed for farm in farms),
    }
    return render(request, "farms/signed.html", context)


def _later(assessed: Year, present: Year) -> Year:
    """A due date that was moved earlier makes no signed report late."""
    return max(assessed, present, key=lambda year: year.deadline)
