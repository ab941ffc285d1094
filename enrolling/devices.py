"""Loading each facility's permitted devices from a sheet, and taking a wrong sheet back."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django_tasks import task

from aer.core.documents import printable
from aer.core.errors import Refused
from aer.core.messages import Message
from aer.locks import lock, lock_row
from emissions.core.devices import Device, with_devices, without_devices
from emissions.models import DeviceList, DeviceSheet, Origin, Report, Status
from emissions.reading import reports_data
from emissions.writing import replace_contents
from enrolling.core.device_sheet import read_devices
from facilities.jobs import daily
from facilities.models import Duty, Facility, LogEntry, User
from herds.staging import directory_of

FACILITIES_AT_ONCE = 100
PREVIEWS_KEPT = timedelta(days=7)


def receive_sheet(name: str, content: bytes, *, skip_unlisted: bool, by: User) -> DeviceSheet:
    """Raises BadInput, keeping nothing, if any row cannot be used."""
    by.require(Duty.KEEP_REGISTER)
    directory = directory_of(Facility.objects.current())
    devices, notes = read_devices(content, directory, skip_unlisted=skip_unlisted)
    with transaction.atomic():
        sheet = DeviceSheet.objects.create(name=printable(name)[-200:], uploaded_by=by, notes=notes)
        DeviceList.objects.bulk_create(
            DeviceList(sheet=sheet, facility_id=key, document=[each.plain() for each in listed])
            for key, listed in devices.items()
        )
    return sheet


@transaction.atomic
def load_sheet(sheet: DeviceSheet, *, by: User) -> None:
    """It replaces the list of each facility that it names, and of no other."""
    sheet = _held(sheet, by)
    if sheet.loaded_at:
        raise Refused("This sheet has already been loaded.")
    sheet.loaded_at = timezone.now()
    _save(sheet, by, Message("Loaded the permitted devices from {sheet}.", sheet=sheet))


@transaction.atomic
def undo_sheet(sheet: DeviceSheet, *, by: User) -> None:
    """Each facility's earlier list is in force again. A preview is simply deleted."""
    sheet = _held(sheet, by)
    if sheet.undone_at:
        raise Refused("This sheet has already been taken back.")
    if not sheet.loaded_at:
        sheet.delete()
        return
    sheet.undone_at = timezone.now()
    _save(sheet, by, Message("Took back the permitted devices loaded from {sheet}.", sheet=sheet))


def untouched_drafts(facilities: Sequence[int]) -> QuerySet[Report]:
    """Nobody at the farm has worked on these, so they are as good as new."""
    entries = Facility.objects.with_duplicates(facilities)
    drafts = Report.objects.counted().filter(facility__in=entries, status=Status.DRAFT)
    untouched = drafts.filter(edited_at=None, ready_at=None, is_being_keyed=False)
    return untouched.exclude(origin=Origin.FILE)


@task()
def list_devices_in_drafts(sheet_pk: int) -> None:
    """Goes by what is in force now, so it may run twice or late."""
    keys = list(DeviceList.objects.filter(sheet=sheet_pk).values_list("facility", flat=True))
    for start in range(0, len(keys), FACILITIES_AT_ONCE):
        _relist(keys[start : start + FACILITIES_AT_ONCE])


@daily
@task()
def clear_old_previews() -> None:
    long_ago = timezone.now() - PREVIEWS_KEPT
    with transaction.atomic():
        old = DeviceSheet.objects.filter(loaded_at=None, uploaded_at__lt=long_ago)
        old.filter(pk__in=lock(old, to_delete=True)).delete()


def _held(sheet: DeviceSheet, by: User) -> DeviceSheet:
    by.require(Duty.KEEP_REGISTER)
    try:
        return lock_row(DeviceSheet.objects.all(), pk=sheet.pk)
    except DeviceSheet.DoesNotExist:
        raise Refused("This preview has been discarded.") from None


def _save(sheet: DeviceSheet, by: User, text: str) -> None:
    sheet.save()
    keys = sheet.lists.values_list("facility", flat=True)
    LogEntry.objects.bulk_create(LogEntry(user=by, facility_id=key, text=text) for key in keys)
    list_devices_in_drafts.enqueue(sheet.pk)


@transaction.atomic
def _relist(facilities: Sequence[int]) -> None:
    lock(Facility.objects.with_duplicates(facilities))
    drafts = untouched_drafts(facilities)
    lock(drafts)
    in_force = DeviceList.objects.in_force(facilities)
    ever: defaultdict[int, list[Device]] = defaultdict(list)
    for each in DeviceList.objects.ever_loaded().filter(facility__in=facilities):
        ever[each.facility_id] += each.devices
    reports = list(drafts.select_related("facility", "details").prefetch_related("year__edition"))
    changed = []
    for report, before in zip(reports, reports_data(reports), strict=True):
        now = in_force.get(report.facility.survivor_id, [])
        gone = [device for device in ever[report.facility.survivor_id] if device not in now]
        after, notes = with_devices(without_devices(before, gone), now, report.edition)
        _, old_notes = with_devices(before, gone, report.edition)
        kept = [note for note in report.origin_notes if note not in (*old_notes, *notes)]
        report.origin_notes = kept + notes
        if after != before:
            changed.append((report, after))
    replace_contents(changed)
    Report.objects.bulk_update(reports, ["origin_notes"])
