"""Whatever is done to two farms' bills, in whatever order, everything goes on agreeing.

AER_HISTORIES sets how many histories are tried.
"""

import os
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from aer.core.errors import Refused
from district.exports.workbook import year_sheets
from district.integrity import all_faults
from district.review.season import Season
from emissions.models import ReportingYear
from facilities.models import Role
from forms_reports.core.lines import fee_lines
from forms_reports.filing import amending, corrections, ledger, relief, review
from forms_reports.filing.account import account_lines
from forms_reports.filing.audits import issue_assessment
from forms_reports.filing.balances import Balance
from forms_reports.filing.bills import Basis, as_assessed
from forms_reports.filing.reopening import reopen_report
from forms_reports.filing.reversals import reverse_adjustment
from forms_reports.models import Adjustment, CopyOfRecord, Filing, Payment
from tests.support.filing import (
    change_2025,
    filing_of,
    fresh,
    pacific,
    publish_ammonia_rate,
    set_throughput,
    sign,
    store_ammonia_report,
)
from tests.support.people import make_facility, make_user

DUE = date(2026, 5, 1)
POUNDS = st.sampled_from([1000, 2000, 1100, 600, 3333])
DOLLARS = st.sampled_from(["1000", "40.25", "600", "2500"]).map(Decimal)
DAYS = st.sampled_from([3, 45, 0, 400])
RATES = st.sampled_from(["1", "10", "0.07"])
FARM = st.sampled_from([0, 0, 0, 1])


