"""A PostgreSQL instance of the tests' own, which they may stop as rudely as they like."""

import os
import shutil
import subprocess
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import psycopg
import pytest

from faults.ports import next_port

OWNER = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root.


def _programs():
    on_path = shutil.which("initdb")
    found = [Path(on_path)] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not found:
        pytest.skip("PostgreSQL's initdb is not on PATH")
    return found[-1].resolve().parent


class Postgres:
    def __init__(self, folder):
        self.folder, self.port, self.programs = folder, next_port(), _programs()
        self.numbers = count(1)

    def run(self, program, *arguments):
        command = [self.programs / program, "--pgdata", self.folder, *arguments]
        done = subprocess.run(command, user=OWNER, cwd="/", capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    def start(self):
        options = f"-p {self.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories="
        self.run("pg_ctl", "start", "--log", self.folder / "log", "--options", options)

    def stop(self, mode):
        self.run("pg_ctl", "stop", "--mode", mode)

    def url(self, name):
        return f"postgres://aer@127.0.0.1:{self.port}/{name}"

    def new_database(self):
        name = f"district_{next(self.numbers)}"
        with psycopg.connect(self.url("postgres"), autocommit=True) as session:
            session.execute(f"CREATE DATABASE {name}")
        return self.url(name)


@contextmanager
def own_postgres(parent):
    instance = Postgres(parent / "postgres")
    instance.folder.mkdir()
    if OWNER:
        parent.chmod(0o711)
        shutil.chown(instance.folder, OWNER)
    instance.run("initdb", "--username=aer", "--auth=trust", "--encoding=UTF8", "--no-sync")
    instance.start()
    try:
        yield instance
    finally:
        if (instance.folder / "postmaster.pid").exists():
            instance.stop("immediate")
