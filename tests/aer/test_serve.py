import json
import socket
from urllib.request import urlopen

import psutil
import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command

from aer import environment
from tests.support.servers import free_port, run_aer, serving, wait_for


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def worker_of(server):
    children = psutil.Process(server.pid).children()
    return next((each for each in children if "worker" in command_of(each)), None)


def command_of(process):
    try:
        return process.cmdline()
    except psutil.NoSuchProcess:
        return []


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
        wait_for(lambda: all(map(has_ended, family)), "the server's children to stop")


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


def test_the_demo_refuses_an_address_that_others_can_reach(settings):
    settings.DEMO = True
    with pytest.raises(CommandError, match="--allow-remote"):
        call_command("serve", host="0.0.0.0")


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("DATABASE_URL", "hidden", environment.database_url),
        ("DATABASE_URL", "mysql://aer:hidden@localhost/aer", environment.database_url),
        ("DATABASE_URL", "postgres://aer:hidden@localhost:port/aer", environment.database_url),
        ("AER_EMAIL_URL", "hidden@localhost", environment.mail_server),
        ("AER_SITE_URL", "aer.example.org", environment.site_url),
        ("AER_SITE_URL", "https://example.org/aer", environment.site_url),
        ("AER_TRUSTED_PROXIES", "nginx", environment.trusted_proxies),
        ("AER_RATE_FACTOR", "-1", lambda: environment.number("AER_RATE_FACTOR", 1)),
    ],
)
def test_a_mistyped_setting_is_named_and_its_value_is_not(monkeypatch, name, value, read):
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=f"^{name} must be") as error:
        read()
    assert "hidden" not in str(error.value)