class Bills(RuleBasedStateMachine):
    def __init__(self, staff, farms):
        super().__init__()
        self.savepoint = transaction.savepoint()
        self.staff, self.farms = staff, farms
        self.now, self.records = pacific(2026, 4, 28, 12), {}

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    @property
    def year(self):
        return ReportingYear.objects.get(key="2025")

    def at(self, days=0):
        self.now += timedelta(days=days, minutes=1)
        return self.now

    def bills(self):
        return {f.pk: (f.balance, f.late, f.status) for f in Filing.objects.all()}

    def relieve(self, step):
        before = self.bills()
        with suppress(Refused):
            step()
        assert all(after[0] <= before[pk][0] for pk, after in self.bills().items())

    def slip(self, mistake, correction):
        before = self.bills()
        try:
            made = mistake()
        except Refused:
            return
        correction(made)
        assert self.bills() == before

    def take_back(self, adjustment):
        reverse_adjustment(adjustment, self.staff, "A slip", at=self.at())

    def audit(self, farm, pounds):
        report, _ = self.farms[farm]
        if not (filing := Filing.objects.filter(report=report).first()):
            raise Refused
        (source,) = (data := filing.statement.report).sources
        source = source.but(processes=(source.processes[0].but(throughput=Decimal(pounds)),))
        return issue_assessment(
            report, self.staff, data.but(sources=(source,)), "Audit", at=self.at()
        )

    def adjust(self, kind, farm, amount, days):
        report, _ = self.farms[farm]
        staff, at = self.staff, self.at()
        if kind == "extend":
            due = DUE + timedelta(days)
            return relief.grant_extension(report.facility, self.year, staff, due, "Why", at=at)
        if kind == "reopen":
            return reopen_report(report, staff, "Why", at=at)
        if kind == "write off":
            return relief.write_off_balance(report, staff, amount, "Why", at=at)
        return relief.waive_surcharge(report, staff, amount if days else None, "Why", at=at)

    @initialize(rate=st.sampled_from(["1", "1", None]), days=DAYS)
    def begin(self, rate, days):
        if rate:
            publish_ammonia_rate(rate, self.staff)
        sign(*self.farms[0], self.at(days + 1))

    @rule(farm=FARM, pounds=st.none() | POUNDS, days=DAYS, accepted=st.booleans())
    def sign_or_amend(self, farm, pounds, days, accepted):
        report, signer = self.farms[farm]
        before, is_amendment = self.bills(), not fresh(report).is_editable
        if is_amendment:
            amending.start_amendment(report, signer, "Recounted")
        if pounds:
            set_throughput(fresh(report), signer, pounds)
        signed = sign(report, signer, self.at(days))
        if is_amendment and not pounds:
            assert self.bills()[report.pk][:2] == before[report.pk][:2]
        if accepted:
            review.accept_report(report, self.staff, signed.version, at=self.at())

    @rule(farm=FARM)
    def send_back(self, farm):
        with suppress(Refused, Filing.DoesNotExist):
            report, _ = self.farms[farm]
            review.return_report(report, self.staff, filing_of(report).version, "Recount")

    @rule(farm=FARM, pounds=POUNDS)
    def amend_and_discard(self, farm, pounds):
        report, signer = self.farms[farm]

        def change_and_discard(_):
            set_throughput(fresh(report), signer, pounds)
            amending.discard_amendment(report, signer)

        self.slip(lambda: amending.start_amendment(report, signer, "Why"), change_and_discard)

    @rule(
        farm=FARM,
        amount=DOLLARS,
        ago=DAYS,
        kind=st.sampled_from(["payment", "toxics"]),
        then=st.sampled_from(["keep", "keep", "reverse", "move"]),
    )
    def pay(self, farm, amount, ago, kind, then):
        (report, _), (other, _) = self.farms[farm], self.farms[1 - farm]

        def record():
            received_on = self.now.date() - timedelta(ago)
            return ledger.record_payment(
                report, self.staff, amount, kind=kind, received_on=received_on, at=self.at()
            )

        def reverse(payment):
            if then == "move":
                with suppress(Refused):
                    payment = ledger.move_payment(payment, other, self.staff, "Why", at=self.at())
            ledger.reverse_payment(payment, self.staff, "A slip", at=self.at())

        self.relieve(record) if then == "keep" else self.slip(record, reverse)

    @rule(farm=FARM)
    def refund(self, farm):
        report, _ = self.farms[farm]
        if credit := ledger.balance(report).credit:
            ledger.record_payment(report, self.staff, credit, kind="refund", at=self.at())

    @precondition(lambda self: Payment.objects.unreversed().exists())
    @rule()
    def bounce(self):
        ledger.reverse_payment(Payment.objects.unreversed()[0], self.staff, "Bounced", at=self.at())

    @rule(
        kind=st.sampled_from(["waive", "extend", "write off", "reopen"]),
        farm=FARM,
        amount=DOLLARS,
        days=DAYS,
        by_mistake=st.booleans(),
    )
    def put_right(self, kind, farm, amount, days, by_mistake):
        def adjust():
            return self.adjust(kind, farm, amount, days)

        self.slip(adjust, self.take_back) if by_mistake else self.relieve(adjust)

    @rule(farm=FARM, pounds=POUNDS, by_mistake=st.booleans())
    def assess(self, farm, pounds, by_mistake):
        with suppress(Refused):
            if by_mistake:
                self.slip(lambda: self.audit(farm, pounds), self.take_back)
            else:
                self.audit(farm, pounds)

    @precondition(lambda self: Adjustment.objects.unreversed().exists())
    @rule()
    def reverse_the_oldest_adjustment(self):
        with suppress(Refused):
            self.take_back(Adjustment.objects.unreversed()[0])

    @rule(rate=RATES, corrected=st.booleans())
    def publish(self, rate, corrected):
        publish_ammonia_rate(rate, self.staff)
        if corrected:
            corrections.correct_rates(self.year, self.staff, "Why", at=self.at())

    @precondition(lambda self: self.year.schedules.exists())
    @rule(rate=RATES)
    def publish_a_wrong_rate_and_correct_it(self, rate):
        right = self.year.schedules.first().data.toxic_rate("NH3").rate
        self.publish(right, corrected=True)
        self.slip(lambda: self.publish(rate, True), lambda _: self.publish(right, True))

    @rule(days=DAYS, by_mistake=st.booleans())
    def move_the_due_date(self, days, by_mistake):
        due = self.year.due
        if by_mistake:
            self.slip(
                lambda: change_2025(self.staff, due=date(2062, 5, 1)),
                lambda _: change_2025(self.staff, due=due),
            )
        else:
            self.relieve(lambda: change_2025(self.staff, due=due + timedelta(days)))

    @invariant()
    def what_was_signed_never_moves(self):
        records = {record.pk: record.content for record in CopyOfRecord.objects.all()}
        assert self.records.items() <= records.items()
        self.records = records

    @invariant()
    def everything_agrees(self):
        reports = next(year_sheets(self.year))
        workbook = [row[reports.header.index("Balance, $")] for row in reports.rows]
        filings = list(Filing.objects.order_by("name"))
        assert workbook == [filing.balance for filing in filings]
        assert Season(self.year).whole.balance == sum(workbook)
        for filing in filings:
            assert {
                account_lines(filing.report)[-1].balance,
                fee_lines(as_assessed(filing))[8].amount,
                Balance.of(filing).amount,  # The slip's.
                Basis.of(filing).statement.bill.amount_due,
            } == {filing.balance}
            assert filing.surcharge >= 0
            assert not filing.written_off or filing.balance >= 0


def test_any_order_of_events(administrator):
    facilities = [make_facility(f"Farm {number}", f"{number}") for number in range(2)]
    farms = [(store_ammonia_report(f), make_user(f"s{f.pk}", f, Role.SIGNER)) for f in facilities]

    class Verified(Bills):
        def teardown(self):
            faults = list(all_faults())
            super().teardown()
            assert faults == []

    examples = int(os.environ.get("AER_HISTORIES", 10))
    run_state_machine_as_test(
        lambda: Verified(administrator, farms),
        settings=settings(
            max_examples=examples,
            stateful_step_count=20,
            phases=[Phase.generate],  # Shrinking takes many minutes.
            suppress_health_check=list(HealthCheck),
        ),
    )
