"""Finding money: what is held, what came on which day, and one check."""

from datetime import date, timedelta

from django.db.models import Max
from django.http import HttpResponseBase
from django.utils import timezone
from django.views.decorators.http import require_safe

from aer.core.decimals import total
from aer.tables import render_tables
from billing.deposits.allocations import allocations_of, held_items, in_no_deposit
from billing.forms import DaysForm, SearchForm
from billing.models import Item
from billing.search import items_found, payments_found, reports_named
from billing.tables import DaysTable, ItemsTable, PaymentsTable, day_rows
from facilities.access import SignedInRequest, staff_only

USUAL_SPAN = timedelta(days=30)
MOST_FOUND = 500


@staff_only
@require_safe
def held(request: SignedInRequest) -> HttpResponseBase:
    found = held_items(Item.objects.all())
    table = ItemsTable(found, "Held checks", empty_text="Nothing is held.")
    table.columns.show("held")
    context = {"title": "Held checks", "total": total(row.held for row in found), "table": table}
    return render_tables(request, "billing/held.html", context)


@staff_only
@require_safe
def days(request: SignedInRequest) -> HttpResponseBase:
    if "since" in request.GET or "until" in request.GET:
        form = DaysForm(request.GET)
    else:
        last = Item.objects.banked().aggregate(day=Max("received_on"))["day"]
        today = timezone.localdate()
        form = DaysForm({"since": (last or today) - USUAL_SPAN, "until": today})
    span = (date.max, date.min)
    if form.is_valid():
        span = (form.cleaned_data["since"] or date.min, form.cleaned_data["until"] or date.max)
    items = Item.objects.banked().filter(received_on__range=span).order_by("received_on", "pk")
    found = list(allocations_of(items))
    keyed = in_no_deposit().filter(reversal=None, received_on__range=span)
    keyed = keyed.select_related("report__facility", "reversal", "moved_to")
    entries = PaymentsTable(keyed, prefix="keyed-", empty_text="None on these days.")
    entries.title = "Keyed in, and in no bank file"
    context = {
        "title": "Deposits by day",
        "search": form,
        "days": DaysTable(day_rows(found, list(keyed))),
        "checks": ItemsTable(found, prefix="checks-", empty_text="None on these days."),
        "keyed": entries,
    }
    return render_tables(request, "billing/days.html", context)


@staff_only
@require_safe
def search(request: SignedInRequest) -> HttpResponseBase:
    form = SearchForm(request.GET)
    context: dict[str, object] = {"title": "Find a payment", "search": form}
    if text := form.text:
        items, nothing = items_found(text), "None matches."
        context |= {
            "reports": reports_named(text),
            "payments": PaymentsTable(payments_found(text), empty_text=nothing),
            "checks": ItemsTable(
                allocations_of(items[:MOST_FOUND]), prefix="checks-", empty_text=nothing
            ),
            "most": MOST_FOUND if items.count() > MOST_FOUND else None,
        }
    return render_tables(request, "billing/search.html", context)
