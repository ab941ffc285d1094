from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.urls import reverse

from aer.core.decimals import dollars, round_to
from aer.tables import BaseTable, DayColumn, NumberColumn
from billing.debts import AHEAD, Debtor, age_headings
from billing.deposits.allocations import Allocation, Part
from billing.models import Deposit, Match, Stage
from billing.notices import Planned, Way
from facilities.models import Facility
from forms_reports.core.wording import joined
from forms_reports.filing.balances import paid_ahead
from forms_reports.filing.references import reference_of
from forms_reports.models import Payment


def money(heading: str, **options: Any) -> NumberColumn:
    return NumberColumn(heading, places=2, prefix="$", **options)


def _statement_of(record: dict[str, Any]) -> str:
    return reverse("billing:statement", args=[record["key"]])


def _named(facility: Facility) -> dict[str, Any]:
    name = f"{facility.name} (former owner)" if facility.sold_on else facility.name
    return {"key": facility.pk, "facility": name, "id": facility.district_id}


class AgingTable(BaseTable):
    title = "Aging by facility"
    facility = tables.Column("Facility", linkify=_statement_of)
    id = tables.Column("ID")

    class Meta:
        empty_text = "No facility owes anything, and none is in credit."

    def __init__(self, debtors: Sequence[Debtor]) -> None:
        rows = [
            {**_named(each.facility), "total": each.balance}
            | {age: amount for age, amount in each.by_age().items() if amount}
            for each in debtors
        ]
        headings = [*age_headings(debtors), ("total", "Balance")]
        columns = [(name, money(heading)) for name, heading in headings]
        super().__init__(rows, extra_columns=columns, order_by="-total")

    def render_total(self, record: dict[str, Any]) -> str:
        """It stays negative in an export, which adds up to the dashboard's total."""
        is_ahead = record["total"] == record.get(AHEAD)
        return paid_ahead(-record["total"]) if is_ahead else dollars(record["total"])

    def value_total(self, value: Decimal) -> Decimal:
        return round_to(value, 2)


class NoticesTable(BaseTable):
    title = "Facilities with unpaid fees"
    facility = tables.Column("Facility", linkify=_statement_of)
    id = tables.Column("ID")
    years = tables.Column("Years")
    owed = money("Unpaid")
    way = tables.Column("Notice")
    to = tables.Column("To")

    class Meta:
        empty_text = "No facility has unpaid fees."

    def __init__(self, plan: Iterable[Planned]) -> None:
        super().__init__(
            [
                _named(each.debtor.facility)
                | {
                    "years": joined(debt.year for debt in each.debtor.unpaid),
                    "owed": each.debtor.owed,
                    "way": each.way.value,
                    "to": joined(each.emails) if each.way is Way.EMAIL else "",
                }
                for each in plan
            ]
        )


class DepositsTable(BaseTable):
    title = "Bank files"
    id = tables.Column("Deposit")
    name = tables.Column("File", linkify=True, attrs={"td": {"class": "typed"}})
    first_day = DayColumn("Received from")
    count = NumberColumn("Rows")
    total = money("Total")
    stage = tables.Column("Status")

    class Meta:
        empty_text = "No bank file has been uploaded yet."


class DaysTable(BaseTable):
    title = "Deposits by day"
    day = DayColumn(
        "Day",
        linkify=lambda record: reverse(
            "billing:days", query=dict.fromkeys(("since", "until"), record["day"])
        ),
    )
    count = NumberColumn("Checks")
    deposited = money("Deposited")
    returned = money("Returned")
    total = money("Net")
    in_ledger = money("In the ledger")
    held = money("Held")
    set_aside = money("Set aside")
    keyed = money("Keyed in, in no file")

    class Meta:
        empty_text = "No money came on these days."


def item_row(found: Allocation) -> dict[str, Any]:
    item = found.item
    is_recorded = item.deposit.stage == Stage.RECORDED and item.match != Match.REPEAT
    return {
        "item": item,
        "deposit": item.deposit_id,
        "row": item.row,
        "day": item.received_on,
        "check": item.check_number,
        "payer": item.payer,
        "reference": item.reference,
        "id": item.district_id,
        "amount": item.amount,
        "held": found.held if is_recorded and found.held else None,
        "outcome": outcome_of(found) if is_recorded else _foreseen(found),
    }


