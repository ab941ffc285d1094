"""Importing a previewed file, a portion at a time, so that nobody waits long for the database.

A portion's drafts are worked out first with no lock held. One transaction then locks, works out
again any batch whose reports have changed meanwhile, and writes. A row with an outcome is saved,
so an import that stopped carries on from there.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.db import transaction
from django.db.models import F, Q, QuerySet

from aer.core.errors import Refused
from aer.core.messages import Message, joined
from aer.locks import lock
from emissions.models import Report, ReportingYear
from emissions.writing import create_reports, replace_contents
from facilities.models import Facility, LogEntry
from herds.core.drafts import lacking_contact
from herds.core.headings import CONTACT
from herds.core.matching import Directory
from herds.models import BoardCount, Outcome, Stage, Upload, UploadRow
from herds.models.upload import TO_IMPORT
from herds.planning import Plan, Target, find_targets, plan_import
from herds.staging import directory_of

BATCH = 200
PORTION = 200  # Saving so many holds SQLite for about a second.
MOST_PORTIONS = 20  # Each reads every facility again, so a very long file takes larger ones.


@dataclass(frozen=True)
class _Batch:
    """`reports` is how the targets' reports stood before the plans were made."""

    targets: list[Target]
    reports: list[tuple[object, ...]]
    plans: list[Plan]


