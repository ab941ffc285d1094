"""A facility's account across years. Each line is its report's own balance."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.utils import timezone

from aer.core.decimals import total
from emissions.models import Report
from facilities.models import Facility
from forms_reports.filing.balances import Balance
from forms_reports.filing.bills import bases_of
from forms_reports.filing.references import reference_of
from forms_reports.models import Filing, Payment


@dataclass(frozen=True)
class YearLine:
    """A report that is not signed has no `due`, and is listed only if money was paid ahead."""

    report: Report
    balance: Balance
    due: date | None

    @property
    def reference(self) -> str:
        return reference_of(self.report)

    @property
    def is_overdue(self) -> bool:
        return bool(self.balance.owed and self.due and self.due < timezone.localdate())


class AccountStatement:
    def __init__(self, facility: Facility) -> None:
        self.facility, self.today = facility, timezone.localdate()
        reports = Report.objects.of(facility).order_by("year__starts")
        payments = Payment.objects.filter(report__in=reports, moved_to=None)
        self.payments = list(payments.select_related("report", "reversal"))
        billed = {f.pk: (f, basis) for f, basis in bases_of(Filing.objects.filter(pk__in=reports))}
        unreversed = [payment for payment in self.payments if not hasattr(payment, "reversal")]
        self.lines: list[YearLine] = []
        for report in reports:
            if report.pk in billed:
                filing, basis = billed[report.pk]
                self.lines.append(YearLine(report, Balance.of(filing), basis.due.due))
            elif paid := total(each.amount for each in unreversed if each.report_id == report.pk):
                self.lines.append(YearLine(report, Balance(paid), None))

    @property
    def unpaid(self) -> list[YearLine]:
        return [line for line in self.lines if line.balance.owed]

    @property
    def owed(self) -> Decimal:
        """A credit stays on its own year until staff move or refund it."""
        return total(line.balance.owed for line in self.lines)

    @property
    def credit(self) -> Decimal:
        return total(line.balance.credit for line in self.lines if line.balance.billed)

    @property
    def is_complete(self) -> bool:
        return all(line.balance.complete for line in self.lines)

    @property
    def is_illustrative(self) -> bool:
        return any(line.balance.illustrative for line in self.lines)
