"""Turning a template into a PDF, without holding up other pages.

The layout may wait for spare processor time, so never ask for a PDF inside a transaction.
"""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from django.template.loader import render_to_string
from django.utils import translation

from aer.child_process import lower_priority, stop_with_parent, use_only_spare_time
from aer.core.errors import Busy
from aer.core.typesetting import collector_paused, html_to_pdf
from aer.language import ENGLISH


class Printer:
    """Lays PDFs out one at a time. Pango's fonts cannot be shared between threads."""

    def __init__(self) -> None:
        self._turn = threading.Lock()

    def print(self, html: str, stylesheets: tuple[str, ...]) -> bytes:
        with self._turn:
            return html_to_pdf(html, stylesheets)


class SeparatePrinter(Printer):
    """Does the layout in a low-priority process, and lets only so many threads wait for it."""

    def __init__(
        self, most_waiting: int, set_priority: Callable[[], None] = lower_priority
    ) -> None:
        super().__init__()
        self._places = threading.BoundedSemaphore(most_waiting)
        self._set_priority = set_priority
        self._pipe: Connection | None = None

    def start(self) -> Connection:
        spawn = multiprocessing.get_context("spawn")
        self._pipe, childs_end = spawn.Pipe()
        arguments = (childs_end, os.getpid(), self._set_priority)
        with childs_end:
            # Python ends a daemon when this process exits. Any other child it would wait for.
            spawn.Process(target=_print_for_parent, args=arguments, daemon=True).start()
        return self._pipe

    def print(self, html: str, stylesheets: tuple[str, ...]) -> bytes:
        if not self._places.acquire(blocking=False):
            raise Busy
        try:
            with self._turn:
                answer = self._lay_out(html, stylesheets)
        finally:
            self._places.release()
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _lay_out(self, *document: object) -> bytes | Exception:
        if self._pipe:
            with suppress(EOFError, OSError):  # The child has died, so another takes its place.
                self._pipe.send(document)
                return self._pipe.recv()
        pipe = self.start()
        pipe.send(document)
        return pipe.recv()


_printer = Printer()


def render_pdf(template: str, context: Mapping[str, Any], *stylesheets: str) -> bytes:
    """Lay a template out on US Letter with `css/paper.css` and any further static stylesheets.

    In a web process this raises Busy when too many PDFs are waiting.
    """
    with translation.override(ENGLISH):  # A template that wants another says so itself.
        html = render_to_string(template, context)
    return _printer.print(html, stylesheets)


def print_in_a_separate_process(web_threads: int) -> None:
    """Half of a web process's threads may wait for a PDF; the rest stay free for pages."""
    global _printer
    _printer = SeparatePrinter(most_waiting=max(1, web_threads // 2))
    _printer.start()


def print_in_spare_time(job_threads: int) -> None:
    """For the worker, whose PDFs nobody is waiting for. The child starts with the first of them."""
    global _printer
    _printer = SeparatePrinter(most_waiting=job_threads, set_priority=use_only_spare_time)


def _print_for_parent(pipe: Connection, parent_pid: int, set_priority: Callable[[], None]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the server's to handle.
    stop_with_parent(parent_pid)
    set_priority()
    _pdf_or_error("<p>Loads WeasyPrint before anyone is waiting.", ())
    gc.freeze()
    with suppress(EOFError, OSError):  # The parent has gone.
        while True:
            with collector_paused():  # The answer goes first, and its garbage afterward.
                pipe.send(_pdf_or_error(*pipe.recv()))
            gc.collect()


def _pdf_or_error(html: str, stylesheets: tuple[str, ...]) -> bytes | Exception:
    try:
        return html_to_pdf(html, stylesheets)
    except Exception as error:
        return error
