"""One installation: a real `aer serve`, its database, and a mail server."""

import asyncio
import subprocess
import sys
from contextlib import contextmanager, suppress

import psutil
from aiosmtpd.controller import Controller
from django.db import connections
from environ import Env

from aer.environment import SQLITE
from faults.ports import next_port
from faults.visitor import NoAnswer, Visitor
from tests.support.servers import MANAGE, child_of, environment, is_gone, run_aer, wait_for

COMMAND_WORDS = {"web": "spawn_main", "worker": " worker "}


class Mailbox:
    def __init__(self):
        self.recipients, self.held, self.is_slow = [], 0, False

    @contextmanager
    def slow(self):
        """Messages are held half sent, and are dropped if their sender goes away."""
        self.is_slow = True
        try:
            yield
        finally:
            self.is_slow = False

    async def handle_DATA(self, server, session, envelope):
        self.held += 1
        try:
            while self.is_slow:
                await asyncio.sleep(0.05)
        finally:
            self.held -= 1
        self.recipients += envelope.rcpt_tos
        return "250 OK"


class Site:
    def __init__(self, data_dir, log, database_url=""):
        self.data_dir, self.log, self.database_url = data_dir, log, database_url
        self.port, self.server = next_port(), None
        self.url = f"http://127.0.0.1:{self.port}"
        self.mailbox = Mailbox()
        self.smtp = Controller(
            self.mailbox, "127.0.0.1", next_port(), ready_timeout=30, server_hostname="localhost"
        )
        self.settings = {
            "AER_DATA_DIR": data_dir,
            "DATABASE_URL": database_url,
            "AER_EMAIL_URL": f"smtp://127.0.0.1:{self.smtp.port}",
        }

    def __enter__(self):
        self.smtp.start()
        return self

    def __exit__(self, *exception):
        self.kill_everything()
        self.smtp.stop()

    def start(self):
        with self.log.open("a") as output:
            self.server = psutil.Popen(
                [sys.executable, MANAGE, "serve", "--port", str(self.port)],
                env=environment(**self.settings),
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )
        wait_for(lambda: not self.is_running or self.is_healthy(), "the server to start")
        assert self.is_running, self.log.read_text()

    @property
    def is_running(self):
        return self.server is not None and self.server.poll() is None

    def is_healthy(self):
        with suppress(NoAnswer):
            return Visitor(self).request("GET", "/healthz").status == 200
        return False

    def run(self, *arguments):
        done = run_aer(*arguments, **self.settings)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def verify(self):
        assert self.run("verify").endswith(": no fault.\n")

    def processes(self):
        return [self.server, *self.server.children(recursive=True)] if self.is_running else []

    def process(self, role):
        if role == "server":
            return self.server
        return wait_for(lambda: child_of(self.server, COMMAND_WORDS[role]), f"the {role} process")

    def kill(self, victim):
        """SIGKILL one process, and wait for it and for all that it started to be gone."""
        family = [victim, *victim.children(recursive=True)]
        victim.kill()
        try:
            wait_for(lambda: all(map(is_gone, family)), "the orphans to exit")
        finally:
            _kill_all(family)

    def kill_everything(self):
        _kill_all(self.processes())

    def recover(self):
        """All that anyone has to do is to start a server that was itself killed."""
        if not self.is_running:
            self.start()
        wait_for(self.is_healthy, "service to come back")

    @contextmanager
    def inspected(self):
        """Point this process's models at the site's database."""
        sqlite = {
            "ENGINE": SQLITE,
            "NAME": self.data_dir / "aer.sqlite3",
            "OPTIONS": {"timeout": 60, "transaction_mode": "IMMEDIATE"},
        }
        before = connections.settings["default"]
        _use_database(Env.db_url_config(self.database_url) if self.database_url else sqlite)
        try:
            yield self
        finally:
            _use_database(before)


def _kill_all(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    wait_for(lambda: all(map(is_gone, processes)), "killed processes to go")


def _use_database(config):
    connections["default"].close()
    del connections["default"]
    connections.settings.update(connections.configure_settings({"default": config}))
