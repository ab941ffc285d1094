"""Each Filing, against the records, decisions and ledger that it follows from."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Q, QuerySet
from django_tasks import TaskResultStatus
from django_tasks_db.models import DBTaskResult

from district.integrity.signed import UNREADABLE
from district.integrity.wording import differences, name_of
from emissions.models import Report, Status
from facilities.counties import county_name
from forms_reports.filing.assessment import assess_in_background
from forms_reports.filing.bills import Basis
from forms_reports.filing.tallies import figures_of, money_of
from forms_reports.models import Adjustment, AdjustmentKind, CopyOfRecord, Filing, Submission
from forms_reports.models.submissions import effective_versions

SOURCE = "its records and ledger give"


def filing_faults() -> Iterator[str]:
    signed = Q(submissions__isnull=False) | ~Q(status=Status.DRAFT)
    lacking = Report.objects.counted().filter(signed, filing=None)
    for report in lacking.select_related("facility").distinct():
        yield f"The filing of {name_of(report)} is missing"
    yield from faults_among(Filing.objects.all())


def faults_among(filings: QuerySet[Filing]) -> Iterator[str]:
    filings = filings.select_related("report__facility", "report__year").prefetch_related(
        *(f"report__submissions__{part}" for part in ("record", "decision", "assessments"))
    )
    audits = Adjustment.objects.unreversed().filter(kind=AdjustmentKind.AUDIT)
    audit_of = {(farm, year): pk for farm, year, pk in audits.values_list("facility", "year", "pk")}
    catching_up = _years_being_assessed()
    for filing in filings.order_by("pk").iterator(200):
        report, versions = filing.report, list(filing.report.submissions.all())
        what = f"The filing of {name_of(report)}"
        if not versions:
            yield f"{what} has no signed version"
            continue
        position = _position(report, versions)
        position["audit_id"] = audit_of.get((report.facility_id, report.year_id))
        yield from differences(what, filing, position, SOURCE)
        if filing.status not in _possible_statuses(versions[-1]):
            yield f"{what} is {filing.status}, which no decision on its last version bears out"
        try:
            yield from _bill_faults(what, filing, versions[-1], report.year_id in catching_up)
        except (*UNREADABLE, CopyOfRecord.DoesNotExist):
            yield f"{what} cannot be checked, because its record cannot be read"


def _position(report: Report, versions: list[Submission]) -> dict[str, Any]:
    last, assessments = versions[-1], list(versions[-1].assessments.all())
    accepted = [version.pk for version in versions if _outcome(version) == Status.ACCEPTED]
    return {
        "facility_id": report.facility_id,
        "year_id": report.year_id,
        "status": report.status,
        "submission_id": last.pk,
        "version": last.version,
        "accepted_id": accepted[-1] if accepted else None,
        "assessment_id": assessments[-1].pk if assessments else None,
        "first_filed_at": effective_versions(versions)[0].sent_at,
        "keyed_by": last.keyed_by,
        "submitted_at": last.signed_at,
    }


def _possible_statuses(last: Submission) -> set[str]:
    if not (outcome := _outcome(last)):
        return {Status.SUBMITTED, Status.UNDER_REVIEW, Status.AMENDING}
    if last.adjustments.unreversed().filter(kind=AdjustmentKind.REOPENING).exists():
        return {Status.RETURNED}
    return {outcome, Status.AMENDING}


def _outcome(version: Submission) -> str | None:
    decision = getattr(version, "decision", None)
    return decision and decision.outcome


def _bill_faults(what: str, filing: Filing, last: Submission, may_lag: bool) -> Iterator[str]:
    """The stored bill is settled afresh, from the ledger and the dates as they stand."""
    filing.submission, filing.assessment = last, [None, *last.assessments.all()][-1]
    stored, signed = (filing.assessment or last).statement, last.statement.report
    settled = Basis.of(filing).statement
    money = money_of(settled)
    if may_lag:
        money["written_off"] = filing.written_off
    billed = stored.bill.total + stored.bill.surcharge
    expected = figures_of(stored) | money
    expected |= {
        "balance": billed - money["paid"] - money["written_off"],
        "name": signed.facility.name,
        "county": county_name(signed.facility.county),
        "closed_on": signed.status.since if signed.status.is_closed else None,
    }
    yield from differences(what, filing, expected, SOURCE)
    # A bill of release 1.0, which has no history, stands as it is until something moves it.
    if stored.bill.history and not may_lag and settled.bill.surcharge != stored.bill.surcharge:
        yield (
            f"{what} is billed surcharges of {stored.bill.surcharge:.2f}, "
            f"but its ledger and due date give {settled.bill.surcharge:.2f}"
        )


def _years_being_assessed() -> set[str]:
    """A due date that has just moved reaches a long list of bills a batch at a time."""
    jobs = DBTaskResult.objects.filter(
        task_path=assess_in_background.module_path,
        status__in=(TaskResultStatus.READY, TaskResultStatus.RUNNING),
    )
    return {job["args"][0] for job in jobs.values_list("args_kwargs", flat=True)}
