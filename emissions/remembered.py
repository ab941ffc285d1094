"""Reports that this process has read and worked out lately, so that paging through one is quick.

Every change to a report gives it a new `revision`, so an entry is never out of date, only unused.
"""

import threading
from collections import OrderedDict
from collections.abc import Hashable

from django.db import connection

from emissions.core.checks import CheckedReport
from emissions.models import Report
from emissions.reading import report_data

MOST_REPORTS = 500
MOST_PROCESSES = 30

_reports: OrderedDict[Hashable, CheckedReport] = OrderedDict()
_lock = threading.Lock()


def read_afresh(report: Report) -> CheckedReport:
    return CheckedReport(report_data(report), report.edition)


def remembered(report: Report) -> CheckedReport:
    facility = report.facility
    key = (report.pk, report.revision, report.edition.key, facility.district_id, facility.place_id)
    with _lock:
        if key in _reports:
            _reports.move_to_end(key)
            return _reports[key]
    checked = read_afresh(report)
    # What a transaction reads may yet be rolled back.
    if not connection.in_atomic_block and len(checked.results) <= MOST_PROCESSES:
        with _lock:
            _reports[key] = checked
            if len(_reports) > MOST_REPORTS:
                _reports.popitem(last=False)
    return checked
