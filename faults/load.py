"""Farms that keep working through a fault, and remember what the site told them was saved."""

import threading
import time
from contextlib import contextmanager
from decimal import Decimal

from faults.farms import Farm, assert_district_is_sound
from faults.visitor import ErrorPage, assert_plain_error
from forms_reports.models import Submission
from tests.support.servers import wait_for

LONGEST_REST_SECONDS = 3


class Writer(threading.Thread):
    """Tries again after the error page or a lockout. Any other failure fails the test."""

    def __init__(self, site):
        super().__init__(daemon=True)
        self.farm, self.stopping = Farm(site), threading.Event()
        self.acknowledged, self.errors, self.failure = [], 0, None

    def run(self):
        took = 0
        try:
            # Resting in step with the site's speed keeps a slow machine from being swamped.
            while not self.stopping.wait(min(2 * took, LONGEST_REST_SECONDS)):
                started = time.monotonic()
                try:
                    self.write()
                except ErrorPage as error:
                    assert_plain_error(error.page)
                    self.errors += 1
                took = time.monotonic() - started
        except Exception as failure:
            self.failure = failure


class Typist(Writer):
    """Adds a cow at each save, so a lost save shows as a count that has gone back."""

    def write(self):
        page = self.farm.open("emissions:worksheet")
        shown = Decimal(page.form("milking_cows").fields["milking_cows"].replace(",", ""))
        assert shown >= max(self.acknowledged, default=0)
        self.farm.visitor.send(page, "milking_cows", milking_cows=shown + 1)
        self.acknowledged.append(shown + 1)

    def assert_kept(self, acknowledged):
        assert self.farm.stored_milking_cows() >= acknowledged[-1]


class Signer(Writer):
    """Signs, amends, and signs again. A lost version shows as a receipt given twice."""

    def write(self):
        page = self.farm.open("filing:submit")
        if "/versions/" in page.path:
            self.farm.visitor.send(self.farm.open("filing:amend"), "reason", reason="Recounted")
        else:
            receipt = self.farm.sign(page)
            assert receipt not in self.acknowledged
            self.acknowledged.append(receipt)

    def assert_kept(self, acknowledged):
        versions = Submission.objects.filter(report=self.farm.report)
        assert {version.get_absolute_url() for version in versions} >= set(acknowledged)
        self.farm.assert_signed(len(versions))


class Load:
    def __init__(self, site):
        self.writers = [kind(site) for kind in (Typist, Typist, Typist, Signer, Signer)]

    @contextmanager
    def running(self):
        for writer in self.writers:
            writer.start()
        try:
            self.wait_for_everyone_to_save()
            yield
        finally:
            for writer in self.writers:
                writer.stopping.set()
            for writer in self.writers:
                writer.join()
        self._raise_any_failure()

    def acknowledged(self):
        return {writer: list(writer.acknowledged) for writer in self.writers}

    def wait_for_everyone_to_save(self):
        self._wait_for_more(lambda writer: len(writer.acknowledged), all, "every farm to save")

    def wait_for_error_pages(self, among=all):
        self._wait_for_more(lambda writer: writer.errors, among, "error pages")

    def assert_kept(self, acknowledged=None):
        for writer, writes in (acknowledged or self.acknowledged()).items():
            writer.assert_kept(writes)
        assert_district_is_sound()

    def assert_receipts_arrive(self):
        for farm in (writer.farm for writer in self.writers):
            farm.assert_receipts_arrive()

    def _wait_for_more(self, counted, among, what):
        before = {writer: counted(writer) for writer in self.writers}

        def has_grown():
            self._raise_any_failure()
            return among(counted(writer) > number for writer, number in before.items())

        wait_for(has_grown, what)

    def _raise_any_failure(self):
        for writer in self.writers:
            if writer.failure:
                raise writer.failure
