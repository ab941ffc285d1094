"""A report as one user has it open: what they may do, and what it holds."""

from copy import copy
from uuid import uuid4

from django.core.exceptions import PermissionDenied
from django.db import connection
from django.http import Http404
from django.utils.functional import cached_property

from aer.core.messages import Message
from emissions.core.calculation import ProcessResult
from emissions.core.checks import CheckedReport, Finding, validate
from emissions.core.report import ReportData, SourceData
from emissions.last_signed import last_signed_before
from emissions.models import Report, Status
from emissions.report_cache import (
    EarlierReport,
    Stamp,
    cache_report,
    cached_reports,
    read_uncached,
    years_before,
)
from facilities.models import Agency, Role, User


class Workspace:
    """Reads each thing at most once, and only if it is asked for. Make a new one after an edit.

    With Python 3.11's own `cached_property`, every thread would wait for another's query.
    """

    def __init__(self, report: Report, user: User) -> None:
        self.report = report
        self.user = user
        self.next_revision = uuid4()  # What an edit made here gives the report.

    @classmethod
    def open(cls, user: User, pk: int) -> "Workspace":
        """Another farm's report is a 404."""
        # Every page starts here, and two plain queries take half as long as `visible_to`.
        try:
            report = Report.objects.select_related("facility", "year__edition").get(pk=pk)
        except Report.DoesNotExist:
            raise Http404 from None
        workspace = cls(report, user)
        if not user.is_district_staff:
            workspace.role = report.facility.open_to(user)
            if not workspace.role or (report.set_aside and report.status == Status.DRAFT):
                raise Http404
        return workspace

    def after_edit(self, stored: ReportData) -> "Workspace":
        """The report once an edit of its rows here is committed. `stored` is what it now holds."""
        report = copy(self.report)
        report.revision = self.next_revision
        workspace = Workspace(report, self.user)
        workspace.role, workspace.previous = self.role, self.previous
        workspace.current = cache_report(report, self.current.revised(stored))
        return workspace

    @cached_property
    def role(self) -> Role | None:
        return self.report.facility.role_of(self.user)

    @cached_property
    def agency(self) -> Agency:
        return Agency.current()

    @property
    def may_prepare(self) -> bool:
        if self.report.is_being_keyed:
            return self.user.may_review
        return self.role in (Role.PREPARER, Role.SIGNER) and not self.report.set_aside

    @property
    def may_sign(self) -> bool:
        return self.role is Role.SIGNER and self.may_prepare

    @property
    def can_edit(self) -> bool:
        return self.may_prepare and self.report.is_editable

    def require_preparer(self) -> None:
        if self.report.is_being_keyed and not self.may_prepare:
            raise PermissionDenied(Message("The district is keying in this report from paper."))
        if not self.may_prepare:
            raise PermissionDenied(
                Message("Only the farm's preparers and signers can change its report.")
            )

    @cached_property
    def current(self) -> CheckedReport:
        """A transaction may have changed the rows already, so inside one they are read afresh."""
        if connection.in_atomic_block:
            return read_uncached(self.report)
        return cached_reports([Stamp.of(self.report)])[0]

    @cached_property
    def earlier(self) -> list[EarlierReport]:
        return years_before(self.report)

    @cached_property
    def previous(self) -> CheckedReport | None:
        """The facility's latest earlier report that was signed."""
        last = last_signed_before(self.report)
        return last.in_force if last else None

    @property
    def data(self) -> ReportData:
        return self.current.data

    def source(self, number: int) -> SourceData:
        for source in self.data.sources:
            if source.number == number:
                return source
        raise Http404(Message("This emission source does not exist, or has been deleted."))

    def result(self, source: int, process: int) -> ProcessResult:
        for result in self.current.results:
            if (result.source_number, result.process.number) == (source, process):
                return result
        raise Http404(Message("This process does not exist, or has been deleted."))

    @cached_property
    def findings(self) -> list[Finding]:
        return validate(self._with_worded_doubts(), self.previous)

    def _with_worded_doubts(self) -> CheckedReport:
        """A file's doubts are signed in English. Its notes keep them for any language."""
        if not self.data.import_warnings:
            return self.current
        notes = {note: note for note in self.report.origin_notes}
        doubts = (d.but(message=notes.get(d.message, d.message)) for d in self.data.import_warnings)
        return self.current.revised(self.data.but(import_warnings=tuple(doubts)))

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_error]

    @property
    def origin_notes(self) -> list[str]:
        """Less the doubts about counts that have since been corrected."""
        lapsed = {w.message for w in self.data.import_warnings if not w.stands_in(self.data)}
        return [note for note in self.report.origin_notes if note not in lapsed]

    @property
    def warnings(self) -> list[Finding]:
        return [finding for finding in self.findings if not finding.is_error]

    @property
    def unexplained(self) -> list[Finding]:
        return [w for w in self.warnings if not (w.answer or self.data.explanations.get(w.key))]
