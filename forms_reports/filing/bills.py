"""A signed report's stored figures, ledger and dates, gathered for `settle`. Nothing is saved."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

from django.db.models import QuerySet
from django.utils.timezone import localtime

from emissions.core.editions import Year
from emissions.models import Report
from facilities.models import Facility
from forms_reports.core.earlier_rule import earlier_surcharges_on
from forms_reports.core.fees import Fees, price
from forms_reports.core.history import History, ReportedFee
from forms_reports.core.ledger import Ledger, Paid, Relief
from forms_reports.core.pounds import Pounds
from forms_reports.core.schedules import Schedule
from forms_reports.core.statement import Statement, settled_statement
from forms_reports.core.surcharges import surcharges_on
from forms_reports.filing.positions import with_present_ids
from forms_reports.filing.tallies import figures_of
from forms_reports.filing.write_offs import write_off_of
from forms_reports.models import Adjustment, AdjustmentKind, Filing, Payment, VersionKind
from forms_reports.models.adjustments import AdjustmentQuerySet

LEDGER_KINDS = (AdjustmentKind.EXTENSION, AdjustmentKind.WAIVER, AdjustmentKind.WRITE_OFF)
READ_AT_ONCE = 200


@dataclass(frozen=True)
class Basis:
    """All that a bill rests on. Change one part, and `statement` gives the bill that follows.

    `year` is the district's as it stands now, with no extension.
    """

    pounds: Pounds
    fees: Fees
    history: History
    ledger: Ledger
    year: Year
    earlier_rule: bool = False

    @classmethod
    def of(cls, filing: Filing, ledger: Ledger | None = None) -> Self:
        stored, report = filing.statement, filing.report
        basis = cls(
            stored.stored_pounds,
            stored.stored_fees,
            stored.bill.history or _history_from_records(report, stored),
            ledger or ledger_of(report),
            report.year.data,
            filing.earlier_rule,
        )
        if basis.earlier_rule and not stored.bill.history:
            # A bill that both rules agree on has no need of the earlier one.
            unmoved = min(stored.year, basis.year, key=lambda year: year.deadline)
            present = replace(basis, earlier_rule=False, year=unmoved).statement
            return replace(basis, earlier_rule=figures_of(present) != figures_of(stored))
        return basis

    @property
    def due(self) -> Year:
        """The later of the date at the first signing and the date now, with any extension."""
        kept = [self.history.kept_year] if self.earlier_rule and self.history.kept_year else []
        return self.ledger.year_due([self.history.year, *kept, self.year])

    @property
    def statement(self) -> Statement:
        rule = earlier_surcharges_on if self.earlier_rule else surcharges_on
        return settled_statement(self.pounds, self.fees, self.history, self.ledger, self.due, rule)

    def at_rates(self, schedule: Schedule) -> Self:
        """The stored pounds of every version, priced again."""
        if schedule == self.fees.schedule:
            return self
        fees = price(self.pounds.billable, schedule)
        return replace(self, fees=fees, history=self.history.repriced(schedule))

    def with_figures_of(self, statement: Statement) -> Self:
        """Its pounds in place of these, at the rates that the report has now."""
        fees = _fees_under(statement, self.fees.schedule)
        return replace(self, pounds=statement.stored_pounds, fees=fees)


def bases_of(filings: QuerySet[Filing]) -> Iterator[tuple[Filing, Basis]]:
    """For looking over many bills, a batch at a time."""
    keys = list(filings.values_list("pk", flat=True))
    related = ("report__year", "facility", "submission__record", "assessment")
    merged = Facility.objects.filter(merged_into__isnull=False)
    survivors = set(merged.values_list("merged_into", flat=True))
    for start in range(0, len(keys), READ_AT_ONCE):
        batch = keys[start : start + READ_AT_ONCE]
        found = Filing.objects.select_related(*related).filter(pk__in=batch).order_by("pk")
        payments, adjustments = defaultdict(list), defaultdict(list)
        for payment in Payment.objects.unreversed().filter(report__in=batch):
            payments[payment.report_id].append(payment)
        for each in _ledger_adjustments().filter(facility__reports__in=batch).distinct():
            adjustments[each.facility_id, each.year_id].append(each)
        for filing in found:
            own = adjustments[filing.facility_id, filing.year_id]
            if filing.facility.survivor_id in survivors:
                own = list(_ledger_adjustments().on(filing.report))
            yield filing, Basis.of(filing, _ledger(payments[filing.pk], own))


def ledger_of(report: Report, payments: Sequence[Payment] | None = None) -> Ledger:
    """`payments` saves a query if the report's unreversed ones are at hand."""
    return _ledger(
        report.payments.unreversed() if payments is None else payments,
        list(_ledger_adjustments().on(report)),
    )


def as_assessed(filing: Filing) -> Statement:
    """The bill in force for its pages and its slip, with today's IDs and today's dates.

    A date that moved no amount made no assessment, so the stored bill may name an older one.
    """
    stored, now = filing.statement, Basis.of(filing).statement
    is_same = (now.bill.amount_due, now.bill.surcharge) == (
        stored.bill.amount_due,
        stored.bill.surcharge,
    )
    return with_present_ids(now if is_same else stored, filing.report.facility)


def due_for(filing: Filing) -> Year:
    """The year with the due date that holds for this farm now."""
    return Basis.of(filing).due


def _ledger_adjustments() -> AdjustmentQuerySet:
    return Adjustment.objects.unreversed().filter(kind__in=LEDGER_KINDS)


def _ledger(payments: Iterable[Payment], adjustments: Sequence[Adjustment]) -> Ledger:
    return Ledger(
        tuple(
            Paid(p.amount, p.received_on, p.first_recorded_at or p.recorded_at, p.kind)
            for p in payments
        ),
        tuple(Relief(a.amount, a.versions) for a in adjustments if a.kind == AdjustmentKind.WAIVER),
        tuple(write_off_of(a) for a in adjustments if a.kind == AdjustmentKind.WRITE_OFF),
        max((each.due for each in adjustments if each.due), default=None),
    )


def _history_from_records(report: Report, stored: Statement) -> History:
    """Format 1 did not store it."""
    submissions = list(report.submissions.with_records())
    history = History(submissions[0].statement.year, kept_year=stored.year)
    for submission in submissions:
        as_signed = submission.statement
        version = ReportedFee.of(
            localtime(submission.signed_at), as_signed.stored_pounds.billable, as_signed.stored_fees
        )
        fees = stored.stored_fees if submission is submissions[-1] else None
        version = replace(version, lines=(fees or _fees_under(as_signed, stored.schedule)).lines)
        is_correction = submission.kind == VersionKind.CORRECTION
        history = history.corrected_by(version) if is_correction else history.followed_by(version)
    return history


def _fees_under(statement: Statement, schedule: Schedule) -> Fees:
    if statement.schedule == schedule:
        return statement.stored_fees
    return price(statement.stored_pounds.billable, schedule)
