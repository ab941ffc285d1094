import logging
import signal
import time
from argparse import SUPPRESS
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.db import Error, close_old_connections, connection

from aer.processes import stop_with_parent, use_only_spare_time
from facilities import jobs

IDLE_SECONDS = 0.5
OUTAGE_SECONDS = 3
CHORE_SECONDS = 5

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
        if once:
            self.do_chores()
            jobs.run_waiting_jobs()
            return
        for stop_signal in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop_signal, self.stop_after_this_job)
        if parent:
            stop_with_parent(parent)
        use_only_spare_time()
        logger.info("worker started")
        self.work()

    def work(self) -> None:
        chores_due = 0.0
        while not self.stopping:
            try:
                if time.monotonic() >= chores_due:
                    self.do_chores()
                    chores_due = time.monotonic() + CHORE_SECONDS
                if not jobs.run_next_job():
                    close_old_connections()
                    time.sleep(IDLE_SECONDS)
            except Error:
                logger.exception("the database is not answering")
                connection.close()
                time.sleep(OUTAGE_SECONDS)

    def do_chores(self) -> None:
        jobs.requeue_interrupted_jobs()
        jobs.queue_daily_jobs()

    def stop_after_this_job(self, *signal_details: object) -> None:
        self.stopping = True
