"""The district's own assessment after an audit, which stands beside what the farm signed."""

from dataclasses import replace
from datetime import datetime
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from aer.core.errors import Refused
from emissions.core.checks import Finding, validate
from emissions.core.report import ReportData
from emissions.models import Report
from facilities.models import User
from forms_reports.core import causes
from forms_reports.core.fees import price
from forms_reports.core.pounds import work_out_pounds
from forms_reports.core.statement import Statement
from forms_reports.filing.adjusting import announce_made, drafted, of_report, signed_bill
from forms_reports.filing.assessment import assess
from forms_reports.filing.bills import Basis
from forms_reports.filing.positions import StoredReport
from forms_reports.filing.pricing import require_plausible
from forms_reports.filing.tallies import save_filing
from forms_reports.models import Adjustment, AdjustmentKind, Filing

ISSUED = causes.AUDITED


@transaction.atomic
def issue_assessment(
    report: Report,
    user: User,
    found: ReportData,
    reason: str,
    *,
    present_factors: bool = False,
    version: int | None = None,
    token: UUID | None = None,
    at: datetime | None = None,
) -> Adjustment:
    """`found` is the report as the audit found it, and `version` the one that the auditor saw."""
    filing = signed_bill(report, at := at or timezone.now())
    audit = drafted(AdjustmentKind.AUDIT, user, reason, at, token, **of_report(report))
    basis = audited_basis(filing, found, present_factors)
    is_in_force = basis.statement.results == filing.statement.results
    if audit.pk and is_in_force:
        return audit
    if version not in (None, filing.version):
        raise Refused(f"The farm has signed version {filing.version} since you began. Start again.")
    if is_in_force:
        raise Refused("These are the figures that are already in force. Change at least one.")
    require_plausible(basis.statement)
    if audit.pk:  # The same form, filled in anew with the same reason.
        audit = drafted(AdjustmentKind.AUDIT, user, reason, at, **of_report(report))
    audit.submission = filing.submission
    audit.save()
    save_filing(filing, audit=audit)
    assess(filing, basis, user, at, ISSUED, tell=False, always=True)
    return announce_made(audit, ISSUED)


def audited_basis(filing: Filing, found: ReportData, present_factors: bool) -> Basis:
    """The one place where the pounds of a signed report are worked out again."""
    basis, report = Basis.of(filing), filing.report
    edition = report.year.edition.data if present_factors else basis.pounds.edition
    pounds = work_out_pounds(found, edition)
    return replace(basis, pounds=pounds, fees=price(pounds.billable, basis.fees.schedule))


def doubts_about(assessed: Statement, filing: Filing) -> list[Finding]:
    """The warnings that the auditor's figures raise, and the farm's did not."""
    known = {each.message for each in validate(StoredReport.of(filing.submission.statement))}
    findings = validate(StoredReport.of(assessed))
    return [each for each in findings if not each.is_error and each.message not in known]


def audits_on(report: Report) -> QuerySet[Adjustment]:
    """Oldest first. The last is the one in force."""
    return Adjustment.objects.on(report).unreversed().filter(kind=AdjustmentKind.AUDIT)


def restore_figures(filing: Filing) -> Basis:
    """Once an audit is reversed: the figures of the audit before it, or else the farm's own."""
    audit = audits_on(filing.report).last()
    basis = basis_under(filing, audit)
    save_filing(filing, audit=audit)
    return basis


def basis_under(filing: Filing, audit: Adjustment | None) -> Basis:
    """The bill as it would be with this audit in force, or with none."""
    source = audit.assessments.latest("pk") if audit else filing.submission
    return Basis.of(filing).with_figures_of(source.statement)


def is_replaced_on_acceptance(filing: Filing) -> bool:
    """By a later version whose pounds differ from those that were audited."""
    audited = filing.audit and filing.audit.submission
    return bool(audited and audited.statement.pounds != filing.submission.statement.pounds)
