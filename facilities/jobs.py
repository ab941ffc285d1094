"""Background work, kept in the database by django-tasks-db and run by `aer worker`.

Declare a job with `django_tasks.task`, and queue it inside the transaction that calls for it:

    @task()
    def import_herds(upload_pk: int) -> None: ...

    import_herds.enqueue(upload.pk)

A job whose worker is killed, or whose database goes away, is run again from the top, so it must be
safe to run twice. Any other exception fails it for good. One that makes PDFs takes a priority below
zero, which gives it a lane of its own.

A job marked `@daily` above `@task()`, in or imported by an app's `tasks.py`, runs each morning.
"""

import threading
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

from django.db import DatabaseError, connection, transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules
from django_tasks import TaskResultStatus
from django_tasks.base import Task
from django_tasks_db.management.commands.db_worker import Worker
from django_tasks_db.models import DBTaskResult

HEARTBEAT = timedelta(seconds=4)
PRESUMED_DEAD = 4 * HEARTBEAT
MOST_RUNS = 5
DAILY_HOUR = 7
DATABASE_OUTAGES = ["django.db.utils.OperationalError", "django.db.utils.InterfaceError"]

_daily_jobs: list[Task[[], Any]] = []


class Abandoned(Exception):
    """A job was cut short so often that it is probably the cause."""


def daily(job: Task[[], Any]) -> Task[[], Any]:
    _daily_jobs.append(job)
    return job


def queue_daily_jobs() -> None:
    now = timezone.localtime()
    if now.hour < DAILY_HOUR:
        return
    autodiscover_modules("tasks")
    for job in _daily_jobs:
        # Every worker works out the same ID, so the primary key allows one run a day.
        DBTaskResult.objects.get_or_create(
            id=uuid.uuid5(uuid.NAMESPACE_OID, f"{job.module_path} {now.date()}"),
            defaults={
                "task_path": job.module_path,
                "backend_name": job.backend,
                "args_kwargs": {"args": [], "kwargs": {}},
                "run_after": now,
            },
        )


def requeue_interrupted_jobs(still_running: Collection[str] = ()) -> None:
    """A long write on SQLite keeps heartbeats out, so a worker names the jobs that it has."""
    interrupted = DBTaskResult.objects.filter(
        Q(status=TaskResultStatus.RUNNING)
        | Q(status=TaskResultStatus.FAILED, exception_class_path__in=DATABASE_OUTAGES),
        started_at__lt=timezone.now() - PRESUMED_DEAD,
    ).exclude(pk__in=still_running)
    for job in interrupted:
        if len(job.worker_ids) >= MOST_RUNS:
            job.set_failed(Abandoned())
        else:
            interrupted.filter(pk=job.pk).update(status=TaskResultStatus.READY)


def claim_next_job(*conditions: Q) -> DBTaskResult | None:
    due = DBTaskResult.objects.ready().filter(*conditions)
    if not due.exists():  # An idle worker takes no write lock.
        return None
    with transaction.atomic():
        if job := due.get_locked():
            job.claim(uuid.uuid4().hex)
    return job


def run_job(job: DBTaskResult) -> None:
    worker = Worker(
        queue_names=["*"],
        excluded_queue_names=[],
        interval=0,
        batch=True,
        backend_name="default",
        startup_delay=False,
        max_tasks=1,
        worker_id=job.worker_ids[-1],
    )
    with _heartbeat(job):
        worker.run_task(job)


def run_next_job() -> bool:
    """False if none was due."""
    if job := claim_next_job():
        run_job(job)
    return job is not None


def run_waiting_jobs() -> None:
    """Run everything that is due, here and now."""
    while run_next_job():
        pass


@contextmanager
def _heartbeat(job: DBTaskResult) -> Iterator[None]:
    """Keep `started_at` fresh, which tells other workers that this one is alive."""
    finished = threading.Event()

    def beat() -> None:
        while not finished.wait(HEARTBEAT.total_seconds()):
            with suppress(DatabaseError):
                DBTaskResult.objects.running().filter(pk=job.pk).update(started_at=timezone.now())
            connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
