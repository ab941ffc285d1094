"""Bank files to look at and to try."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils import timezone

from aer.core.decimals import total
from aer.sheets import Sheet
from billing.debts import debtors
from forms_reports.models import Filing

HEADINGS = ("Date received", "Check number", "Payer", "Reference", "Facility ID", "Amount")


def bank_sheet(day: date, checks: Sequence[Sequence[Any]]) -> Sheet:
    rows = [(day, *check) for check in checks]
    return Sheet(
        "Checks", HEADINGS, [*rows, ("Total", "", "", "", "", total(c[-1] for c in checks))]
    )


def example_file() -> Sheet:
    """Its reference and its ID are no real report's or facility's."""
    check = ("1001", "Example Dairy", "AER-00000-A", "EXAMPLE", Decimal("100.00"))
    return bank_sheet(timezone.localdate(), [check])


def demo_file() -> Sheet:
    """Checks for some of what is owed now, naming their bills in each of the ways that farms do."""
    checks: list[Sequence[Any]] = []
    owing = [debtor for debtor in debtors(Filing.objects.all()) if debtor.unpaid]
    for turn, debtor in enumerate(owing[::2]):
        facility, references = debtor.facility, " ".join(d.reference for d in debtor.unpaid)
        ways = (
            (facility.name, references, facility.district_id, debtor.owed),
            (facility.name, "", facility.district_id, debtor.owed),
            (facility.name, references, "", debtor.owed),
            (facility.name, "Air fees", "", debtor.owed),
            (facility.name, references, "", debtor.owed + 50),
        )
        checks.append((str(5000 + facility.pk), *ways[turn % len(ways)]))
    if len(others := owing[1::2]) > 1:
        debts = [debtor.unpaid[0] for debtor in others[:2]]
        references = " and ".join(debt.reference for debt in debts)
        checks.append(
            ("7001", "Example Farm Services", references, "", total(d.balance for d in debts))
        )
    checks.append(("7002", "Example Hay Company", "", "", Decimal("125.00")))
    return bank_sheet(timezone.localdate(), checks)
