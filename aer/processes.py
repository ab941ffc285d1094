"""The processes of `aer serve`: none stays dead, and none outlives the server."""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

GRACE_SECONDS = 5
WATCH_SECONDS = 0.5
NICENESS = 10

logger = logging.getLogger("aer.serve")


def stop_with_parent(parent_pid: int) -> None:
    """A parent that is killed cannot stop its children, so each watches for itself."""

    def watch() -> None:
        while os.getppid() == parent_pid:
            time.sleep(WATCH_SECONDS)
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(GRACE_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def lower_priority() -> None:
    """Let pages go first when the processors are busy."""
    if hasattr(os, "nice"):
        os.nice(NICENESS)


def use_only_spare_time() -> None:
    """Linux can also have a page interrupt this process at once, and not after its time slice."""
    lower_priority()
    if sys.platform == "linux":
        with suppress(OSError):  # A sandbox may forbid it.
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))


def load_site(parent_pid: int) -> Any:
    """The first thing that a web process does."""
    stop_with_parent(parent_pid)
    from aer.wsgi import application

    return application


@contextmanager
def worker_running(is_shutting_down: Callable[[], bool]) -> Iterator[None]:
    command = [sys.executable, sys.argv[0], "worker", "--parent", str(os.getpid())]
    stopping = threading.Event()

    def supervise() -> None:
        worker = subprocess.Popen(command)
        while not stopping.wait(2 * WATCH_SECONDS):
            # Ctrl+C reaches the worker too, and it may exit before the server does.
            if worker.poll() is not None and not is_shutting_down():
                logger.error("the worker exited with status %s; restarting it", worker.returncode)
                worker = subprocess.Popen(command)
        worker.terminate()
        try:
            worker.wait(GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            worker.kill()
            worker.wait()

    supervisor = threading.Thread(target=supervise)
    supervisor.start()
    try:
        yield
    finally:
        stopping.set()
        supervisor.join()
