from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django_tasks import TaskResultStatus, task
from django_tasks_db.models import DBTaskResult

from aer.core.errors import Refused
from aer.core.messages import Message
from aer.locks import lock, lock_row
from facilities.jobs import DATABASE_OUTAGES, daily
from facilities.models import Duty, User
from herds.importing import run_import
from herds.models import Outcome, Stage, Upload
from herds.models.upload import RUNNING, TO_IMPORT
from herds.undoing import rows_to_undo, run_undo

KEEP_UPLOADS = timedelta(days=30)


class PreviewChanged(Refused):
    """The preview is no longer the one that the user was shown."""


@task()
def import_herds(upload_pk: int) -> None:
    if upload := _for_a_job(upload_pk):
        run_import(upload)


@task()
def undo_import(upload_pk: int) -> None:
    if upload := _for_a_job(upload_pk):
        run_undo(upload)


def _for_a_job(pk: int) -> Upload | None:
    uploads = Upload.objects.defer("content", "warnings", "excerpt")
    return uploads.select_related("user", "year__edition").filter(pk=pk).first()


@transaction.atomic
def start_import(upload: Upload, user: User, *, seen: str | None = None) -> None:
    """A second click finds it started, and does nothing. One that failed can be started again.

    `seen` is the fingerprint of the preview that the user was shown.
    """
    upload = _locked(upload, user)
    if upload.stage != Stage.PREVIEW and not (
        upload.stage == Stage.IMPORTING and has_failed(upload)
    ):
        return
    if seen is not None and upload.stage == Stage.PREVIEW and seen != upload.fingerprint():
        raise PreviewChanged(
            Message(
                "This preview has changed since you opened it, so nothing was imported. Check it "
                "again, then import."
            )
        )
    if not upload.rows.filter(choice__in=TO_IMPORT).exists():
        raise Refused(Message("No row has a facility yet, so there is nothing to import."))
    job = import_herds.enqueue(upload.pk)
    Upload.objects.filter(pk=upload.pk).update(
        stage=Stage.IMPORTING, job_id=job.id, rows_ready=0, user=user
    )


@transaction.atomic
def start_undo(upload: Upload, user: User) -> None:
    """Also of an import that stopped part way, or that a later import kept from being undone.

    A second click does nothing.
    """
    upload = _locked(upload, user)
    has_a_rest = upload.stage == Stage.UNDONE and rows_to_undo(upload).exists()
    if upload.stage != Stage.DONE and not (has_a_rest or has_failed(upload)):
        return
    if not (upload.year_id and rows_to_undo(upload).exists()):
        raise Refused(Message("This import changed nothing that can be undone."))
    rows_to_undo(upload).filter(outcome=Outcome.KEPT).update(outcome=Outcome.UPDATED)
    job = undo_import.enqueue(upload.pk)
    Upload.objects.filter(pk=upload.pk).update(
        stage=Stage.UNDOING, job_id=job.id, rows_ready=0, user=user, content=b""
    )


def _locked(upload: Upload, user: User) -> Upload:
    if user.is_district_staff:
        user.require(Duty.KEEP_REGISTER)
    try:
        uploads = Upload.objects.only("stage", "job_id", "year", "mapping", "totals")
        return lock_row(uploads, pk=upload.pk)
    except Upload.DoesNotExist:
        raise Refused(Message("This file has been discarded.")) from None


def has_failed(upload: Upload) -> bool:
    """A job that lost its database has not failed for good: a worker will run it again."""
    if upload.stage not in RUNNING:
        return False
    failed = DBTaskResult.objects.filter(pk=upload.job_id, status=TaskResultStatus.FAILED)
    return failed.exclude(exception_class_path__in=DATABASE_OUTAGES).exists()


@daily
@task()
def clear_out_uploads() -> None:
    with transaction.atomic():
        old = lock(Upload.objects.filter(uploaded_at__lt=timezone.now() - KEEP_UPLOADS))
        Upload.objects.filter(pk__in=old).only("pk").delete()
