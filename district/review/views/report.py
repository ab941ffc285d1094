"""One report's review page, and everything that is done from it."""

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from aer.core.errors import Refused
from district.review.forms import REVIEW_FORMS, ReviewForm
from district.review.queue import reasons_to_look
from district.review.report_review import ReportReview
from emissions.models import Report, Status
from facilities.access import SignedInRequest, needs
from facilities.models import Duty
from forms_reports.core.wording import fee_text
from forms_reports.filing.audits import basis_under, is_replaced_on_acceptance
from forms_reports.filing.balances import Balance
from forms_reports.filing.review import needs_another_to_accept
from forms_reports.filing.transitions import Transition
from forms_reports.models import AWAITING_REVIEW, Filing


@needs(Duty.REVIEW, staff_may_look=True)
@require_http_methods(["GET", "HEAD", "POST"])
def report(request: SignedInRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Report, pk=pk)
    if found.set_aside:
        return redirect("filing:history", pk)
    if found.status == Status.DRAFT:
        messages.info(request, "This report has not been signed, so there is nothing to review.")
        return redirect(found)
    report_review = _open_review(pk)
    if request.method != "POST":
        return _page(request, report_review)
    if not (form_class := REVIEW_FORMS.get(request.POST.get("action", ""))):
        raise BadRequest("There is no such action.")
    form = form_class(report_review, request.POST)
    if form.is_valid():
        try:
            outcome = form.carry_out(request.user)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            if outcome:
                messages.success(request, outcome)
            return redirect(f"{request.path}#{form.anchor}" if form.anchor else request.path)
    return _page(request, _open_review(pk), form)


def _open_review(pk: int) -> ReportReview:
    filings = Filing.objects.select_related(
        "report__year", "facility", "submission__record", "assessment", "assignee"
    )
    return ReportReview(filings.get(pk=pk))


def _page(
    request: SignedInRequest, report_review: ReportReview, rejected: ReviewForm | None = None
) -> HttpResponse:
    filing = report_review.filing
    initial = {"reference": request.GET.get("row"), "assignee": filing.assignee_id}
    forms = {name: form(report_review, initial=initial) for name, form in REVIEW_FORMS.items()}
    if rejected:
        forms[str(rejected.prefix)] = rejected
    money = {"fee": filing.fee, "surcharge": filing.surcharge}
    earlier = report_review.previous_filing
    can_decide = Transition.ACCEPT.is_open_to(report_review.report)
    context = {
        "title": f"Review of {filing.name}",
        "report_review": report_review,
        "filing": filing,
        "submission": report_review.submission,
        "reasons": reasons_to_look(filing),
        "money": {name: fee_text(amount, filing.complete) for name, amount in money.items()},
        "balance": Balance.of(filing),
        "previous_fee": earlier and fee_text(earlier.fee, earlier.complete),
        "can_start": Transition.START_REVIEW.is_open_to(report_review.report),
        "awaits_review": can_decide,
        "can_decide": can_decide and request.user.may_review,
        "needs_another": needs_another_to_accept(filing, request.user),
        "balance_without_audit": is_replaced_on_acceptance(filing)
        and Balance.of_statement(basis_under(filing, None).statement),
        "next_report": None if can_decide else _next_to_review(filing, request),
        "forms": forms,
        "form": rejected,
    }
    return render(request, "review/report.html", context)


def _next_to_review(after: Filing, request: SignedInRequest) -> Filing | None:
    """The reviewer's own reports come first, then those that are nobody's."""
    waiting = Filing.objects.filter(year=after.year_id, status__in=AWAITING_REVIEW)
    waiting = waiting.order_by("-attention", "pk")
    return waiting.filter(assignee=request.user).first() or waiting.filter(assignee=None).first()
