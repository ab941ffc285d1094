"""Working out what importing some rows would write. This only reads, so it needs no lock."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from emissions.core.carry_over import carried_over, what_changed
from emissions.core.checks import CheckedReport
from emissions.core.devices import Device, with_devices
from emissions.core.figures import Mark, all_marked, marks_after_import
from emissions.core.report import ReportData
from emissions.from_seller import report_from_seller
from emissions.last_signed import last_signed_before
from emissions.models import (
    DeviceList,
    EmissionSource,
    Origin,
    Report,
    ReportingYear,
    Status,
    Throughput,
)
from emissions.reading import reports_data
from emissions.writing import facility_data
from facilities.models import Facility
from facilities.models.facility import survivor_key
from herds.core import Farm, HerdClass
from herds.core.changes import Changes, EarlierDraft
from herds.core.drafts import filled_in
from herds.core.matching import Directory, KnownFacility, facility_name
from herds.models import Choice, Outcome, Upload, UploadRow

Stored = tuple[Report, ReportData]


@dataclass(frozen=True, slots=True)
class Target:
    """Where a row goes: to a facility, or with None to a new one. The IDs are for it to take."""

    row: UploadRow
    farm: Farm
    facility: int | None
    place_id: str
    district_id: str


@dataclass(slots=True)
class Plan:
    """`report` and `data` are set where the draft is to be written."""

    target: Target
    facility: Facility
    outcome: Outcome
    report: Report | None = None
    data: ReportData | None = None
    changes: Changes = field(default_factory=Changes)


def protection(upload: Upload) -> Q:
    """The reports typed in, being keyed, marked ready, signed or filled from a farm's own file."""
    touched = ~Q(status=Status.DRAFT) | Q(edited_at__isnull=False) | Q(ready_at__isnull=False)
    touched |= Q(is_being_keyed=True)
    return touched | Q(origin=Origin.FILE) if upload.by_staff else touched


def find_targets(upload: Upload, rows: Sequence[UploadRow], directory: Directory) -> list[Target]:
    """By the facilities as they are now, which another import may have changed since the preview.

    A row is dropped if its facility has gone out of the user's reach, or has taken another ID.
    """
    targets = []
    taken: set[int | None] = set(upload.rows.order_by().values_list("facility", flat=True))
    for row in rows:
        farm = row.farm
        known = directory.facilities.get(row.facility_id or 0)
        if row.choice == Choice.CREATE:
            known = directory.match(farm)
            if known and not farm.id and known.pk in row.lookalikes:
                known = None  # The preview showed this namesake, and the user chose to add another.
            if known and known.pk in taken:
                if farm.place_id or farm.district_id:
                    continue
                known = None  # A namesake of another row's facility.
            taken.add(known.pk if known else None)
        elif not known or (
            upload.by_staff and row.choice == Choice.LINKED and known.has_other_id_than(farm)
        ):
            continue
        place_id, district_id = (
            _id_to_take(kind, farm, known, directory) if upload.by_staff else ""
            for kind in ("place_id", "district_id")
        )
        targets.append(Target(row, farm, known.pk if known else None, place_id, district_id))
    return targets


def _id_to_take(kind: str, farm: Farm, known: KnownFacility | None, directory: Directory) -> str:
    """The file's ID of this kind, unless the facility has one or another facility has this."""
    given, own = getattr(farm, kind), getattr(known, kind) if known else ""
    return "" if own or directory.holder(kind, given) else given


def plan_import(upload: Upload, year: ReportingYear, targets: Sequence[Target]) -> list[Plan]:
    """In the same few queries for any number of targets, up to a thousand or so."""
    facilities = Facility.objects.in_bulk([t.facility for t in targets if t.facility])
    held = Report.objects.filter(facility__in=Facility.objects.with_duplicates(list(facilities)))
    reports = held.counted().annotate(farm=survivor_key())
    drafts = _stored(reports.filter(year=year).exclude(protection(upload)))
    # Any other report of the year is the farm's work, or was set aside and may be wanted again.
    protected = set(held.filter(year=year).values_list(survivor_key(), flat=True)) - drafts.keys()
    previous = _earlier_reports(reports.exclude(farm__in=protected), year)
    for key in facilities.keys() - protected - previous.keys():
        if bought := report_from_seller(facilities[key], year):
            previous[key] = bought
    classes, devices = upload.classes, DeviceList.objects.in_force(list(facilities))
    plans = []
    for target in targets:
        key = target.facility or 0
        plan = Plan(target, facilities.get(key) or _new_facility(target.farm), Outcome.NO_COUNTS)
        plan.facility.place_id = target.place_id or plan.facility.place_id
        plan.facility.district_id = target.district_id or plan.facility.district_id
        if key in protected:
            plan.outcome = Outcome.PROTECTED
        elif target.farm.has_figures:
            own = (drafts.get(key), previous.get(key), devices.get(key, []))
            _plan_draft(plan, upload, year, classes, *own)
        plans.append(plan)
    return plans


