"""Real server processes on loopback."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

import psutil
from django.db import connection

MANAGE = Path(__file__).parents[2] / "manage.py"
PATIENCE_SECONDS = 120


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return result


def environment(**settings):
    """The product's own settings, and none of the test run's."""
    ours = ("AER_", "DJANGO_", "DATABASE_URL")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return inherited | {name: str(value) for name, value in settings.items()}


def url_of_the_test_database():
    config = connection.settings_dict
    if connection.vendor == "sqlite":
        return f"sqlite:///{config['NAME']}"
    user = f"{config['USER']}:{quote(config['PASSWORD'] or '', safe='')}"
    return f"postgres://{user}@{config['HOST']}:{config['PORT'] or 5432}/{config['NAME']}"


def child_of(parent, words):
    for child in parent.children():
        with suppress(psutil.NoSuchProcess):
            if words in " ".join(child.cmdline()):
                return child
    return None


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def run_aer(*arguments, **settings):
    command = [sys.executable, MANAGE, *map(str, arguments)]
    return subprocess.run(
        command,
        env=environment(**settings),
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
    )


@contextmanager
def running(command, log, **settings):
    """Whatever the test does, the process and its children are gone afterwards."""
    with log.open("w") as output:
        process = subprocess.Popen(
            command,
            env=environment(**settings),
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextmanager
def serving(port, log, *flags, **settings):
    command = [sys.executable, MANAGE, "serve", "--port", str(port), *flags]
    with running(command, log, **settings) as server:
        wait_for(lambda: server.poll() is not None or "is ready" in log.read_text(), "the server")
        assert server.poll() is None, log.read_text()
        yield server
