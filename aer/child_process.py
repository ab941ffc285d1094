"""What a child of `aer serve` does to itself as it starts."""

import os
import signal
import sys
import threading
import time
from contextlib import suppress

GRACE_SECONDS = 5
WATCH_SECONDS = 0.5
NICENESS = 10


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
    """Let pages go first when the processors are busy.

    Only for a process that never opens the database: others would wait for its locks.
    """
    if hasattr(os, "nice"):
        os.nice(NICENESS)


def use_only_spare_time() -> None:
    """Linux can also have a page interrupt this process at once, and not after its time slice."""
    lower_priority()
    if sys.platform == "linux":
        with suppress(OSError):  # A sandbox may forbid it.
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
