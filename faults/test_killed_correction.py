"""A long correction is saved a batch of bills at a time, and each batch queues the next."""

from decimal import Decimal

import pytest
from django.urls import reverse
from django_tasks_db.models import DBTaskResult

from district.core.rates import raised
from faults.farms import administrator_at, signed_reports
from faults.stalls import age_the_dead_job, stalled_at
from faults.visitor import NoAnswer
from forms_reports.filing.assessment import BACKGROUND_BATCH, MOST_AT_ONCE
from forms_reports.filing.corrections import being_applied, correct_in_background
from forms_reports.models import Adjustment, FeeSchedule, Filing
from tests.support.servers import wait_for

YEAR = "2023"


class Correction:
    """Higher rates for a year with too many signed reports to correct in one request."""

    def __init__(self, site):
        self.filings = Filing.objects.filter(year=YEAR).order_by("pk")
        signed_reports(MOST_AT_ONCE + 1 - self.filings.count(), YEAR)
        self.fees = dict(self.filings.values_list("pk", "fee"))
        higher = raised(FeeSchedule.objects.in_force(YEAR), Decimal("0.1"), "Higher rates")
        self.schedule = FeeSchedule.objects.create(year_id=YEAR, document=higher.model_dump_json())
        self.visitor = administrator_at(site)
        self.page = self.visitor.get(reverse("district:corrections", args=[YEAR]))

    def start(self):
        self.visitor.send(self.page, "reason", reason="A typing slip")

    def assert_reached(self, number):
        """The first so many bills have the higher fee and one adjustment. The rest have neither."""
        reached = list(self.fees)[:number]
        fees = self.filings.values_list("pk", "fee")
        assert [report for report, fee in fees if fee != self.fees[report]] == reached
        adjusted = Adjustment.objects.filter(correction__schedule=self.schedule)
        assert sorted(adjusted.values_list("submission__report", flat=True)) == reached

    def assert_finishes(self):
        wait_for(lambda: not being_applied(), "the correction to finish")
        self.assert_reached(len(self.fees))
        assert self.schedule.corrections.count() == 1
        assert "Every signed bill agrees" in self.visitor.get(self.page.path).words


@pytest.fixture
def correction(site):
    return Correction(site)


def test_a_correction_killed_as_it_is_asked_for_is_absent(site, correction, meanwhile):
    with stalled_at(DBTaskResult) as reached:
        asking = meanwhile(correction.start)
        reached()
        site.kill(site.process("server"))
    with pytest.raises(NoAnswer):
        asking.result()
    assert not correction.schedule.corrections.exists()
    correction.assert_reached(0)
    site.verify()

    site.recover()
    correction.start()
    correction.assert_finishes()


@pytest.mark.parametrize("role", ["server", "worker"])
def test_a_correction_killed_midway_leaves_whole_bills_and_then_finishes(site, correction, role):
    in_the_second_batch = correction.filings[BACKGROUND_BATCH + 5].facility
    with stalled_at(Adjustment, facility=in_the_second_batch) as reached:
        correction.start()
        reached()
        site.kill(site.process(role))
    correction.assert_reached(BACKGROUND_BATCH)
    site.verify()

    if role == "server":
        age_the_dead_job(correct_in_background)
    site.recover()
    correction.assert_finishes()
    site.verify()
