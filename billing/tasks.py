from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django_tasks import task

from aer.locks import lock
from billing.models import Deposit, Stage
from facilities.jobs import daily

KEEP_PREVIEWS = timedelta(days=30)


@daily
@task()
def clear_out_previews() -> None:
    old = Deposit.objects.filter(stage=Stage.PREVIEW, at__lt=timezone.now() - KEEP_PREVIEWS)
    with transaction.atomic():
        lock(Deposit.objects.all())
        old.delete()
