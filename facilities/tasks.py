from datetime import timedelta

from django.core.management import call_command
from django.utils import timezone
from django_tasks import task
from django_tasks_db.models import DBTaskResult

from aer import cache
from facilities.jobs import daily
from facilities.models import OutgoingMail

KEEP_FINISHED = timedelta(days=30)


@daily
@task()
def clear_out() -> None:
    long_ago = timezone.now() - KEEP_FINISHED
    call_command("clearsessions")
    cache.delete_expired()
    DBTaskResult.objects.filter(finished_at__lt=long_ago).delete()
    OutgoingMail.objects.exclude(status=OutgoingMail.Status.WAITING).filter(
        queued_at__lt=long_ago
    ).delete()
