"""Who owes what, and since when. It adds up the same balances as the dashboard's tallies."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import QuerySet
from django.utils import timezone

from aer.core.decimals import ZERO, total
from billing.due_dates import due_dates_of
from emissions.models import Report
from facilities.models import Facility
from facilities.models.facility import survivor_key
from forms_reports.filing.references import reference_of
from forms_reports.models import Filing

# Each age's name, its heading, and the most days past the due date that it takes.
AGES = (
    ("not_due", "Not yet due", 0),
    ("days_30", "1 to 30 days", 30),
    ("days_60", "31 to 60 days", 60),
    ("days_90", "61 to 90 days", 90),
    ("older", "Over 90 days", date.max.toordinal()),
)
CREDITS, AHEAD = "credits", "ahead"


@dataclass(frozen=True)
class Debt:
    """One report's balance. It is negative for a credit, or for money that waits for a rate."""

    report: int
    year: str
    days_overdue: int
    balance: Decimal
    complete: bool
    illustrative: bool

    @property
    def reference(self) -> str:
        return reference_of(Report(pk=self.report))

    @property
    def due(self) -> date:
        return timezone.localdate() - timedelta(days=self.days_overdue)

    @property
    def age(self) -> str:
        if self.balance < 0:
            return CREDITS if self.complete else AHEAD
        return AGES[bisect_left(AGES, self.days_overdue, key=lambda age: age[2])][0]


@dataclass
class Debtor:
    facility: Facility
    debts: list[Debt] = field(default_factory=list)

    @property
    def unpaid(self) -> list[Debt]:
        return [debt for debt in self.debts if debt.balance > 0]

    @property
    def owed(self) -> Decimal:
        return total(debt.balance for debt in self.unpaid)

    @property
    def balance(self) -> Decimal:
        return total(debt.balance for debt in self.debts)

    def by_age(self) -> dict[str, Decimal]:
        sums = dict.fromkeys([*(name for name, *_ in AGES), CREDITS, AHEAD], ZERO)
        for debt in self.debts:
            sums[debt.age] += debt.balance
        return sums


def age_headings(found: Sequence[Debtor]) -> list[tuple[str, str]]:
    is_any_ahead = any(debt.age == AHEAD for debtor in found for debt in debtor.debts)
    ahead = [(AHEAD, "Paid ahead of a rate")] if is_any_ahead else []
    return [*(age[:2] for age in AGES), (CREDITS, "Credits"), *ahead]


def debtors(filings: QuerySet[Filing]) -> list[Debtor]:
    """By name. A merged duplicate's debts are its survivor's; a seller's stay the seller's."""
    unsettled = filings.exclude(balance=0).annotate(debtor=survivor_key())
    facilities = Facility.objects.filter(pk__in=unsettled.values("debtor"))
    found = {facility.pk: Debtor(facility) for facility in facilities}
    dues, today = due_dates_of(filings.filter(balance__gt=0)), timezone.localdate()
    rows = unsettled.order_by("year__starts").values_list(
        "debtor", "pk", "year", "year__due", "balance", "complete", "illustrative"
    )
    for debtor, report, year, due, balance, complete, illustrative in rows:
        due = dues.get(report, due)  # A credit has no age.
        if debtor in found:  # Otherwise it was signed between the two queries.
            debt = Debt(report, year, (today - due).days, balance, complete, illustrative)
            found[debtor].debts.append(debt)
    return [debtor for debtor in found.values() if debtor.debts]
