"""Requests take turns. Python runs one thread at a time, so many at once only slow each other."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from django.http import HttpRequest, HttpResponseBase

from aer.middleware import Handler

AT_ONCE = 2  # One runs while the other waits for the database.
TURN_SECONDS = 0.2


class Turns:
    """A turn ends with its work or its time, so one that waits for a PDF holds nobody up."""

    def __init__(self, at_once: int = AT_ONCE, seconds: float = TURN_SECONDS) -> None:
        self._at_once, self._seconds = at_once, seconds
        self._queue, self._ended = threading.Lock(), threading.Condition()
        self._deadlines: list[float] = []

    @contextmanager
    def take(self) -> Iterator[None]:
        with self._queue, self._ended:  # Only the first in the queue watches for a free turn.
            while (left := self._until_free()) > 0:
                self._ended.wait(left)
            self._deadlines.append(deadline := monotonic() + self._seconds)
        try:
            yield
        finally:
            with self._ended:
                self._deadlines.remove(deadline)
                self._ended.notify()

    def _until_free(self) -> float:
        if len(self._deadlines) < self._at_once:
            return 0
        return self._deadlines[-self._at_once] - monotonic()


def taking_turns(get_response: Handler) -> Handler:
    turns = Turns()

    def middleware(request: HttpRequest) -> HttpResponseBase:
        with turns.take():
            return get_response(request)

    return middleware
