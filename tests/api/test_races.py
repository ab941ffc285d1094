"""Requests that arrive at the same moment, each on its own connection to the database."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection

from api.description import EXAMPLES
from forms_reports.models import Payment
from tests.support.api import Caller
from tests.support.people import make_facility
from tests.support.reports import data_with, process, store_report


def statuses(user, method, path, bodies, **headers):
    start = Barrier(len(bodies))

    def send(caller, body):
        try:
            start.wait()
            return caller.send(method, path, body, **headers).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(len(bodies)) as pool:
        return sorted(pool.map(send, [Caller(user) for _ in bodies], bodies))


def test_one_of_several_wins(transactional_db, facility, preparer, cashier):
    path, files = f"facilities/{facility.pk}/reports/2025", [EXAMPLES["ReportData"]] * 3
    assert statuses(preparer, "PUT", path, files) == [201, 428, 428]
    [draft] = Caller(preparer).read("reports")["results"]
    assert statuses(preparer, "PUT", path, files, if_match=draft["etag"]) == [200, 412, 412]

    other = store_report(make_facility("Other Farm", "999002"), data_with(process()))
    checks = [{"report": report, "amount": "5"} for report in (draft["id"], other.pk)] * 2
    assert statuses(cashier, "POST", "payments", checks, idempotency_key="k") == [
        201,
        201,
        422,
        422,
    ]
    assert Payment.objects.count() == 1
