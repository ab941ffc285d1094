"""A report as one user has it open: what they may do, and what it holds."""

from functools import cached_property

from django.core.exceptions import PermissionDenied
from django.db import connection
from django.http import Http404
from django.shortcuts import get_object_or_404

from emissions.core.calculation import ProcessResult
from emissions.core.checks import CheckedReport, Finding, validate
from emissions.core.report import ReportData, SourceData
from emissions.models import Report
from emissions.reading import WITH_HEADINGS, previous_report
from emissions.remembered import read_afresh, remembered
from facilities.models import Role, User


class Workspace:
    """Reads each thing at most once, and only if it is asked for. Make a new one after an edit."""

    def __init__(self, report: Report, user: User) -> None:
        self.report = report
        self.user = user

    @classmethod
    def open(cls, user: User, pk: int) -> "Workspace":
        """Another farm's report is a 404."""
        reports = Report.objects.visible_to(user).select_related("facility", "year__edition")
        return cls(get_object_or_404(reports, pk=pk), user)

    def reopened(self) -> "Workspace":
        """The report after an edit, which changes neither the user's role nor earlier years."""
        report = Report.objects.select_related(*WITH_HEADINGS).get(pk=self.report.pk)
        workspace = Workspace(report, self.user)
        workspace.role, workspace.previous = self.role, self.previous
        return workspace

    @cached_property
    def role(self) -> Role | None:
        return self.report.facility.role_of(self.user)

    @property
    def may_prepare(self) -> bool:
        return self.role in (Role.PREPARER, Role.SIGNER)

    @property
    def may_sign(self) -> bool:
        return self.role is Role.SIGNER

    @property
    def can_edit(self) -> bool:
        return self.may_prepare and self.report.is_editable

    def require_preparer(self) -> None:
        if not self.may_prepare:
            raise PermissionDenied("Only the farm's preparers and signers can change its report.")

    @cached_property
    def current(self) -> CheckedReport:
        """Whatever is changed or signed is read from the database, under the caller's lock."""
        return read_afresh(self.report) if connection.in_atomic_block else remembered(self.report)

    @cached_property
    def previous(self) -> CheckedReport | None:
        """The facility's latest earlier report."""
        previous = previous_report(self.report)
        return remembered(previous) if previous else None

    @property
    def data(self) -> ReportData:
        return self.current.data

    def source(self, number: int) -> SourceData:
        for source in self.data.sources:
            if source.number == number:
                return source
        raise Http404("This emission source does not exist, or has been deleted.")

    def result(self, source: int, process: int) -> ProcessResult:
        for result in self.current.results:
            if (result.source_number, result.process.number) == (source, process):
                return result
        raise Http404("This process does not exist, or has been deleted.")

    @cached_property
    def findings(self) -> list[Finding]:
        return validate(self.current, self.previous)

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_error]

    @property
    def warnings(self) -> list[Finding]:
        return [finding for finding in self.findings if not finding.is_error]

    @property
    def unexplained(self) -> list[Finding]:
        return [warning for warning in self.warnings if warning.key not in self.data.explanations]
