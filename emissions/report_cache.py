"""Reports that this process has read and worked out lately, so that paging through one is quick.

Every change to a report gives it a new `revision`, so an entry is never out of date, only unused.
"""

import threading
from collections import OrderedDict
from collections.abc import Sequence
from typing import NamedTuple
from uuid import UUID

from django.db import connection

from emissions.core.checks import CheckedReport
from emissions.models import Report, Status
from emissions.reading import WITH_HEADINGS, report_data, reports_data

MOST_REPORTS = 500
MOST_PROCESSES = 30
MOST_EARLIER_YEARS = 4


class Stamp(NamedTuple):
    """Everything that a report's data and results depend on."""

    pk: int
    revision: UUID
    edition: str
    district_id: str
    place_id: str

    @classmethod
    def of(cls, report: Report) -> "Stamp":
        ids = _ids(report)
        return cls(report.pk, report.revision, report.edition.key, *ids)


class EarlierReport(NamedTuple):
    """Enough of an earlier year's report to find it here."""

    year: str
    has_been_signed: bool
    stamp: Stamp


_YEARS = Report.objects.counted().values_list(
    "year__starts", "year", "status", "pk", "revision", "signed_edition", "year__edition"
)
_reports: OrderedDict[Stamp, CheckedReport] = OrderedDict()
_lock = threading.Lock()


def read_uncached(report: Report) -> CheckedReport:
    return CheckedReport(report_data(report), report.edition)


def cached_reports(stamps: Sequence[Stamp]) -> list[CheckedReport]:
    """Those that are not in memory are read together."""
    found = {stamp.pk: checked for stamp in stamps if (checked := _cached(stamp))}
    if missing := [stamp.pk for stamp in stamps if stamp.pk not in found]:
        reports = list(Report.objects.filter(pk__in=missing).select_related(*WITH_HEADINGS))
        for report, data in zip(reports, reports_data(reports), strict=True):
            found[report.pk] = cache_report(report, CheckedReport(data, report.edition))
    return [found[stamp.pk] for stamp in stamps]


def cache_report(report: Report, checked: CheckedReport) -> CheckedReport:
    # What a transaction reads may yet be rolled back.
    if not connection.in_atomic_block and len(checked.results) <= MOST_PROCESSES:
        with _lock:
            _reports[Stamp.of(report)._replace(edition=checked.edition.key)] = checked
            if len(_reports) > MOST_REPORTS:
                _reports.popitem(last=False)
    return checked


def years_before(report: Report) -> list[EarlierReport]:
    """Latest first."""
    ids = _ids(report)
    # A facility has few reports, and sifting them here is quicker than building a longer query.
    rows = sorted(_YEARS.filter(facility__in=report.facility.entry_keys), reverse=True)
    earlier = [
        EarlierReport(year, status != Status.DRAFT, Stamp(pk, revision, signed or present, *ids))
        for starts, year, status, pk, revision, signed, present in rows
        if starts < report.year.starts
    ]
    return earlier[:MOST_EARLIER_YEARS]


def latest_draft_before(report: Report) -> CheckedReport | None:
    """One with entries, if there is one. It is a place to start from, and never a fact."""
    drafts = cached_reports(
        [year.stamp for year in years_before(report) if not year.has_been_signed]
    )
    return max(drafts, key=lambda each: bool(each.results) and not each.data.is_blank, default=None)


def _ids(report: Report) -> tuple[str, str]:
    facility = report.facility.survivor
    return facility.district_id, facility.place_id


def _cached(stamp: Stamp) -> CheckedReport | None:
    with _lock:
        if stamp in _reports:
            _reports.move_to_end(stamp)
        return _reports.get(stamp)
