import multiprocessing
import os
import socket
import sys
import threading
import time
from argparse import ArgumentTypeError
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from functools import partial
from http.client import HTTPConnection, HTTPException
from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError, connection
from granian import Granian
from granian.constants import Interfaces
from granian.log import LogLevels

from aer.child_process import GRACE_SECONDS
from aer.processes import load_site, worker_running

MIGRATION_LOCK = 0x414552  # Any number that nothing else in the database locks.

Address = IPv4Address | IPv6Address


def positive(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 2**16:
        raise ArgumentTypeError("must be a whole number from 1 to 65535")
    return int(text)


class Command(BaseCommand):
    help = "Bring the database up to date, then serve the site and run the worker."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.allow_abbrev = False  # Settings look for "--demo" before this parser runs.
        add = parser.add_argument
        add("--demo", action="store_true", help="serve an invented district from its own database")
        add("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
        add("--port", type=positive, default=8000, help="(default: %(default)s)")
        add("--processes", type=positive, default=1, help="web processes (default: %(default)s)")
        add("--threads", type=positive, default=8, help="threads in each (default: %(default)s)")
        add("--no-worker", action="store_true", help="leave background jobs to `aer worker`")
        add("--allow-remote", action="store_true", help="let other machines reach the demo")

    def handle(self, *, host: str, port: int, **options: Any) -> None:
        if sys.platform == "win32":
            raise CommandError("AER does not serve from Windows itself. Run it under WSL.")
        address = resolve(host)
        if settings.DEMO and not address.is_loopback:
            if not options["allow_remote"]:
                raise CommandError(
                    f"The demo's passwords are public, so it does not listen on {host}. "
                    "Add --allow-remote if you mean it to."
                )
            os.environ.setdefault("AER_ALLOWED_HOSTS", "*")
        with port_reserved(address, port):
            self.serve(address, host, port, options)

    def serve(self, address: Address, host: str, port: int, options: dict[str, Any]) -> None:
        if not os.access(settings.DATA_DIR, os.W_OK | os.X_OK) or settings.DATA_DIR.is_file():
            raise CommandError(f"Cannot write to {settings.DATA_DIR}. Set AER_DATA_DIR.")

        # The web processes and the worker read their settings from the environment.
        os.environ["AER_THREADS"] = str(options["threads"])
        # Or glibc keeps a heap for each thread, and each grows to hold a password's hash.
        os.environ.setdefault("MALLOC_ARENA_MAX", "1")
        reachable = "localhost" if address.is_unspecified else host
        if not os.environ.get("AER_SITE_URL"):
            name = f"[{reachable}]" if ":" in reachable else reachable
            settings.SITE_URL = os.environ["AER_SITE_URL"] = f"http://{name}:{port}"
            if address.is_unspecified and not settings.DEMO:
                self.stdout.write("Set AER_SITE_URL to the address that other machines will use.")

        self.prepare_database()
        server = web_server(address, port, options["processes"], options["threads"])
        threading.Thread(target=self.announce, args=(server, reachable, port), daemon=True).start()
        worker = worker_running(is_shutting_down=lambda: server.interrupt_signal)
        with nullcontext() if options["no_worker"] else worker:
            try:
                server.serve(target_loader=partial(load_site, os.getpid()), wrap_loader=False)
            except SystemExit:
                # A signal to the whole group may end a web process before the server hears it.
                if not server.interrupt_signal:
                    raise CommandError(
                        "A web process could not start. Its error is above."
                    ) from None

    def prepare_database(self) -> None:
        try:
            with one_server_at_a_time():
                call_command("migrate", interactive=False, verbosity=0)
                if settings.DEMO:
                    call_command("seed_demo", stdout=self.stdout)
                else:
                    call_command("setup_link", verbosity=0, stdout=self.stdout)
        except DatabaseError as error:
            raise CommandError(f"Cannot use the database: {error}") from None
        connection.close()
        if connection.vendor == "postgresql":
            connection.close_pool()  # type: ignore[attr-defined]

    def announce(self, server: Any, host: str, port: int) -> None:
        while not is_answering(host, port):
            time.sleep(0.1)
        server.respawn_failed_workers = True
        self.stdout.write(f"AER is ready at {settings.SITE_URL}/ (Ctrl+C stops it)")
        self.stdout.flush()


def is_answering(host: str, port: int) -> bool:
    """An open port proves nothing: on some systems it is opened before any web process starts."""
    try:
        with closing(HTTPConnection(host, port, timeout=10)) as site:
            site.request("GET", "/healthz")
            site.getresponse().read()
    except (OSError, HTTPException):
        return False
    return True


def resolve(host: str) -> Address:
    try:
        found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise CommandError(f"--host {host} is not an address of this machine.") from None
    return min((ip_address(entry[4][0]) for entry in found), key=lambda found: found.version)


@contextmanager
def port_reserved(address: Address, port: int) -> Iterator[None]:
    """A server that is still migrating has yet to listen, so the port would look free to another.

    Holding the port itself would keep Granian out. Its UDP twin, never read, stands in for it.
    """
    with socket.socket(_family(address), socket.SOCK_DGRAM) as twin:
        if address.version == 6:  # Or [::] would take the IPv4 port as well.
            twin.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
        try:
            twin.bind((str(address), port))
        except OSError as error:
            raise _cannot_listen(address, port, error) from None
        check_port_is_free(address, port)
        yield


def check_port_is_free(address: Address, port: int) -> None:
    """Granian would share the port with another copy of itself, without a word."""
    try:
        socket.create_server((str(address), port), family=_family(address)).close()
    except OSError as error:
        raise _cannot_listen(address, port, error) from None


def _family(address: Address) -> socket.AddressFamily:
    return socket.AF_INET6 if address.version == 6 else socket.AF_INET


def _cannot_listen(address: Address, port: int, error: OSError) -> CommandError:
    return CommandError(
        f"Cannot listen on {address} port {port}: {os.strerror(error.errno or 0)}. "
        "Choose another --port or --host."
    )


@contextmanager
def one_server_at_a_time() -> Iterator[None]:
    """Servers that share PostgreSQL and start together take turns to migrate."""
    if connection.vendor != "postgresql":
        yield
        return
    import psycopg

    # Outside the pool, which would report only a timeout and not why it could not connect.
    try:
        guard = psycopg.connect(**connection.get_connection_params(), autocommit=True)
    except psycopg.Error as error:
        raise CommandError(f"Cannot use the database in DATABASE_URL: {error}") from None
    with guard:
        guard.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        yield


def web_server(address: Address, port: int, processes: int, threads: int) -> Any:
    multiprocessing.set_start_method("spawn", force=True)  # Forking is unsafe beside threads.
    return Granian(
        "aer.wsgi:application",
        address=str(address),
        port=port,
        interface=Interfaces.WSGI,
        websockets=False,
        workers=processes,
        blocking_threads=threads,
        respawn_failed_workers=False,  # Until one has served: a failure at start would only recur.
        respawn_interval=0,
        workers_kill_timeout=GRACE_SECONDS,
        log_dictconfig=settings.LOGGING,
        log_level=LogLevels.error,
    )
