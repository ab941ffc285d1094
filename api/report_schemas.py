"""A report as the API gives it: briefly in a list, and whole by itself."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any, Self

from django.db.models import Sum
from pydantic import Field

from aer.core.decimals import ZERO
from api.drafts import etag_of
from api.schemas import Finding, Id, Output, Page, ReportBalance, Results
from emissions.answers import unconfirmed_figures
from emissions.core.report import ReportData
from emissions.models import Report, Status
from emissions.workspace import Workspace
from forms_reports.core.result import finding_document, result_document, schedule_document
from forms_reports.filing.balances import Balance
from forms_reports.filing.ledger import balance
from forms_reports.filing.references import reference_of
from forms_reports.models import Payment, VersionKind
from forms_reports.statements import draft_statement


class ReportSummary(Output):
    id: Id
    reference: str = Field(description="As on the receipt and the remittance slip.")
    facility: Id
    district_id: str = Field(description="The air district's present ID for the facility.")
    year: str
    status: Status
    set_aside: bool = Field(description="By a merge or a sale. It is kept, and no longer counts.")
    ready_at: datetime | None = Field(description="When it was marked ready. An edit clears it.")
    changed_at: datetime = Field(description="Of its contents, status, bill or ledger.")
    etag: str = Field(description="For `If-Match`.")
    balance: ReportBalance
    audited: bool = Field(
        description="Its `results` are the district's audit, and not its `file`'s. While the farm "
        "can edit it they are the `file`'s again, though `balance` still follows the audit."
    )


class ReportPage(Page):
    results: list[ReportSummary]

    @classmethod
    def of(cls, reports: Sequence[Report], following: str | None) -> Self:
        """Fetch the reports with their facilities and filings."""
        payments = Payment.objects.unreversed().filter(report__in=reports)
        paid = dict(payments.values_list("report").annotate(Sum("amount")).order_by())

        def summary(report: Report) -> ReportSummary:
            filing = getattr(report, "filing", None)
            owed = Balance.of(filing) if filing else Balance(paid.get(report.pk, ZERO))
            return ReportSummary(**_headings(report, owed))

        return cls(results=list(map(summary, reports)), next=following)


class ReportFinding(Finding):
    key: str = Field(description="A warning is answered under this key in `explanations`.")
    answered: bool


class SignedVersion(Output):
    version: Id
    kind: VersionKind
    signer_name: str
    signed_at: datetime
    sha256: str = Field(description="Of its copy of record.")
    keyed_by: str = Field(description="Who entered it from paper, at `signed_at`; else empty.")
    postmark: date | None


class ReportDetail(ReportSummary):
    file: ReportData = Field(description="The working copy, without its attachments' contents.")
    results: Results = Field(
        description="As if signed today; once signed, as last assessed. See `audited`."
    )
    findings: list[ReportFinding]
    unconfirmed: list[str] = Field(description="Imported or copied figures, not yet confirmed.")
    versions: list[SignedVersion]

    @classmethod
    def of(cls, workspace: Workspace) -> Self:
        report = workspace.report
        statement = draft_statement(workspace)
        waiting = {*workspace.errors, *workspace.unexplained}
        schedule = {"schedule": schedule_document(statement.schedule)}
        findings = [
            {**finding_document(each), "key": each.key, "answered": each not in waiting}
            for each in workspace.findings
        ]
        return cls.model_validate(
            {
                **_headings(report, balance(report)),
                "file": workspace.data,
                "results": result_document(statement) | schedule,
                "findings": findings,
                "unconfirmed": list(unconfirmed_figures(report, workspace.data)),
                "versions": list(report.submissions.all()),
            }
        )


def _headings(report: Report, owed: Balance) -> dict[str, Any]:
    filing = getattr(report, "filing", None)
    return {
        "id": report.pk,
        "reference": reference_of(report),
        "facility": report.facility.survivor_id,
        "district_id": report.facility.survivor.district_id,
        "year": report.year_id,
        "status": report.status,
        "set_aside": report.set_aside,
        "ready_at": report.ready_at,
        "changed_at": report.changed_at,
        "etag": etag_of(report),
        "balance": ReportBalance.of(owed),
        "audited": bool(filing and filing.is_audited and not report.is_editable),
    }
