"""Watching a progress bar as its reader does."""

import re
import time

from benchmarks.figures import Figure
from benchmarks.site import Visitor

BAR = re.compile(rb"<progress.*?>")
LONGEST_STANDSTILL = 5
LONGEST_JOB = 1800


def watch(visitor: Visitor, path: str) -> float:
    """Waits for the bar to go, and returns the longest that it stood still, in seconds."""
    started = moved = time.perf_counter()
    shown, longest = None, 0.0
    while True:
        bar, now = BAR.findall(visitor.poll(path)), time.perf_counter()
        longest = max(longest, now - moved)
        if not bar:
            return longest
        if now - started > LONGEST_JOB:
            raise RuntimeError(f"{path} never finished")
        if bar != shown:
            shown, moved = bar, now
        time.sleep(0.1 if now - started < 3 else 0.3)


def standstill(work: str, seconds: float) -> Figure:
    return Figure(f"{work}: the bar stands still", seconds, LONGEST_STANDSTILL, "s")
