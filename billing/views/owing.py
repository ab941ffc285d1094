"""What is owed: by one facility, by all of them, and the notices that ask for it."""

from collections import Counter
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.db.models import Count, Q, Sum
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language, gettext
from django.views.decorators.http import require_safe

from aer.core.decimals import total
from aer.core.errors import Refused
from aer.downloads import PDF, download
from aer.pdf import render_pdf
from aer.tables import render_tables
from billing.debts import age_headings, debtors
from billing.deposits.allocations import held_items
from billing.forms import YearForm
from billing.models import Item, Notice
from billing.notices import Way, fingerprint, plan_notices, send_notices
from billing.statements import AccountStatement
from billing.tables import AgingTable, NoticesTable
from facilities.access import SignedInRequest, needs, staff_only
from facilities.models import Agency, Duty, Facility
from forms_reports.core.wording import counted
from forms_reports.models import Filing, Tally
from letters.addresses import postal_address

ROUNDS_SHOWN = 12


@require_safe
def statement(request: SignedInRequest, pk: int) -> HttpResponse:
    return render(request, "billing/statement.html", _statement(request, pk))


@require_safe
def statement_pdf(request: SignedInRequest, pk: int) -> HttpResponse:
    context = _statement(request, pk)
    facility = context["facility"]
    context |= {
        "agency": Agency.current(),
        "to": postal_address(facility),
        "language": get_language(),
    }
    pdf = render_pdf("billing/statement_paper.html", context, "css/statement-paper.css")
    return download(pdf, f"{context['title']} {facility.name}.pdf", PDF)


def _statement(request: SignedInRequest, pk: int) -> dict[str, Any]:
    facility = get_object_or_404(Facility.objects.visible_to(request.user), pk=pk).survivor
    title = gettext("Statement of account")
    return {"title": title, "facility": facility, "statement": AccountStatement(facility)}


@staff_only
@require_safe
def aging(request: SignedInRequest) -> HttpResponseBase:
    form = YearForm(request.GET)
    year = form.cleaned_data["year"] if form.is_valid() else None
    of_year = Q(year=year) if year else Q()
    found = debtors(Filing.objects.filter(of_year))
    debts = [debt for debtor in found for debt in debtor.debts]
    tallies = Tally.objects.filter(of_year).values("year").order_by("-year__starts")
    years = tallies.annotate(waiting=Sum("incomplete"), invented=Sum("illustrative"))
    ages = age_headings(found)
    context = {
        "title": f"Aging for {year}" if year else "Aging",
        "search": form,
        "ages": [(label, total(d.balance for d in debts if d.age == age)) for age, label in ages],
        "years": [(row, total(d.balance for d in debts if d.year == row["year"])) for row in years],
        "waiting": sum(row["waiting"] for row in years),
        "is_illustrative": any(row["invented"] for row in years),
        "total": total(debt.balance for debt in debts),
        "held": held_items(Item.objects.all()),
        "table": AgingTable(found),
    }
    return render_tables(request, "billing/aging.html", context)


@needs(Duty.RECORD_MONEY, staff_may_look=True)
def notices(request: SignedInRequest) -> HttpResponseBase:
    only_overdue = "overdue" in request.GET
    if request.method == "POST":
        previewed = request.POST.get("previewed", "")
        try:
            emailed, mailing = send_notices(request.user, previewed, only_overdue=only_overdue)
        except Refused as refusal:
            messages.info(request, str(refusal))
        else:
            if emailed:
                messages.success(request, f"Sending {counted(emailed, 'notice')} by email.")
            if mailing:
                return redirect(mailing)
        return redirect(request.get_full_path())

    plan = plan_notices(only_overdue)
    ways, sent = Counter(planned.way for planned in plan), [p for p in plan if p.is_sent]
    superseded = Filing.objects.filter(superseded_rates=True, balance__gt=0)
    rounds = Notice.objects.values("sent_on", "mailing").order_by("-sent_on", "mailing")
    context = {
        "title": "Notices of unpaid fees",
        "only_overdue": only_overdue,
        "emails": ways[Way.EMAIL],
        "letters": ways[Way.LETTER],
        "left_out": len(plan) - len(sent),
        "to_send": len(sent),
        "owed": total(planned.debtor.owed for planned in sent),
        "previewed": fingerprint(plan),
        "has_mail_server": settings.HAS_MAIL_SERVER,
        "held": held_items(Item.objects.all()),
        "superseded": superseded.values("year").annotate(count=Count("pk")).order_by("year"),
        "rounds": rounds.annotate(count=Count("pk"), owed=Sum("amount"))[:ROUNDS_SHOWN],
        "table": NoticesTable(plan),
    }
    return render_tables(request, "billing/notices.html", context)