def outcome_of(found: Allocation) -> str:
    lines = [f"{part_text(part)}." for part in found.parts]
    if found.cancelled:
        lines.append(f"The bank took back {dollars(found.cancelled)} while it was held.")
    if found.held:
        lines.append(f"{dollars(found.held)} is held." if lines else f"Held. {found.item.note}")
    return " ".join(lines).strip()


def part_text(part: Part) -> str:
    placement, payment = part.placement, part.payment
    what = placement.get_kind_display()
    if not payment:
        return f"{what} {placement.cancels}" if placement.cancels else f"{what}: {placement.reason}"
    report = payment.report
    text = f"{what} {report.facility.name}, {report.year_id} ({dollars(payment.amount)})"
    if placement.amount > 0 and part.is_reversed:
        return f"{text}, then reversed: {payment.reversal.reason.rstrip('.')}"
    return text


def _foreseen(found: Allocation) -> str:
    item = found.item
    if item.deposit.stage == Stage.UNDONE:
        return "Undone."
    return f"{'To be held' if item.match == Match.HELD else item.get_match_display()}. {item.note}"


def _page_of(record: dict[str, Any]) -> str | None:
    item = record["item"]
    return item.get_absolute_url() if item.deposit.stage == Stage.RECORDED else None


class ItemsTable(BaseTable):
    title = "Checks"
    deposit = tables.Column(
        "Deposit", linkify=lambda value: Deposit(pk=value).get_absolute_url() if value else None
    )
    row = tables.Column("Row")
    day = DayColumn("Received", attrs={"td": {"class": "text-nowrap"}})
    check = tables.Column("Check", empty_values=(), linkify=_page_of)
    amount = money("Amount")
    held = money("Held", visible=False)
    payer = tables.Column("Payer", attrs={"td": {"class": "words"}})
    reference = tables.Column("Reference", attrs={"td": {"class": "words"}})
    id = tables.Column("ID", visible=False)
    outcome = tables.Column("Outcome", attrs={"td": {"class": "outcome"}})

    def __init__(self, found: Iterable[Allocation], title: str = title, **options: Any) -> None:
        self.title = title
        super().__init__(list(map(item_row, found)), **options)

    def render_check(self, value: str) -> str:
        return value or "No number"

    def value_check(self, value: str) -> str:
        return value


class PaymentsTable(BaseTable):
    title = "Ledger entries"
    received_on = DayColumn("Received")
    check_number = tables.Column("Check")
    facility = tables.Column(
        "Facility",
        accessor="report__facility__name",
        linkify=lambda record: reverse("filing:account", args=[record.report_id]),
    )
    year = tables.Column("Year", accessor="report__year_id")
    reference = tables.Column("Reference", accessor="report", orderable=False)
    amount = money("Amount")
    kind = tables.Column("Entry")

    def render_reference(self, record: Payment) -> str:
        return reference_of(record.report)

    def render_kind(self, record: Payment, value: str) -> str:
        if hasattr(record, "moved_to"):
            return f"{value}, moved"
        return f"{value}, reversed" if hasattr(record, "reversal") else value


def day_rows(found: Sequence[Allocation], keyed: Iterable[Payment]) -> list[dict[str, Any]]:
    days = sorted(
        {f.item.received_on for f in found} | {p.received_on for p in keyed}, reverse=True
    )
    names = ("deposited", "returned", "total", "in_ledger", "held", "set_aside", "keyed")
    rows: dict[Any, dict[str, Any]] = {
        day: {"day": day, "count": 0, **dict.fromkeys(names, Decimal(0))} for day in days
    }
    for each in found:
        row, amount = rows[each.item.received_on], each.item.amount
        row["count"] += amount > 0
        row["deposited" if amount > 0 else "returned"] += amount
        row["total"] += amount
        for name in ("in_ledger", "held", "set_aside"):
            row[name] += getattr(each, name)
    for payment in keyed:
        rows[payment.received_on]["keyed"] += payment.amount
    return list(rows.values())
