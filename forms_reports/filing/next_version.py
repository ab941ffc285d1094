"""The next version of a report: as its signer is shown it, and then frozen."""

import json
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.utils.functional import cached_property

from aer.core.decimals import ZERO
from emissions.core.checks import CheckedReport, Finding, validate
from emissions.models import Report, Status
from emissions.workspace import Workspace
from facilities.counties import county_name
from facilities.models import User
from forms_reports.core.attention import attention_for
from forms_reports.core.record import Record, sha256_of, write_record
from forms_reports.core.statement import Statement
from forms_reports.filing.assessment import superseded_marks
from forms_reports.filing.balances import Balance
from forms_reports.filing.bills import Basis, ledger_of
from forms_reports.filing.positions import StoredReport
from forms_reports.filing.pricing import working_basis
from forms_reports.filing.tallies import figures_of, money_of
from forms_reports.filing.transitions import filing_of
from forms_reports.models import (
    CopyOfRecord,
    Filing,
    PaperCopy,
    SignedAttachment,
    Submission,
    VersionKind,
)
from forms_reports.models.fields import packed

KIND_SIGNED_FROM = {
    Status.DRAFT: VersionKind.ORIGINAL,
    Status.RETURNED: VersionKind.CORRECTION,
    Status.AMENDING: VersionKind.AMENDMENT,
}


@dataclass(frozen=True)
class NextVersion:
    """`previous` is the facility's report for an earlier year. A draft has no `filing` yet.

    `paid` is the sum of the report's ledger. `paper` is what staff are keying it from, and
    `voiding` their reason where it puts back the version before a paper. `unanswered` are the
    questions that its signer was asked and left open.
    """

    report: Report
    statement: Statement
    previous: CheckedReport | None = None
    filing: Filing | None = None
    paid: Decimal = ZERO
    basis: Basis | None = None
    paper: PaperCopy | None = None
    voiding: str = ""
    unanswered: tuple[Finding, ...] = ()

    @classmethod
    def of(cls, workspace: Workspace, at: datetime) -> "NextVersion":
        report = workspace.report
        ledger, filing = ledger_of(report), filing_of(report)
        basis = working_basis(workspace, at, ledger, filing)
        paper = PaperCopy.objects.on(report)
        return cls(report, basis.statement, workspace.previous, filing, ledger.paid, basis, paper)

    @cached_property
    def under_audit(self) -> Basis | None:
        """The district's assessment stands, whatever the farm signs, until staff end it."""
        if self.basis and self.filing and self.filing.audit_id:
            return self.basis.with_figures_of(self.filing.statement)
        return None

    @cached_property
    def billed(self) -> Statement:
        """What the farm owes by, once this is signed."""
        return self.under_audit.statement if self.under_audit else self.statement

    @property
    def balance(self) -> Balance:
        return Balance.of_statement(self.billed)

    @property
    def balance_by_own_figures(self) -> Balance:
        return Balance.of_statement(self.statement)

    @property
    def version(self) -> int:
        return self.filing.version + 1 if self.filing else 1

    @property
    def kind(self) -> VersionKind:
        if self.voiding or (self.paper and self.paper.is_rekeying):
            return VersionKind.CORRECTION
        return KIND_SIGNED_FROM[Status(self.report.status)]

    @property
    def reason(self) -> str:
        """The correction of a returned amendment keeps the amendment's reason."""
        if not self.filing:
            return ""
        by_staff = self.paper.reason if self.paper else self.voiding
        return by_staff or self.filing.amendment_reason or self.filing.submission.reason

    @cached_property
    def checked(self) -> CheckedReport:
        return StoredReport.of(self.statement)

    @cached_property
    def findings(self) -> list[Finding]:
        return [*validate(self.checked, self.previous), *self.unanswered]

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_error]

    @property
    def warnings(self) -> dict[str, str]:
        return {each.key: each.message for each in self.findings if not each.is_error}

    @cached_property
    def fingerprint(self) -> str:
        """Changes with anything that the signer vouches for, but not with the date alone."""
        statement = self.statement
        report = statement.report.but(submitted_on=None).plain()
        amount = f"{statement.bill.amount_due:.2f} {self.balance.amount:.2f}"
        parts = [self.version, self.reason, amount, statement.edition.key]
        if paper := self.paper:
            parts += [paper.postmark.isoformat(), paper.signer_name, paper.scan_id]
        shown = json.dumps([parts, report], sort_keys=True) + statement.schedule.model_dump_json()
        return sha256_of(shown.encode())

    @property
    def attachments(self) -> list[SignedAttachment]:
        """Unsaved, and as yet of no submission."""
        return [
            SignedAttachment(file_id=file.sha256, reference=row, name=file.name, size=file.size)
            for row, file in self.statement.report.attachments()
        ]

    def frozen(self, record: Record, signer: User) -> tuple[Submission, CopyOfRecord]:
        """The rows that keep the record, unsaved."""
        content, bill = write_record(record), record.statement.bill
        submission = Submission(
            report=self.report,
            version=self.version,
            kind=self.kind,
            reason=self.reason,
            signer=signer,
            signer_name=record.signing.signer_name,
            signed_at=record.signing.signed_at,
            sha256=sha256_of(content),
            fee=bill.total,
            surcharge=bill.surcharge,
            complete=bill.complete,
        )
        if entry := record.signing.paper:
            submission.keyed_as, submission.keyed_by = entry.purpose, entry.keyed_by
            submission.postmark = entry.postmark
        return submission, CopyOfRecord(submission=submission, packed=packed(content))

    def filing_columns(self, submission: Submission) -> dict[str, Any]:
        """What the report's Filing holds once this is signed."""
        attention = attention_for(self.checked, self.previous, self.findings, self.version)
        facility, status = self.statement.report.facility, self.statement.report.status
        return {
            **figures_of(self.statement),
            **money_of(self.statement),
            # An original is always under the year's present factors and rates.
            **(superseded_marks(self.report, self.statement) if self.filing else {}),
            "earlier_rule": bool(self.basis and self.basis.earlier_rule),
            "closed_on": status.since if status.is_closed else None,
            "facility_id": self.report.facility_id,
            "year_id": self.report.year_id,
            "name": facility.name,
            "county": county_name(facility.county),
            "submission": submission,
            "version": self.version,
            "assessment": None,
            "first_filed_at": self._first_filed_at(submission),
            "keyed_by": submission.keyed_by,
            "submitted_at": submission.signed_at,
            "own_factors": attention.own_factors,
            "warnings": attention.warnings,
            "largest_change": attention.largest_change,
            "attention": attention.score,
            "is_clean": attention.clean,
            "amendment_reason": "",
            "status_before_amendment": "",
        }

    def _first_filed_at(self, submission: Submission) -> datetime:
        if self.paper and (history := self.statement.bill.history):
            return history.versions[0].signed_at  # Rekeying may have mended the postmark.
        return self.filing.first_filed_at if self.filing else submission.signed_at