def run_import(upload: Upload) -> None:
    """Safe to run again after a crash, or twice at once."""
    year = upload.year
    if upload.stage != Stage.IMPORTING or year is None:
        return
    # It may go stale, which only means that `_save` works a batch out again.
    directory = directory_of(upload.facilities_in_reach())
    portion = max(PORTION, upload.rows.count() // MOST_PORTIONS)
    while rows := list(unsaved_rows(upload)[:portion]):
        ready = upload.rows.exclude(outcome="").count()
        prepared = []
        for targets in _batches(upload, rows, directory):
            reports = _states_of_reports(year, targets)
            prepared.append(_Batch(targets, reports, plan_import(upload, year, targets)))
            ready += len(targets)
            Upload.objects.filter(pk=upload.pk).update(rows_ready=ready)
        _save(upload, year, rows, prepared)


def unsaved_rows(upload: Upload) -> QuerySet[UploadRow]:
    return upload.rows.filter(choice__in=TO_IMPORT, outcome="", upload__stage=Stage.IMPORTING)


def require_right_to_import(upload: Upload) -> None:
    upload.user.refresh_from_db()
    if upload.user.may_keep_register != upload.by_staff or not upload.user.is_active:
        raise Refused(Message("{user} may no longer import this file.", user=str(upload.user)))


def _batches(
    upload: Upload, rows: Sequence[UploadRow], directory: Directory
) -> Iterator[list[Target]]:
    targets = find_targets(upload, rows, directory)
    return (targets[start : start + BATCH] for start in range(0, len(targets), BATCH))


def _states_of_reports(year: ReportingYear, targets: Sequence[Target]) -> list[tuple[object, ...]]:
    keys = [target.facility for target in targets if target.facility]
    reports = Report.objects.filter(year=year, facility__in=Facility.objects.with_duplicates(keys))
    return list(
        reports.order_by("pk").values_list(
            "pk", "status", "edited_at", "ready_at", "origin", "set_aside"
        )
    )


@transaction.atomic
def _save(
    upload: Upload, year: ReportingYear, rows: Sequence[UploadRow], prepared: list[_Batch]
) -> None:
    # Imports take turns, or two of them could each create the same facility.
    lock(ReportingYear.objects.all())
    waiting = Upload.objects.filter(pk=upload.pk, stage=Stage.IMPORTING)
    portion = unsaved_rows(upload).filter(number__range=(rows[0].number, rows[-1].number))
    if not lock(waiting) or portion.count() != len(rows):  # Another run has saved them.
        return
    require_right_to_import(upload)
    portion.update(outcome=Outcome.LEFT_OUT)
    created = 0
    batches = list(_batches(upload, rows, directory_of(upload.facilities_in_reach())))
    facilities = [target.facility for targets in batches for target in targets if target.facility]
    entries = lock(Facility.objects.filter(Q(pk__in=facilities) | Q(merged_into__in=facilities)))
    lock(Report.objects.filter(year=year, facility__in=entries))
    for targets in batches:
        reports = _states_of_reports(year, targets)
        batch = prepared.pop(0) if prepared else None
        is_current = batch and (batch.targets, batch.reports) == (targets, reports)
        plans = batch.plans if batch and is_current else plan_import(upload, year, targets)
        created += sum(target.facility is None for target in targets)
        _write(upload, year, plans)
    waiting.update(facilities_created=F("facilities_created") + created)
    if not unsaved_rows(upload).exists():
        upload.rows.filter(outcome="").update(outcome=Outcome.LEFT_OUT)
        waiting.update(stage=Stage.DONE, content=b"")


def _write(upload: Upload, year: ReportingYear, plans: Sequence[Plan]) -> None:
    done = _write_facilities(plans) + _write_drafts(plans, year)
    if upload.by_staff:
        done += _write_contacts(plans) + _write_board_counts(plans, year)
    by_facility = defaultdict(list)
    for facility, what in done:
        by_facility[facility.pk].append(what)
    LogEntry.objects.bulk_create(
        LogEntry(
            user=upload.user,
            facility_id=pk,
            text=Message("Imported {file}: {changes}", file=upload, changes=joined("; ", what)),
        )
        for pk, what in by_facility.items()
    )
    for plan in plans:
        plan.target.row.facility, plan.target.row.outcome = plan.facility, plan.outcome
        plan.target.row.changes = plan.changes.as_json()
    UploadRow.objects.bulk_create(  # An upsert, which is many times quicker than bulk_update.
        (plan.target.row for plan in plans),
        update_conflicts=True,
        update_fields=["facility", "outcome", "changes"],
        unique_fields=["pk"],
    )


def _write_facilities(plans: Sequence[Plan]) -> list[tuple[Facility, str]]:
    new = [plan.facility for plan in plans if plan.target.facility is None]
    Facility.objects.bulk_create(new)
    done: list[tuple[Facility, str]] = [
        (facility, Message("added the facility")) for facility in new
    ]
    for kind, label in (("place_id", Message("Place ID")), ("district_id", Message("facility ID"))):
        given = []
        for plan in plans:
            if plan.target.facility and (identifier := getattr(plan.target, kind)):
                plan.changes.details[kind] = identifier
                given.append(plan.facility)
        Facility.objects.bulk_update(given, [kind])
        done += [
            (facility, Message("set its {label} to {id}", label=label, id=getattr(facility, kind)))
            for facility in given
        ]
    return done


def _write_contacts(plans: Sequence[Plan]) -> list[tuple[Facility, str]]:
    """Only into blanks, as they are now that the facilities are locked."""
    by_facility = {p.target.facility: p for p in plans if p.target.farm.contact}
    changed = []
    for facility in Facility.objects.filter(pk__in=[pk for pk in by_facility if pk]):
        plan = by_facility[facility.pk]
        if lacking := lacking_contact(facility, plan.target.farm):
            plan.changes.details |= lacking
            for name, value in lacking.items():
                setattr(facility, name, value)
            changed.append(facility)
    Facility.objects.bulk_update(changed, list(map(str, CONTACT)))
    return [(facility, Message("filled in its blank contact details")) for facility in changed]


def _write_drafts(plans: Sequence[Plan], year: ReportingYear) -> list[tuple[Facility, str]]:
    filled = [(plan.report, plan.data) for plan in plans if plan.report and plan.data]
    existing = [(report, data) for report, data in filled if report.pk]
    create_reports([(report, data) for report, data in filled if not report.pk])
    replace_contents(existing)
    Report.objects.bulk_update([report for report, _ in existing], ["origin", "origin_notes"])
    for plan in plans:
        plan.changes.revision = plan.report.revision if plan.report else None
    return [
        (plan.facility, Message("filled in the {year} draft", year=year))
        for plan in plans
        if plan.report
    ]


def _write_board_counts(plans: Sequence[Plan], year: ReportingYear) -> list[tuple[Facility, str]]:
    """Kept even where the report is left alone, for review to compare it with."""
    stored = BoardCount.objects.filter(year=year, facility__in=[p.facility.pk for p in plans])
    before = {count.facility_id: (count.head, count.over_threshold) for count in stored}
    changed = []
    for plan in plans:
        count = BoardCount.of(plan.facility, year, plan.target.farm.head)
        earlier = before.get(count.facility_id)
        if (head := count.head) and earlier != (head, count.over_threshold):
            plan.changes.board_count = head
            plan.changes.earlier_board_count = earlier[0] if earlier else None
            changed.append(count)
    stored.filter(facility__in=[c.facility_id for c in changed if c.facility_id in before]).delete()
    BoardCount.objects.bulk_create(changed)
    return [
        (count.facility, Message("kept the water board's {year} counts", year=year))
        for count in changed
    ]
