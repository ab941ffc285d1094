"""Filing many drafts at once, for demo and benchmark data: no checks, PDFs, mail or log lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from django.db import transaction

from emissions.core.checks import CheckedReport
from emissions.core.report import ReportData
from emissions.models import Report, Status
from facilities.models import Agency, User
from forms_reports.core.ledger import Ledger
from forms_reports.core.pounds import work_out_pounds
from forms_reports.core.printout import DECLARATION, Signing
from forms_reports.core.record import FORMAT, Record
from forms_reports.core.schedules import Schedule
from forms_reports.filing.next_version import NextVersion
from forms_reports.filing.pricing import first_basis
from forms_reports.filing.public_records import public_columns
from forms_reports.models import (
    CopyOfRecord,
    Decision,
    FeeSchedule,
    Filing,
    PublicRecord,
    Submission,
)


@dataclass(frozen=True)
class DraftToFile:
    """A saved draft with its data, which has no attachments. `accepted_by` also accepts it."""

    report: Report
    data: ReportData
    signer: User
    at: datetime
    accepted_by: User | None = None
    previous: CheckedReport | None = None

    @property
    def status(self) -> Status:
        return Status.ACCEPTED if self.accepted_by else Status.SUBMITTED


@transaction.atomic
def file_in_bulk(batch: Sequence[DraftToFile]) -> None:
    """Takes up to a few thousand at a time. Call `rebuild_tallies` after the last batch."""
    agency = Agency.current().name
    schedules = {
        key: FeeSchedule.objects.in_force(key) for key in {each.data.year for each in batch}
    }
    next_versions = [_next_version(draft, schedules[draft.data.year]) for draft in batch]
    frozen = [
        next_version.frozen(
            Record(FORMAT, agency, _signing(draft), next_version.statement), draft.signer
        )
        for draft, next_version in zip(batch, next_versions, strict=True)
    ]
    submissions = Submission.objects.bulk_create(submission for submission, _ in frozen)
    CopyOfRecord.objects.bulk_create(copy for _, copy in frozen)
    Filing.objects.bulk_create(map(_filing, batch, next_versions, submissions))
    Decision.objects.bulk_create(
        Decision(submission=submission, outcome=each.status, by=each.accepted_by, at=each.at)
        for each, submission in zip(batch, submissions, strict=True)
        if each.accepted_by
    )
    PublicRecord.objects.bulk_create(
        PublicRecord(report=each.report, **public_columns(next_version.statement))
        for each, next_version in zip(batch, next_versions, strict=True)
        if each.accepted_by
    )
    for edition in {draft.report.edition.key for draft in batch}:
        reports = [draft.report.pk for draft in batch if draft.report.edition.key == edition]
        Report.objects.filter(pk__in=reports).update(signed_edition=edition)
    for status in (Status.SUBMITTED, Status.ACCEPTED):
        reports = [draft.report.pk for draft in batch if draft.status is status]
        Report.objects.filter(pk__in=reports).update(status=status)


def _next_version(draft: DraftToFile, schedule: Schedule) -> NextVersion:
    report = draft.report
    pounds = work_out_pounds(draft.data, report.edition)
    basis = first_basis(report, pounds, schedule, draft.at, Ledger())
    return NextVersion(report, basis.statement, draft.previous)


def _signing(draft: DraftToFile) -> Signing:
    return Signing(1, draft.signer.name, draft.signer.email, draft.at, DECLARATION)


def _filing(draft: DraftToFile, next_version: NextVersion, submission: Submission) -> Filing:
    return Filing(
        report=draft.report,
        status=draft.status,
        accepted=submission if draft.accepted_by else None,
        balance=submission.fee + submission.surcharge,
        **next_version.filing_columns(submission),
    )
