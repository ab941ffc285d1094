import json
import os
import signal
import socket
import sys
from http.client import HTTPConnection
from types import SimpleNamespace
from urllib.request import urlopen

import psutil
import pytest
from django.core.management import CommandError, call_command

from aer.management.commands import serve
from tests.support.servers import (
    MANAGE,
    PATIENCE_SECONDS,
    child_of,
    free_port,
    is_gone,
    run_aer,
    running,
    serving,
    url_of_the_test_database,
    wait_for,
)

# Settings under which a web process fails at its last step, when it has a child for PDFs.
FAILING_AT_START = """
import gc
from aer.settings import *

def freeze():
    raise RuntimeError("No room at the start")

gc.freeze = freeze
"""
# Settings under which a child that does not stop by itself is never killed.
NEVER_FORCING = """
from aer import child_process
from aer.settings import *

child_process.GRACE_SECONDS = 1000
"""


def worker_of(server):
    return child_of(psutil.Process(server.pid), " worker ")


@pytest.fixture
def migrated(transactional_db, tmp_path):
    """Settings that spare a server its first migration."""
    return {"AER_DATA_DIR": tmp_path, "DATABASE_URL": url_of_the_test_database()}


@pytest.mark.processes
def test_a_first_run_serves_restarts_its_worker_and_leaves_no_orphan(tmp_path):
    port, log = free_port(), tmp_path / "log"
    with serving(port, log, AER_DATA_DIR=tmp_path) as server:
        link = next(word for word in log.read_text().split() if "/setup/" in word)
        assert urlopen(f"http://127.0.0.1:{port}/healthz").status == 200
        assert "Create the first administrator" in urlopen(link).read().decode()
        printed = [line for line in log.read_text().splitlines() if not line.startswith("{")]
        logged = [json.loads(line) for line in log.read_text().splitlines() if line[0] == "{"]
        assert len(printed) == 3, printed
        assert {line["level"] for line in logged} == {"INFO"}

        first_worker = worker_of(server)
        first_worker.kill()
        wait_for(lambda: worker_of(server) not in (None, first_worker), "a new worker")

        family = psutil.Process(server.pid).children(recursive=True)
        server.kill()
        wait_for(lambda: all(map(is_gone, family)), "the server's children to stop")


@pytest.mark.processes
@pytest.mark.parametrize(
    ("send", "stop"),
    [(os.kill, signal.SIGTERM), (os.killpg, signal.SIGINT)],
    ids=["kill", "ctrl-c"],
)
def test_a_stop_needs_no_force_and_leaves_no_child(tmp_path, migrated, send, stop):
    port, log = free_port(), tmp_path / "log"
    patient = {"DJANGO_SETTINGS_MODULE": "patient", "PYTHONPATH": tmp_path}
    (tmp_path / "patient.py").write_text(NEVER_FORCING)
    with serving(port, log, **migrated, **patient) as server:
        browser = HTTPConnection("127.0.0.1", port)  # It keeps its connection open.
        browser.request("GET", "/healthz")
        assert browser.getresponse().read() == b"ok\n"
        family = psutil.Process(server.pid).children(recursive=True)
        printed = log.read_text()
        send(server.pid, stop)
        assert server.wait(PATIENCE_SECONDS) == 0
        wait_for(lambda: all(map(is_gone, family)), "the server's children to stop")
        browser.close()
    assert all('"INFO"' in line for line in log.read_text().removeprefix(printed).splitlines())


@pytest.mark.processes
def test_a_web_process_that_cannot_start_says_why_and_the_server_exits(tmp_path, migrated):
    (tmp_path / "failing.py").write_text(FAILING_AT_START)
    failing = {"DJANGO_SETTINGS_MODULE": "failing", "PYTHONPATH": tmp_path}
    command = [sys.executable, MANAGE, "serve", "--no-worker", "--port", str(free_port())]
    with running(command, tmp_path / "log", **migrated, **failing) as server:
        assert server.wait(PATIENCE_SECONDS) == 1
    printed = (tmp_path / "log").read_text()
    assert printed.count("RuntimeError: No room at the start") == 1
    assert "A web process could not start" in printed
    assert "is ready" not in printed


def test_windows_is_pointed_to_wsl(monkeypatch):
    monkeypatch.setattr(serve, "sys", SimpleNamespace(platform="win32"))
    with pytest.raises(CommandError, match="WSL"):
        call_command("serve")


@pytest.mark.processes
def test_a_database_that_is_not_there_gets_a_plain_message(tmp_path):
    url = f"postgres://aer:hidden@127.0.0.1:{free_port()}/aer"
    result = run_aer("serve", "--port", free_port(), AER_DATA_DIR=tmp_path, DATABASE_URL=url)
    assert result.returncode == 1
    assert "Cannot use the database in DATABASE_URL" in result.stderr
    assert "Traceback" not in result.stderr
    assert "hidden" not in result.stderr


def test_a_busy_port_gets_a_plain_message():
    # The option with which another copy of the server would be holding it.
    taken = socket.create_server(("127.0.0.1", 0), reuse_port=True)
    with taken, pytest.raises(CommandError, match="already in use"):
        call_command("serve", port=taken.getsockname()[1])


def test_a_port_is_busy_while_its_server_is_still_migrating(monkeypatch):
    port, started = int(free_port()), []

    def start_another(command):
        started.append(command)
        assert len(started) == 1, "The second server got as far as the database."
        call_command("serve", port=port)

    monkeypatch.setattr("aer.management.commands.serve.Command.prepare_database", start_another)
    monkeypatch.setattr("os.environ", {"AER_SITE_URL": "http://localhost"})
    with pytest.raises(CommandError, match="already in use"):
        call_command("serve", port=port)
    assert len(started) == 1


def test_the_demo_refuses_an_address_that_others_can_reach(settings):
    settings.DEMO = True
    with pytest.raises(CommandError, match="--allow-remote"):
        call_command("serve", host="0.0.0.0")
