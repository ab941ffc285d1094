from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.db import OperationalError
from django.utils import timezone
from django_tasks import task
from django_tasks_db.models import DBTaskResult

from facilities import jobs
from facilities.mail import queue_mail
from facilities.models import OutgoingMail
from facilities.tasks import clear_out
from tests.support.mail import delivered
from tests.support.servers import wait_for

pytestmark = pytest.mark.django_db


@task()
def fail(outage):
    raise OperationalError if outage else ValueError


@task()
def wait_for_a_heartbeat():
    began = DBTaskResult.objects.get().started_at
    wait_for(DBTaskResult.objects.filter(started_at__gt=began).exists, "a heartbeat")


def let_time_pass():
    DBTaskResult.objects.update(started_at=timezone.now() - 2 * jobs.PRESUMED_DEAD)
    jobs.requeue_interrupted_jobs()


def test_a_job_is_run_again_only_once_its_worker_goes_quiet():
    queue_mail("mail/account_changed", {"change": "A change"}, ["farmer@example.com"])
    DBTaskResult.objects.get().claim("a worker that is then killed")
    jobs.requeue_interrupted_jobs()
    assert delivered() == []
    let_time_pass()
    assert len(delivered()) == 1


def test_a_worker_never_gives_away_a_job_that_it_is_still_running():
    clear_out.enqueue()
    job = jobs.claim_next_job()
    DBTaskResult.objects.update(started_at=timezone.now() - 2 * jobs.PRESUMED_DEAD)
    jobs.requeue_interrupted_jobs(still_running=[job.pk])
    assert DBTaskResult.objects.get().status == "RUNNING"


@pytest.mark.django_db(transaction=True)
def test_a_long_job_shows_that_it_is_alive(monkeypatch):
    monkeypatch.setattr(jobs, "HEARTBEAT", timedelta(milliseconds=20))
    wait_for_a_heartbeat.enqueue()
    jobs.run_waiting_jobs()
    assert DBTaskResult.objects.get().status == "SUCCESSFUL"


@pytest.mark.parametrize(("outage", "runs"), [(True, jobs.MOST_RUNS), (False, 1)])
def test_only_an_outage_earns_more_runs_and_not_for_ever(outage, runs):
    fail.enqueue(outage)
    for _ in range(jobs.MOST_RUNS + 2):
        jobs.run_waiting_jobs()
        let_time_pass()
    job = DBTaskResult.objects.get()
    assert (job.status, len(job.worker_ids)) == ("FAILED", runs)


def test_a_daily_job_is_queued_once_each_morning(monkeypatch):
    counts = []
    for day, hour in [(1, 6), (1, 7), (1, 23), (2, 0), (2, 9)]:
        now = datetime(2026, 3, day, hour, tzinfo=ZoneInfo("America/Los_Angeles"))
        monkeypatch.setattr(timezone, "localtime", lambda now=now: now)
        jobs.queue_daily_jobs()
        counts.append(DBTaskResult.objects.filter(task_path=clear_out.module_path).count())
    assert counts == [0, 1, 1, 1, 2]


def test_clearing_out_keeps_mail_that_is_still_waiting():
    long_ago = timezone.now() - timedelta(days=31)
    for status in OutgoingMail.Status:
        OutgoingMail.objects.create(status=status, queued_at=long_ago)
    clear_out.call()
    assert OutgoingMail.objects.get().status == "waiting"
