"""Changing a draft only if it is still as the caller last saw it."""

from http import HTTPStatus

from django.db import transaction

from aer.core.errors import Refused
from aer.locks import lock_against_deletion
from api.problems import Problem
from emissions.core.report import ReportData
from emissions.editing import lock_farm, locked
from emissions.entry_rules import require_valid_entries
from emissions.models import Report, ReportingYear
from emissions.reading import report_data
from emissions.report_files import load_report, with_contents
from emissions.writing import facility_data
from facilities.models import Facility, User
from forms_reports.filing.signing import mark_ready


def etag_of(report: Report) -> str:
    """It stands for the report's contents, so a payment or a ready mark leaves it as it is."""
    return f'"{report.revision.hex}"'


@transaction.atomic
def put_draft(
    facility: Facility, user: User, data: ReportData, if_match: str | None, only_new: bool = False
) -> tuple[Report, bool]:
    """Returns the draft as it now stands, and whether it is new."""
    lock_against_deletion(ReportingYear.objects.filter(pk=data.year))
    lock_farm(facility)
    if existing := Report.objects.of(facility).filter(year=data.year).first():
        _require_replaceable(existing := locked(existing), if_match, only_new)
        saved = report_data(existing)
    elif if_match is not None:
        cause = f"There is no {data.year} report to match. Leave this out to make one."
        raise Problem(HTTPStatus.PRECONDITION_FAILED, cause, place="If-Match")
    else:
        saved = ReportData(format=1, year=data.year, facility=facility_data(facility), sources=())
    require_valid_entries(data, saved)
    report = load_report(facility, user, with_contents(data, saved), replace=True)
    return locked(report), existing is None


@transaction.atomic
def mark_ready_as_seen(report: Report, user: User, if_match: str | None) -> None:
    if if_match is not None:
        _require_match(locked(report), if_match)
    mark_ready(report, user)


def _require_replaceable(report: Report, if_match: str | None, only_new: bool) -> None:
    if only_new:
        cause = f"Report {report.pk} is there already."
        raise Problem(HTTPStatus.PRECONDITION_FAILED, cause, place="If-None-Match")
    if not report.is_editable:
        raise Refused("This report has been signed. Start an amendment on the site to change it.")
    if if_match is None:
        cause = f"Report {report.pk} is there already. To replace it, read it and send its ETag."
        raise Problem(HTTPStatus.PRECONDITION_REQUIRED, cause, place="If-Match")
    _require_match(report, if_match)


def _require_match(report: Report, if_match: str) -> None:
    # A proxy that compresses an answer marks its ETag as weak, and a shell eats the quotes.
    sent = {tag.strip().removeprefix("W/").strip('"') for tag in if_match.split(",")}
    if sent.isdisjoint({"*", report.revision.hex}):
        cause = f"Report {report.pk} has changed since you read it. Read it again."
        raise Problem(HTTPStatus.PRECONDITION_FAILED, cause, place="If-Match")
