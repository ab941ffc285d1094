from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from aer.sheets import csv_lines
from billing.deposits.importing import MOST_AT_ONCE, record_deposit
from billing.deposits.samples import bank_sheet
from billing.models import Deposit, Placement, Stage
from facilities.models import LogEntry
from faults.farms import administrator_at, signed_reports
from faults.stalls import age_the_dead_job, stalled_at
from faults.visitor import NoAnswer
from forms_reports.filing.references import reference_of
from forms_reports.models import Filing, Payment
from tests.support.servers import wait_for

AMOUNT = Decimal("25.00")


class BankImport:
    """The preview of a file that has one check for each of so many signed reports."""

    def __init__(self, site, checks):
        self.reports, self.visitor = signed_reports(checks, "2024"), administrator_at(site)
        rows = [(str(r.pk), r.facility.name, reference_of(r), "", AMOUNT) for r in self.reports]
        content = "".join(csv_lines(bank_sheet(timezone.localdate(), rows))).encode()
        page = self.visitor.get(reverse("billing:deposits"))
        sent = self.visitor.send(page, "file", file=SimpleUploadedFile("checks.csv", content))
        self.preview, self.deposit = self.visitor.get(sent.location), Deposit.objects.latest("pk")

    def record(self):
        self.visitor.send(self.preview, "Record")

    def assert_paid(self, times):
        paid = Filing.objects.filter(report__in=self.reports).values_list("paid", flat=True)
        assert set(paid) == {AMOUNT * times}
        assert Payment.objects.filter(report__in=self.reports).count() == len(paid) * times
        assert Placement.objects.filter(item__deposit=self.deposit).count() == len(paid) * times
        logged = LogEntry.objects.filter(text__startswith=f"Recorded {self.deposit} ")
        assert logged.count() == times

    def assert_finishes(self):
        recorded = Deposit.objects.filter(pk=self.deposit.pk, stage=Stage.RECORDED)
        wait_for(recorded.exists, "the checks to be recorded")
        self.record()  # As when the answer was lost, and the form is sent again.
        self.assert_paid(1)


@pytest.mark.parametrize("role", ["server", "worker"])
def test_a_long_bank_file_killed_while_saving_is_absent_and_then_finishes(site, role):
    bank = BankImport(site, MOST_AT_ONCE + 1)
    with stalled_at(Placement) as reached:  # Written after the payments and balances.
        bank.record()
        reached()
        site.kill(site.process(role))
    bank.assert_paid(0)
    site.verify()

    if role == "server":
        age_the_dead_job(record_deposit)
    site.recover()
    bank.assert_finishes()
    site.verify()


def test_a_short_bank_file_killed_while_saving_is_absent_and_can_be_sent_again(site, meanwhile):
    bank = BankImport(site, 3)
    with stalled_at(Placement) as reached:
        recording = meanwhile(bank.record)
        reached()
        site.kill(site.process("server"))
    with pytest.raises(NoAnswer):
        recording.result()
    bank.assert_paid(0)
    site.verify()

    site.recover()
    bank.record()
    bank.assert_finishes()
    site.verify()
