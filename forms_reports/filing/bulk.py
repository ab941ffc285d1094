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
from forms_reports.filing.pricing import first_basis
from forms_reports.filing.proposals import Proposal
from forms_reports.models import CopyOfRecord, Decision, FeeSchedule, Filing, Submission


@dataclass(frozen=True)
class Signed:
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
def file_in_bulk(batch: Sequence[Signed]) -> None:
    """Takes up to a few thousand at a time. Call `rebuild_tallies` after the last batch."""
    agency = Agency.current().name
    schedules = {key: FeeSchedule.objects.in_force(key) for key in {s.data.year for s in batch}}
    proposals = [_proposal(signed, schedules[signed.data.year]) for signed in batch]
    frozen = [
        proposal.frozen(Record(FORMAT, agency, _signing(signed), proposal.statement), signed.signer)
        for signed, proposal in zip(batch, proposals, strict=True)
    ]
    submissions = Submission.objects.bulk_create(submission for submission, _ in frozen)
    CopyOfRecord.objects.bulk_create(copy for _, copy in frozen)
    Filing.objects.bulk_create(map(_filing, batch, proposals, submissions))
    Decision.objects.bulk_create(
        Decision(submission=submission, outcome=s.status, by=s.accepted_by, at=s.at)
        for s, submission in zip(batch, submissions, strict=True)
        if s.accepted_by
    )
    for edition in {signed.report.edition.key for signed in batch}:
        reports = [signed.report.pk for signed in batch if signed.report.edition.key == edition]
        Report.objects.filter(pk__in=reports).update(signed_edition=edition)
    for status in (Status.SUBMITTED, Status.ACCEPTED):
        reports = [signed.report.pk for signed in batch if signed.status is status]
        Report.objects.filter(pk__in=reports).update(status=status)


def _proposal(signed: Signed, schedule: Schedule) -> Proposal:
    report = signed.report
    pounds = work_out_pounds(signed.data, report.edition)
    basis = first_basis(report, pounds, schedule, signed.at, Ledger())
    return Proposal(report, basis.statement, signed.previous)


def _signing(signed: Signed) -> Signing:
    return Signing(1, signed.signer.name, signed.signer.email, signed.at, DECLARATION)


def _filing(signed: Signed, proposal: Proposal, submission: Submission) -> Filing:
    return Filing(
        report=signed.report,
        status=signed.status,
        accepted=submission if signed.accepted_by else None,
        balance=submission.fee + submission.surcharge,
        **proposal.filing_columns(submission),
    )
