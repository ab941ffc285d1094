import logging
import multiprocessing
import os
import signal
import threading
import time
from argparse import SUPPRESS
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.db import Error, close_old_connections, connection
from django.db.models import Q
from django_tasks_db.models import DBTaskResult

from aer.child_process import stop_with_parent
from aer.pdf import print_in_spare_time
from facilities import jobs
from facilities.mail import deliver

IDLE_SECONDS = 0.5
OUTAGE_SECONDS = 3
CHORE_SECONDS = 5

IS_MAIL = Q(task_path=deliver.module_path)
# Which jobs each lane takes, and how many at once. No lane holds up another.
LANES = {
    "mail": (IS_MAIL, 4),  # Each may wait minutes for the mail server.
    "pdfs": (~IS_MAIL & Q(priority__lt=0), 1),  # These wait for spare processor time.
    "other": (~IS_MAIL & Q(priority__gte=0), 1),
}

logger = logging.getLogger("aer.worker")


class Command(BaseCommand):
    help = "Send mail and run background jobs. `aer serve` does this too."
    requires_system_checks: list[str] = []
    stopping = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--once", action="store_true", help="run what is due, then exit")
        parser.add_argument("--demo", action="store_true", help="work on the demo's database")
        parser.add_argument("--parent", type=int, help=SUPPRESS)

    def handle(self, *, once: bool, parent: int | None, **options: Any) -> None:
        self.running: dict[str, str] = {}  # Each job's lane, by the job's ID.
        self.job_ended = threading.Event()
        if once:
            self.do_chores()
            jobs.run_waiting_jobs()
            return
        for stop_signal in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop_signal, self.stop_after_these_jobs)
        if parent:
            stop_with_parent(parent)
        print_in_spare_time(job_threads=sum(places for _, places in LANES.values()))
        logger.info("worker started")
        self.work()
        self.finish()

    def work(self) -> None:
        chores_due = 0.0
        while not self.stopping:
            try:
                if time.monotonic() >= chores_due:
                    self.do_chores()
                    chores_due = time.monotonic() + CHORE_SECONDS
                if not self.start_jobs():
                    close_old_connections()
                    self.rest()
            except Error:
                logger.exception("the database is not answering")
                connection.close()
                time.sleep(OUTAGE_SECONDS)

    def finish(self) -> None:
        """Wait for the jobs under way, but not for spare time: the next worker makes those PDFs."""
        while set(self.running.values()) - {"pdfs"}:
            self.rest()
        if self.running:
            for printer in multiprocessing.active_children():
                printer.kill()
            os._exit(0)  # At once, or the job would start another printer.

    def do_chores(self) -> None:
        jobs.requeue_interrupted_jobs(still_running=list(self.running))
        jobs.queue_daily_jobs()

    def start_jobs(self) -> bool:
        """Start one in each lane that has room. False if there was none to start."""
        started = False
        for lane, (takes, places) in LANES.items():
            has_room = list(self.running.values()).count(lane) < places
            if has_room and (job := jobs.claim_next_job(takes)):
                self.running[job.pk] = lane
                threading.Thread(target=self.run_job, args=(job,)).start()
                started = True
        return started

    def run_job(self, job: DBTaskResult) -> None:
        try:
            jobs.run_job(job)
        except Error:
            logger.exception("the database is not answering")
        finally:
            del self.running[job.pk]
            self.job_ended.set()
            connection.close()

    def rest(self) -> None:
        self.job_ended.wait(IDLE_SECONDS)
        self.job_ended.clear()

    def stop_after_these_jobs(self, *signal_details: object) -> None:
        self.stopping = True
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # A second Ctrl+C does not wait.
