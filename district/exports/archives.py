"""A year's workbook, and its zip of signed PDFs: made by the worker, and kept for a week."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta
from tempfile import TemporaryFile
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone
from django_tasks import TaskResultStatus, task
from django_tasks_db.models import DBTaskResult

from aer.downloads import safe_filename
from aer.sheets import Sheet, csv_lines, write_workbook
from district.exports.workbook import fingerprint, year_sheets
from district.models import PdfArchive, PdfArchivePart
from emissions.models import ReportingYear
from emissions.years import locked_year
from facilities.jobs import daily
from facilities.models import Duty, LogEntry, User
from forms_reports.filing.records import signed_pdf
from forms_reports.models import Submission

Kind = PdfArchive.Kind

PART_BYTES = 2**20
KEPT_FOR = timedelta(days=7)
INDEX_HEADER = ["File", "Facility ID", "Facility", "Version", "Signed", "SHA-256 of the record"]


class Superseded(Exception):
    """The archive was cleared, or another worker took the job over."""


@transaction.atomic
def request_archive(year: ReportingYear, user: User, kind: Kind = Kind.PDFS) -> PdfArchive:
    """Joins the one that is being made, if there is one."""
    user.require(Duty.REVIEW)
    locked_year(year.pk)
    latest = PdfArchive.objects.filter(year=year, kind=kind).first()
    if latest and is_being_made(latest):
        return latest
    total = Submission.objects.in_force(year.key).count()
    archive = PdfArchive.objects.create(year=year, kind=kind, asked_by=user, total=total)
    job = make_archive if kind == Kind.PDFS else make_archive.using(priority=0)  # Not behind PDFs.
    archive.job_id = job.enqueue(archive.pk).id
    archive.save(update_fields=["job_id"])
    LogEntry.objects.create(
        user=user, text=f"Asked for a {kind.label} of the signed {year} reports"
    )
    return archive


def is_being_made(archive: PdfArchive) -> bool:
    alive = (TaskResultStatus.READY, TaskResultStatus.RUNNING)
    job = DBTaskResult.objects.filter(pk=archive.job_id, status__in=alive)
    return archive.finished_at is None and job.exists()


def is_out_of_date(archive: PdfArchive) -> bool:
    """A workbook's balances go stale. A zip holds signed PDFs, each of which gives its version."""
    is_finished_workbook = archive.kind == Kind.WORKBOOK and archive.finished_at is not None
    return is_finished_workbook and archive.fingerprint != fingerprint(archive.year)


def archive_bytes(archive: PdfArchive) -> Iterator[bytes]:
    for pk in list(archive.parts.values_list("pk", flat=True)):
        yield bytes(PdfArchivePart.objects.get(pk=pk).content)


@task(priority=-5)
def make_archive(archive_pk: int) -> None:
    """Each run starts afresh, and only its last step makes the file downloadable."""
    with transaction.atomic():
        unfinished = PdfArchive.objects.filter(pk=archive_pk, finished_at=None)
        if not unfinished.update(run=F("run") + 1, done=0, size=0):
            return
        archive = unfinished.get()
        archive.parts.all().delete()
    write = _write_zip if archive.kind == Kind.PDFS else _write_workbook
    with suppress(Superseded):
        write(archive, unfinished.filter(run=archive.run))


@daily
@task()
def clear_old_archives() -> None:
    """A file that a newer one replaced goes too, but not within the hour: it may be downloading."""
    now = timezone.now()
    newer = PdfArchive.objects.filter(
        year=OuterRef("year"),
        kind=OuterRef("kind"),
        pk__gt=OuterRef("pk"),
        finished_at__lt=now - timedelta(hours=1),
    )
    PdfArchive.objects.filter(Q(asked_at__lt=now - KEPT_FOR) | Exists(newer)).delete()


def _write_workbook(archive: PdfArchive, this_run: QuerySet[PdfArchive]) -> None:
    def progress(done: int, total: int) -> None:
        if not this_run.update(done=done, total=total):
            raise Superseded

    before = fingerprint(archive.year)  # So a change made meanwhile puts it out of date too.
    with TemporaryFile() as file:
        write_workbook(year_sheets(archive.year, progress), file)
        file.seek(0)
        while content := file.read(PART_BYTES):
            _keep(archive, this_run, content)
    this_run.update(fingerprint=before, finished_at=timezone.now())


def _write_zip(archive: PdfArchive, this_run: QuerySet[PdfArchive]) -> None:
    in_force = Submission.objects.in_force(archive.year_id).order_by("in_force_for__name", "pk")
    ids = Coalesce("report__facility__merged_into__district_id", "report__facility__district_id")
    signed = list(in_force.values_list("pk", ids, "in_force_for__name"))
    pending, index = _Pending(), []
    with zipfile.ZipFile(pending, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
        for done, (pk, district_id, name) in enumerate(signed, start=1):
            submission = Submission.objects.get(pk=pk)
            # The report's number keeps apart two farms of one name that have no ID yet.
            stem = f"{name[:80]} ({district_id or f'report {submission.report_id}'})"
            filename = safe_filename(f"{stem} v{submission.version}.pdf")
            file.writestr(filename, signed_pdf(submission))
            record = [submission.version, submission.signed_at, submission.sha256]
            index.append([filename, district_id, name, *record])
            if len(pending.content) >= PART_BYTES:
                _keep(archive, this_run, pending.take(), done=done, total=len(signed))
            elif not this_run.update(done=done, total=len(signed)):
                raise Superseded
        file.writestr("index.csv", "".join(csv_lines(Sheet("Index", INDEX_HEADER, index))))
    _keep(archive, this_run, pending.take(), total=len(signed), finished_at=timezone.now())


@transaction.atomic
def _keep(
    archive: PdfArchive, this_run: QuerySet[PdfArchive], content: bytes, **progress: Any
) -> None:
    if not this_run.update(size=F("size") + len(content), **progress):
        raise Superseded
    archive.parts.create(content=content)


class _Pending(io.RawIOBase):
    """What the zip has written and the database does not hold yet. It cannot seek."""

    content = b""

    def write(self, data: Any) -> int:
        self.content += bytes(data)
        return len(data)

    def take(self) -> bytes:
        taken, self.content = self.content, b""
        return taken
