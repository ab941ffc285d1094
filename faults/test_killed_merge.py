"""A web process makes a merge. The worker's part is to tell the farm."""

from decimal import Decimal

import pytest
from django.urls import reverse

from emissions.models import Report
from facilities.mail import deliver
from facilities.models import Facility, Membership, RegisterChange, StaffRole
from faults.farms import Farm, administrator_at, new_user
from faults.stalls import age_the_dead_job, stalled_at
from faults.visitor import NoAnswer
from forms_reports.filing.ledger import balance, record_payment
from tests.support.servers import wait_for

PAID = Decimal(100)


class Merge:
    """Two entries have signed for one year, and the duplicate has paid something."""

    def __init__(self, site):
        self.survivor, self.duplicate = farms = Farm(site), Farm(site)
        for farm in farms:
            farm.sign()
        record_payment(
            self.duplicate.report, new_user("cashier", staff_role=StaffRole.CASHIER), PAID
        )
        for farm in farms:
            farm.assert_receipts_arrive()
        self.visitor = administrator_at(site)
        self.page = self.visitor.get(reverse("register:merge", args=[f.facility.pk for f in farms]))

    def send(self):
        self.visitor.send(self.page, "reason", reason="Entered twice")

    def signs(self):
        """Whether each thing that a merge does has been done."""
        kept, other = self.survivor, self.duplicate
        members = Membership.objects.filter(facility=kept.facility)
        return {
            "entry": Facility.objects.get(pk=other.facility.pk).merged_into_id is not None,
            "report": bool(Report.objects.get(pk=other.report.pk).set_aside),
            "money taken": balance(other.report).paid == 0,
            "money given": balance(kept.report).paid == PAID,
            "people": members.filter(user=other.signer).exists(),
            "journal": RegisterChange.objects.filter(facility=kept.facility).count() == 1,
        }

    def assert_merged(self, expected):
        signs = self.signs()
        assert signs == dict.fromkeys(signs, expected)


@pytest.fixture
def merge(site):
    return Merge(site)


@pytest.mark.parametrize("role", ["server", "web"])
def test_a_merge_killed_at_its_last_write_is_absent_and_can_be_sent_again(
    site, merge, meanwhile, role
):
    with stalled_at(RegisterChange) as reached:
        merging = meanwhile(merge.send)
        reached()
        site.kill(site.process(role))
    with pytest.raises(NoAnswer):
        merging.result()
    merge.assert_merged(False)
    site.verify()

    site.recover()
    merge.send()
    merge.assert_merged(True)
    site.verify()


def test_a_merge_outlives_a_worker_killed_while_it_tells_the_farm(site, merge):
    with site.mailbox.slow():
        merge.send()
        wait_for(lambda: site.mailbox.held, "the worker to start on the mail")
        site.kill(site.process("worker"))
        wait_for(lambda: not site.mailbox.held, "the mail server to lose its sender")
    merge.assert_merged(True)
    site.verify()

    age_the_dead_job(deliver)
    for farm in (merge.survivor, merge.duplicate):
        farm.assert_receipts_arrive()
