"""Health checks for a load balancer or a monitor. Each returns what is wrong, or nothing."""

import shutil
from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.db import Error
from django.http import HttpResponse
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

LEAST_FREE_BYTES = 2**20
LONGEST_JOB_WAIT = timedelta(minutes=5)


def _web_problem() -> str | None:
    DBTaskResult.objects.exists()
    if shutil.disk_usage(settings.DATA_DIR).free < LEAST_FREE_BYTES:
        return "the disk is full"
    return None


def _worker_problem() -> str | None:
    overdue = timezone.now() - LONGEST_JOB_WAIT
    waiting = DBTaskResult.objects.ready().filter(enqueued_at__lt=overdue)
    if waiting.exclude(run_after__range=(overdue, timezone.now())).exists():
        return "jobs are waiting for a worker"
    return None


CHECKS = {"/healthz": _web_problem, "/healthz/worker": _worker_problem}


def answer(check: Callable[[], str | None]) -> HttpResponse:
    try:
        problem = check()
    except Error:
        problem = "the database is not answering"
    return HttpResponse(
        f"{problem or 'ok'}\n",
        status=503 if problem else 200,
        content_type="text/plain",
        headers={"Cache-Control": "no-store"},
    )