def _earlier_reports(reports: QuerySet[Any], year: ReportingYear) -> dict[int, CheckedReport]:
    """What each facility last signed, or failing that its latest draft with anything in it."""
    listed_only = ~Q(permit_number="", application_number="", device_id="") & ~Exists(
        Throughput.objects.filter(process__source=OuterRef("pk")).exclude(amount=None)
    )
    has_sources = Exists(EmissionSource.objects.filter(~listed_only, report=OuterRef("pk")))
    earlier = reports.filter(year__starts__lt=year.starts).order_by("year__starts")
    latest = dict(earlier.filter(has_sources, status=Status.DRAFT).values_list("farm", "pk"))
    latest |= dict(earlier.exclude(status=Status.DRAFT).values_list("farm", "pk"))
    found = {}
    for key, (report, data) in _stored(Report.objects.filter(pk__in=latest.values())).items():
        # The rows of one that is being amended are no longer what was signed.
        is_reopened = report.status in (Status.RETURNED, Status.AMENDING)
        signed = is_reopened and last_signed_before(Report(facility_id=key, year=year))
        found[key] = signed.as_signed if signed else CheckedReport(data, report.edition)
    return found


def _stored(found: QuerySet[Report]) -> dict[int, Stored]:
    # Prefetched, so that the reports share one copy of the edition's long document.
    reports = list(found.select_related("facility", "details").prefetch_related("year__edition"))
    pairs = zip(reports, reports_data(reports), strict=True)
    return {report.facility.survivor_id: (report, data) for report, data in pairs}


def _new_facility(farm: Farm) -> Facility:
    details = ("owner", "address", "city", "zip_code", "county", "latitude", "longitude")
    given = {name: getattr(farm, name) for name in details} | farm.contact
    return Facility(name=facility_name(farm), **given)


def _plan_draft(
    plan: Plan,
    upload: Upload,
    year: ReportingYear,
    classes: list[HerdClass],
    draft: Stored | None,
    previous: CheckedReport | None,
    devices: Sequence[Device],
) -> None:
    edition, origin, farm = year.edition.data, upload.origin, plan.target.farm
    if upload.caveats:
        farm = replace(farm, notes=(*farm.notes, *upload.caveats))
    own = draft[1] if draft and not draft[1].is_blank else None
    if own:
        start = own
    elif previous:
        start = carried_over(previous.data, year.key, facility_data(plan.facility))
    else:
        details = facility_data(plan.facility)
        start = ReportData(format=1, year=year.key, facility=details, sources=())
    start, permit_notes = with_devices(start, devices, edition)
    data, notes = filled_in(start, farm, classes, edition)
    notes += permit_notes
    if draft and draft[1] == data and draft[0].origin == origin:
        plan.outcome = Outcome.UNCHANGED
        return
    if previous and not (own and draft and draft[0].origin == Origin.BLANK):
        notes += what_changed(data, previous.edition, edition)
    plan.outcome, plan.data = Outcome.UPDATED if draft else Outcome.STARTED, data
    if draft:
        was = draft[0]
        plan.changes.earlier_draft = EarlierDraft(
            draft[1], was.revision, was.origin, was.origin_notes, was.unconfirmed
        )
    plan.report = draft[0] if draft else Report(facility=plan.facility, year=year)
    plan.report.origin, plan.report.origin_notes = origin, notes
    marks = plan.report.unconfirmed if own else all_marked(start, Mark.COPIED, edition)
    plan.report.unconfirmed = marks_after_import(marks, start, data, edition)
