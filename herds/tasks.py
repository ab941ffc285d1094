from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django_tasks import TaskResultStatus, task
from django_tasks_db.models import DBTaskResult

from aer.core.errors import Refused
from aer.locks import lock, lock_row
from facilities.jobs import DATABASE_OUTAGES, daily
from facilities.models import Duty, User
from herds.importing import run_import
from herds.models import Stage, Upload
from herds.models.upload import TO_IMPORT

KEEP_UPLOADS = timedelta(days=30)


@task()
def import_herds(upload_pk: int) -> None:
    uploads = Upload.objects.defer("content", "warnings", "excerpt").select_related(
        "user", "year__edition"
    )
    if upload := uploads.filter(pk=upload_pk).first():
        run_import(upload)


@transaction.atomic
def start_import(upload: Upload, user: User) -> None:
    """A second click finds it started, and does nothing. One that failed can be started again."""
    if user.is_district_staff:
        user.require(Duty.KEEP_REGISTER)
    try:
        upload = lock_row(Upload.objects.only("stage", "job_id"), pk=upload.pk)
    except Upload.DoesNotExist:
        raise Refused("This file has been discarded.") from None
    if upload.stage != Stage.PREVIEW and not has_failed(upload):
        return
    if not upload.rows.filter(choice__in=TO_IMPORT).exists():
        raise Refused("No row has a facility yet, so there is nothing to import.")
    job = import_herds.enqueue(upload.pk)
    Upload.objects.filter(pk=upload.pk).update(
        stage=Stage.IMPORTING, job_id=job.id, rows_ready=0, user=user
    )


def has_failed(upload: Upload) -> bool:
    """A job that lost its database has not failed for good: a worker will run it again."""
    if upload.stage != Stage.IMPORTING:
        return False
    failed = DBTaskResult.objects.filter(pk=upload.job_id, status=TaskResultStatus.FAILED)
    return failed.exclude(exception_class_path__in=DATABASE_OUTAGES).exists()


@daily
@task()
def clear_out_uploads() -> None:
    with transaction.atomic():
        old = lock(Upload.objects.filter(uploaded_at__lt=timezone.now() - KEEP_UPLOADS))
        Upload.objects.filter(pk__in=old).only("pk").delete()
