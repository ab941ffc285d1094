"""Turning a template into a PDF, without holding up other pages."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Mapping
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from django.template.loader import render_to_string

from aer.core.errors import Busy
from aer.core.typesetting import html_to_pdf
from aer.processes import lower_priority, stop_with_parent


class Printer:
    """Lays PDFs out one at a time. Pango's fonts cannot be shared between threads."""

    def __init__(self) -> None:
        self._turn = threading.Lock()

    def print(self, html: str, stylesheets: tuple[str, ...]) -> bytes:
        with self._turn:
            return html_to_pdf(html, stylesheets)


class SeparatePrinter(Printer):
    """Does the layout in a low-priority process, and lets only so many threads wait for it."""

    def __init__(self, most_waiting: int) -> None:
        super().__init__()
        self._places = threading.BoundedSemaphore(most_waiting)
        self._process = _start_process()

    def print(self, html: str, stylesheets: tuple[str, ...]) -> bytes:
        if not self._places.acquire(blocking=False):
            raise Busy
        try:
            with self._turn:
                return self._lay_out(html, stylesheets)
        finally:
            self._places.release()

    def _lay_out(self, html: str, stylesheets: tuple[str, ...]) -> bytes:
        try:
            return self._process.submit(html_to_pdf, html, stylesheets).result()
        except BrokenProcessPool:
            self._process = _start_process()
            return self._process.submit(html_to_pdf, html, stylesheets).result()


_printer = Printer()


def render_pdf(template: str, context: Mapping[str, Any], *stylesheets: str) -> bytes:
    """Lay a template out on US Letter with `css/paper.css` and any further static stylesheets.

    In a web process this raises Busy when too many PDFs are waiting.
    """
    return _printer.print(render_to_string(template, context), stylesheets)


def print_in_a_separate_process(web_threads: int) -> None:
    """Half of a web process's threads may wait for a PDF; the rest stay free for pages."""
    global _printer
    _printer = SeparatePrinter(most_waiting=max(1, web_threads // 2))


def _start_process() -> ProcessPoolExecutor:
    spawn = multiprocessing.get_context("spawn")
    process = ProcessPoolExecutor(1, spawn, initializer=_become_printer, initargs=(os.getpid(),))
    process.submit(html_to_pdf, "<p>Loads WeasyPrint before anyone is waiting.", ())
    return process


def _become_printer(parent_pid: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the server's to handle.
    stop_with_parent(parent_pid)
    lower_priority()
