"""Starting a report, and the one door through which it is changed."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import timedelta
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from aer.core.errors import Refused
from aer.core.messages import Message
from aer.locks import lock, lock_against_deletion, lock_row
from emissions.core.carry_over import carried_over, what_changed
from emissions.core.checks import CheckedReport
from emissions.core.devices import with_devices
from emissions.core.report import ReportData
from emissions.from_seller import report_from_seller
from emissions.last_signed import last_signed_before
from emissions.models import DeviceList, Origin, Report, ReportingYear, Status
from emissions.reading import WITH_HEADINGS
from emissions.report_cache import latest_draft_before
from emissions.workspace import Workspace
from emissions.writing import create_reports, facility_data
from facilities.models import Facility, LogEntry, Role, User

# A worksheet saves at every field; one log line stands for such a run of saves.
SITTING = timedelta(minutes=30)


@transaction.atomic
def start_report(
    facility: Facility, year: ReportingYear, user: User, *, from_previous: bool = False
) -> Report:
    """Two people who start the same facility and year get the same report."""
    if not lock_against_deletion(ReportingYear.objects.filter(pk=year.pk)):
        raise Refused(Message("{year} is no longer a reporting year.", year=year.key))
    facility = lock_farm(facility)
    if existing := Report.objects.of(facility).filter(year=year).first():
        return existing
    _require_own_year(facility, year)
    if earlier := Report.objects.filter(facility=facility, year=year).first():
        return _taken_up_again(earlier)
    report = Report(facility=facility, year=year)
    data = ReportData(format=1, year=year.key, facility=facility_data(facility), sources=())
    if from_previous and (previous := _to_start_from(report)):
        data = carried_over(previous.data, year.key, data.facility)
        report.origin = Origin.LAST_YEAR
        report.origin_notes = what_changed(data, previous.edition, report.edition)
    devices = DeviceList.objects.in_force([facility.pk]).get(facility.pk, [])
    data, notes = with_devices(data, devices, report.edition)
    report.origin_notes += notes
    create_reports([(report, data)])
    LogEntry.objects.create(
        user=user, facility=facility, text=Message("Started the {year} report", year=year.key)
    )
    return report


def require_may_start(facility: Facility, user: User) -> None:
    if facility.role_of(user) not in (Role.PREPARER, Role.SIGNER):
        raise PermissionDenied(Message("Only the farm's preparers and signers can start a report."))


def _require_own_year(facility: Facility, year: ReportingYear) -> None:
    names = {"name": facility.name, "year": year.key}
    if facility.merged_into_id:
        raise Refused(Message("{name} has been merged into another facility.", **names))
    if not facility.files_for(year.ends):
        raise Refused(Message("Another owner of {name} files its {year} report.", **names))


def _taken_up_again(draft: Report) -> Report:
    """It was set aside in a merge, for a draft that has since been deleted."""
    if draft.status != Status.DRAFT:
        raise Refused(Message("A signed report for this year was set aside. Ask the district."))
    Report.objects.filter(pk=draft.pk).update(set_aside=False)
    return locked(draft)


def _to_start_from(report: Report) -> CheckedReport | None:
    """The last signed report. Failing that a draft, or the herd that a buyer took over."""
    if last := last_signed_before(report):
        return last.as_signed
    return latest_draft_before(report) or report_from_seller(report.facility, report.year)


def lock_farm(facility: Facility) -> Facility:
    """The facility as it stands now, held with every entry that was merged with it."""
    lock(Facility.objects.merged_with(facility.pk))
    return lock_row(Facility.objects.all(), pk=facility.pk)


def lock_reports(keys: Collection[int]) -> None:
    """Hold several reports at once, before `locked` gives each."""
    before = transaction.savepoint()
    # A merge that ended during the wait brings another facility. Let go, to take all in order.
    while _facilities_of(keys).exclude(pk__in=lock(_facilities_of(keys))).exists():
        transaction.savepoint_rollback(before)
    transaction.savepoint_commit(before)
    lock(Report.objects.filter(pk__in=keys))


def locked(report: Report) -> Report:
    """The report as it stands now, held with its facility until the transaction ends."""
    # Locking and reading are two queries: a join read while waiting for the lock could be stale.
    _lock(report)
    return _reread(report)


@contextmanager
def editing(workspace: Workspace, what: str, *, keeps_ready: bool = False) -> Iterator[Workspace]:
    """Lock a report for a change, and log it. Raising inside the block undoes everything.

    Gives the report as it stands under the lock: this same workspace, unless it has changed since.
    The preparer's mark is cleared, unless the change touches no figure and `keeps_ready`.
    """
    report, user = workspace.report, workspace.user
    workspace.require_preparer()
    workspace.current  # noqa: B018 - read first, from memory if possible, to hold the lock briefly.
    with transaction.atomic():
        if _lock(report) != (report.revision, report.status):
            workspace = Workspace(_reread(report), user)
            workspace.require_preparer()
        if not workspace.report.is_editable:
            raise Refused(
                Message("This report has been signed, so it cannot be changed. Amend it instead.")
            )
        yield workspace
        now = timezone.now()
        not_ready = {} if keeps_ready else {"ready_at": None, "ready_by": None}
        Report.objects.filter(pk=report.pk).update(
            revision=workspace.next_revision, edited_at=now, **not_ready
        )
        entry = {
            "user": user,
            "facility_id": report.facility_id,
            "text": Message("{what} in the {year} report", what=what, year=report.year_id),
        }
        if not LogEntry.objects.filter(**entry, at__gt=now - SITTING).exists():
            LogEntry.objects.create(**entry)


def _lock(report: Report) -> tuple[UUID, str]:
    """Returns the revision and status that the report has once the lock is won."""
    lock(_facilities_of([report.pk]))  # An edit or a signature may change it too.
    try:
        held = lock_row(Report.objects.only("revision", "status"), pk=report.pk)
    except Report.DoesNotExist:
        raise Refused(Message("This draft has been deleted.")) from None
    return held.revision, held.status


def _facilities_of(reports: Collection[int]) -> QuerySet[Facility]:
    """Those that hold these reports, and those into which they were merged."""
    held = Report.objects.filter(pk__in=reports)
    keys = held.values("facility").union(held.values("facility__merged_into"))
    return Facility.objects.filter(pk__in=keys)


def _reread(report: Report) -> Report:
    return Report.objects.select_related(*WITH_HEADINGS).get(pk=report.pk)
