"""The processes of `aer serve`: none stays dead, and none outlives the server."""

import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from aer.child_process import (
    GRACE_SECONDS,
    WATCH_SECONDS,
    stop_with_parent,
)

logger = logging.getLogger("aer.serve")


def load_site(parent_pid: int) -> Any:
    """The first thing that a web process does."""
    # The server answers Ctrl+C with SIGTERM, and granian can miss two signals that come together.
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    stop_with_parent(parent_pid)
    from aer.wsgi import application

    return application


@contextmanager
def worker_running(is_shutting_down: Callable[[], bool]) -> Iterator[None]:
    stopping = threading.Event()

    def supervise() -> None:
        worker = _start_worker()
        # It is stopped along with the web processes, so that their times of grace do not add up.
        while not stopping.wait(WATCH_SECONDS) and not is_shutting_down():
            if worker.poll() is not None:
                logger.error("the worker exited with status %s; restarting it", worker.returncode)
                worker = _start_worker()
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


def _start_worker() -> subprocess.Popen[bytes]:
    command = [sys.executable, sys.argv[0], "worker", "--parent", str(os.getpid())]
    # AER_THREADS sizes the pool of connections, and a web process's may be too small for the jobs.
    environment = {name: value for name, value in os.environ.items() if name != "AER_THREADS"}
    return subprocess.Popen(command, env=environment)
