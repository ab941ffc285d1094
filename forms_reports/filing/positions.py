"""A facility's signed position for a year: the one answer that lists, reminders, comparisons and
exports take as fact. A draft, or an amendment that is not signed yet, is never part of it.
"""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

from django.db.models import QuerySet

from aer.core.places import place_problems
from emissions.core.calculation import ProcessResult
from emissions.core.checks import CheckedReport
from emissions.core.editions import Year
from emissions.last_signed import LastSigned
from emissions.models import Report, ReportingYear
from facilities.counties import county_codes, county_name
from facilities.models import Facility
from facilities.models.facility import survivor_key
from forms_reports.core.ledger import Ledger
from forms_reports.core.statement import Statement
from forms_reports.models import Adjustment, AdjustmentKind, Filing, Submission
from forms_reports.models.submissions import parsed_record

READ_AT_ONCE = 200


@dataclass(frozen=True)
class StoredReport(CheckedReport):
    """Its results are those that were stored with it, and are never worked out again."""

    @classmethod
    def of(cls, statement: Statement) -> "StoredReport":
        return cls(statement.report, statement.edition, statement.results)

    @cached_property
    def results(self) -> tuple[ProcessResult, ...]:
        order = {(s.number, p.number): n for n, (s, p) in enumerate(self.data.processes())}
        return tuple(sorted(self.known, key=lambda r: order[r.source_number, r.process.number]))


def signed_positions() -> QuerySet[Filing]:
    """Every facility's, for every year. A position's `statement` has its figures."""
    return Filing.objects.select_related("submission__record", "assessment")


def signed_position(
    facility: Facility, year: ReportingYear, *, before: bool = False
) -> Filing | None:
    """For this year or, with `before`, for the latest earlier one that the facility signed."""
    if before:
        return positions_before(facility, year).first()
    return _positions_of(facility).filter(year=year).first()


def positions_before(facility: Facility, year: ReportingYear) -> QuerySet[Filing]:
    """Latest first."""
    earlier = _positions_of(facility).filter(year__starts__lt=year.starts)
    return earlier.order_by("-year__starts")


def _positions_of(facility: Facility) -> QuerySet[Filing]:
    return signed_positions().filter(facility__in=facility.entry_keys)


def last_signed(report: Report) -> LastSigned | None:
    earlier = positions_before(report.facility, report.year)
    # Most pages ask, so the position's many columns are read only after an audit.
    if not (found := earlier.values_list("pk", "audit", "submission__record__packed").first()):
        return None
    key, audit, record = found
    signed = StoredReport.of(parsed_record(bytes(record)).statement)
    return LastSigned(signed, StoredReport.of(earlier.get(pk=key).statement) if audit else signed)


def accepted_statements(
    year: str, most: int | None = None, skip: int = 0
) -> Iterator[tuple[Facility, Statement]]:
    """Each facility's latest accepted version, or the district's assessment after an audit."""
    accepted = Filing.objects.filter(year=year, accepted__isnull=False).order_by("pk")
    related = accepted.select_related("facility", "accepted__record", "assessment")[skip:][:most]
    for filing in related.iterator(READ_AT_ONCE):
        # A copy, since the row would keep its statement until its whole batch is let go.
        stored = copy(filing.assessment if filing.audit_id else filing.accepted)
        assert stored
        yield filing.facility.survivor, with_present_ids(stored.statement, filing.facility)


def with_present_ids(statement: Statement, facility: Facility) -> Statement:
    """For what goes to others now. A record keeps the IDs that it was signed with."""
    now = facility.survivor
    ids = statement.report.facility.but(id=now.district_id, place_id=now.place_id)
    return replace(statement, report=statement.report.but(facility=ids))


def with_blanks_filled(statement: Statement, facility: Facility) -> Statement:
    """For EPA, which demands an address, a place and a NAICS code: staff can add them."""
    signed, now = statement.report.facility, facility.survivor
    blank = [name for name in ("address", "city", "zip_code", "naics") if not getattr(signed, name)]
    if county_name(signed.county) not in county_codes():
        blank.append("county")
    place = signed.latitude, signed.longitude
    if None in place or place_problems(*place):
        blank += ["latitude", "longitude"]
    filled = signed.but(**{name: getattr(now, name) for name in blank})
    return replace(statement, report=statement.report.but(facility=filled))


def last_assessed(submission: Submission) -> Statement:
    """A version's own entries at the rates and dates it last had: the baseline for the next."""
    assessment = submission.assessments.filter(audit=None).last()
    return (assessment or submission).statement


def extensions(year: ReportingYear) -> QuerySet[Adjustment]:
    return Adjustment.objects.unreversed().filter(kind=AdjustmentKind.EXTENSION, year=year)


def due_date(facility: Facility, year: ReportingYear) -> Year:
    """With any extension, for a report yet to be filed."""
    granted = extensions(year).filter(facility__in=facility.entry_keys)
    latest = max(filter(None, granted.values_list("due", flat=True)), default=None)
    return Ledger(extended_to=latest).year_due([year.data])


def due_dates(
    facilities: Sequence[int], years: Iterable[ReportingYear]
) -> dict[tuple[int, str], Year]:
    """By surviving facility and year, with any extension, for reports yet to be filed."""
    entries = Facility.objects.with_duplicates(facilities)
    granted = Adjustment.objects.unreversed().filter(facility__in=entries, due__isnull=False)
    rows = granted.order_by("due").values_list(survivor_key(), "year", "due")
    latest = {(farm, year): due for farm, year, due in rows}
    return {
        (facility, year.key): Ledger(extended_to=latest.get((facility, year.key))).year_due([year])
        for year in [year.data for year in years]
        for facility in facilities
    }
