"""Undoing an import, a batch at a time. Whatever has been changed since is left as it is.

A facility that the import added stays, because the log refers to it. What a later import has
replaced stays to be undone, because undoing that import brings it back.
"""

from collections.abc import Collection, Iterator, Mapping

from django.db import transaction
from django.db.models import F, QuerySet

from aer.core.messages import Message
from aer.locks import lock
from emissions.models import Report, ReportingYear
from emissions.writing import replace_contents
from facilities.models import Facility, LogEntry
from facilities.models.facility import survivor_key
from herds.core.changes import Changes
from herds.importing import BATCH, require_right_to_import
from herds.models import BoardCount, Outcome, Stage, Upload, UploadRow
from herds.planning import protection

ByFacility = Mapping[int, Changes]


def run_undo(upload: Upload) -> None:
    """Safe to run again after a crash, or twice at once."""
    while upload.year and (rows := _next_rows(upload)) is not None:
        _undo(upload, upload.year, rows)


def rows_to_undo(upload: Upload) -> QuerySet[UploadRow]:
    return upload.rows.exclude(changes="")


def untried_rows(upload: Upload) -> QuerySet[UploadRow]:
    """Those that this undoing has yet to come to."""
    return rows_to_undo(upload).exclude(outcome=Outcome.KEPT)


def _next_rows(upload: Upload) -> dict[UploadRow, Changes] | None:
    """Read between transactions, which gives SQLite's other writers their turn."""
    if not Upload.objects.filter(pk=upload.pk, stage=Stage.UNDOING).exists():
        return None
    return {row: Changes.from_json(row.changes) for row in untried_rows(upload)[:BATCH]}


@transaction.atomic
def _undo(upload: Upload, year: ReportingYear, rows: Mapping[UploadRow, Changes]) -> None:
    lock(ReportingYear.objects.all())  # To take turns with imports.
    waiting = Upload.objects.filter(pk=upload.pk, stage=Stage.UNDOING)
    keys = [row.pk for row in rows]
    portion, untried = upload.rows.filter(pk__in=keys), untried_rows(upload).filter(pk__in=keys)
    if not lock(waiting) or untried.count() != len(rows):  # Another run has undone them.
        return
    require_right_to_import(upload)
    changes = {row.facility_id: each for row, each in rows.items() if row.facility_id}
    in_reach = upload.facilities_in_reach().filter(pk__in=changes).values("pk")
    lock(Facility.objects.with_duplicates(in_reach))
    ours = {row["pk"]: changes[row["pk"]] for row in in_reach}
    restored = set(_restore_drafts(upload, year, ours))
    recounted = set(_restore_board_counts(year, ours))
    touched = {*restored, *recounted, *_clear_details(ours)}
    LogEntry.objects.bulk_create(
        LogEntry(
            user=upload.user,
            facility_id=pk,
            text=Message("Undid the import of {upload}", upload=upload),
        )
        for pk in sorted(touched)
    )
    kept = [pk for pk, each in changes.items() if each.revision and pk not in restored]
    portion.update(changes="", outcome=Outcome.UNDONE)
    portion.filter(facility__in=kept).update(outcome=Outcome.KEPT)
    for pk, rest in _under_later_imports(upload, ours, restored, recounted).items():
        portion.filter(facility=pk).update(changes=rest.as_json(), outcome=Outcome.KEPT)
    waiting.update(rows_ready=F("rows_ready") + len(rows))
    if not untried_rows(upload).exists():
        waiting.update(stage=Stage.UNDONE)


def _under_later_imports(
    upload: Upload, changes: ByFacility, restored: Collection[int], recounted: Collection[int]
) -> ByFacility:
    """The changes that were not put back, and that undoing another import would bring back."""
    left = [
        pk
        for pk, each in changes.items()
        if (each.revision and pk not in restored) or (each.board_count and pk not in recounted)
    ]
    others = UploadRow.objects.filter(upload__year=upload.year_id, facility__in=left)
    rests: dict[int, Changes] = {}
    for pk, text in (
        others.exclude(upload=upload).exclude(changes="").values_list("facility", "changes")
    ):
        own, other = changes[pk], Changes.from_json(text)
        if other.earlier_draft and other.earlier_draft.revision == own.revision:
            rest = rests.setdefault(pk, Changes())
            rest.revision, rest.earlier_draft = own.revision, own.earlier_draft
        if own.board_count and pk not in recounted and other.earlier_board_count == own.board_count:
            rest = rests.setdefault(pk, Changes())
            rest.board_count, rest.earlier_board_count = own.board_count, own.earlier_board_count
    return rests


def _restore_drafts(upload: Upload, year: ReportingYear, changes: ByFacility) -> list[int]:
    entries = Facility.objects.with_duplicates(list(changes))
    reports = Report.objects.counted().filter(year=year, facility__in=entries)
    lock(reports, to_delete=True)
    untouched = [
        report
        for report in reports.exclude(protection(upload)).prefetch_related(
            "facility", "year__edition"
        )
        if report.revision == changes[report.facility.survivor_id].revision
    ]
    earlier = {r: was for r in untouched if (was := changes[r.facility.survivor_id].earlier_draft)}
    for report, was in earlier.items():
        report.origin, report.origin_notes = was.origin, was.origin_notes
        report.unconfirmed = was.unconfirmed
    replace_contents([(report, was.data) for report, was in earlier.items()])
    for report, was in earlier.items():
        report.revision = was.revision  # So that the import before this one can be undone too.
    Report.objects.bulk_update(earlier, ["origin", "origin_notes", "revision"])
    started = reports.filter(pk__in=[report.pk for report in untouched if report not in earlier])
    unpaid = started.filter(payments=None, comments=None)
    deleted = list(unpaid.values_list(survivor_key(), flat=True))
    unpaid.delete()
    return [report.facility.survivor_id for report in earlier] + deleted


def _restore_board_counts(year: ReportingYear, changes: ByFacility) -> list[int]:
    stored = BoardCount.objects.filter(year=year, facility__in=changes).select_related("facility")
    ours = [count for count in stored if count.head == changes[count.facility_id].board_count]
    BoardCount.objects.filter(pk__in=[count.pk for count in ours]).delete()
    BoardCount.objects.bulk_create(
        BoardCount.of(count.facility, year, head)
        for count in ours
        if (head := changes[count.facility_id].earlier_board_count)
    )
    return [count.facility_id for count in ours]


def _clear_details(changes: ByFacility) -> Iterator[int]:
    given = {pk: each.details for pk, each in changes.items() if each.details}
    for facility in Facility.objects.filter(pk__in=given):
        same = [name for name, v in given[facility.pk].items() if getattr(facility, name) == v]
        if same:
            Facility.objects.filter(pk=facility.pk).update(**dict.fromkeys(same, ""))
            yield facility.pk
