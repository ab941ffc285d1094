"""A real server on loopback, and a signed-in visitor to time it with."""

import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode

import psutil
from django.conf import settings
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.utils.crypto import get_random_string
from django_tasks import TaskResultStatus
from django_tasks_db.models import DBTaskResult

from facilities.jobs import queue_daily_jobs
from facilities.models import User

PROJECT = Path(__file__).parent.parent


@dataclass(frozen=True)
class Server:
    port: int
    process: psutil.Process
    log: Path

    def web_processes(self) -> list[psutil.Process]:
        children = self.process.children()
        return [child for child in children if "--multiprocessing-fork" in child.cmdline()]

    def cpu_seconds(self) -> float:
        """Used so far by the web, worker and PDF processes. A busy machine changes it little."""
        return _cpu_seconds(self.process)

    def largest_megabytes(self) -> float:
        """The peak so far of whichever process has grown most: web, worker or PDF."""
        return max(map(peak_megabytes, self.process.children(recursive=True)))


def peak_megabytes(process: psutil.Process) -> float:
    """Where the system keeps no high-water mark, the present size."""
    status = Path(f"/proc/{process.pid}/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return process.memory_info().rss / 2**20


@contextmanager
def serving(processes: int = 1) -> Iterator[Server]:
    _skip_daily_jobs()
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    log = settings.DATA_DIR / "server.log"
    command = [sys.executable, "manage.py", "serve", f"--port={port}", f"--processes={processes}"]
    with (
        log.open("w") as output,
        subprocess.Popen(command, cwd=PROJECT, stdout=output, stderr=output) as child,
    ):
        try:
            server = Server(port, psutil.Process(child.pid), log)
            _wait_until_settled(server)
            yield server
        finally:
            child.terminate()


def _skip_daily_jobs() -> None:
    """The rates are new, so this morning's jobs would look over every bill, for many minutes."""
    queued = list(DBTaskResult.objects.values_list("pk", flat=True))
    queue_daily_jobs()
    DBTaskResult.objects.exclude(pk__in=queued).update(status=TaskResultStatus.SUCCESSFUL)


def _wait_until_settled(server: Server) -> None:
    deadline = time.monotonic() + 120
    while "AER is ready" not in server.log.read_text():
        if time.monotonic() > deadline or server.process.status() == psutil.STATUS_ZOMBIE:
            raise RuntimeError(f"The server did not start:\n{server.log.read_text()}")
        time.sleep(0.2)
    used = -1.0
    while (now := _cpu_seconds(server.process)) - used > 0.1 and time.monotonic() < deadline:
        used = now
        time.sleep(1)


def _cpu_seconds(process: psutil.Process) -> float:
    seconds = 0.0
    for child in process.children(recursive=True):
        with suppress(psutil.NoSuchProcess):  # A starting server runs short-lived helpers.
            seconds += sum(child.cpu_times()[:2])
    return seconds


def session_of(user: User) -> str:
    client = Client()
    client.force_login(user)
    return client.cookies["sessionid"].value


class Visitor:
    def __init__(self, server: Server, user: User) -> None:
        self.connection = HTTPConnection("127.0.0.1", server.port, timeout=900)
        token = get_random_string(32)
        self.headers = {
            "Cookie": f"sessionid={session_of(user)}; csrftoken={token}",
            "X-CSRFToken": token,
        }

    def get(self, path: str) -> bytes:
        self.connection.request("GET", path, headers=self.headers)
        return self._answer(path)

    def post(self, path: str, **fields: object) -> str:
        """Sends a form, and returns the address that it leads to."""
        body, kind = encode_multipart(BOUNDARY, fields), {"Content-Type": MULTIPART_CONTENT}
        self.connection.request("POST", path, body, self.headers | kind)
        response = self.connection.getresponse()
        content = response.read()
        if response.status != 302:
            raise RuntimeError(f"{path} answered {response.status}:\n{content.decode()}")
        return response.headers["Location"].partition("#")[0]

    def poll(self, path: str) -> bytes:
        """As a progress bar asks for itself."""
        self.connection.request("GET", path, headers=self.headers | {"HX-Request": "true"})
        return self._answer(path)

    def autosave(self, path: str, fields: Mapping[str, str]) -> bytes:
        htmx = {"HX-Request": "true", "Content-Type": "application/x-www-form-urlencoded"}
        self.connection.request("POST", path, urlencode(fields), self.headers | htmx)
        return self._answer(path)

    def _answer(self, path: str) -> bytes:
        response = self.connection.getresponse()
        content = response.read()
        if response.status != 200:
            raise RuntimeError(f"{path} answered {response.status}")
        return content


def median_seconds(*works: Callable[[], object], rounds: int = 31) -> list[float]:
    """Takes the works in turn, so that a slow moment on the machine falls on all of them."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(rounds + 1):
        for work, taken in zip(works, times, strict=True):
            started = time.perf_counter()
            work()
            taken.append(time.perf_counter() - started)
    return [statistics.median(taken[1:]) for taken in times]
