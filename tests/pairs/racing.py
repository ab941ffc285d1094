"""Stopping one change where it holds a row that another needs, and letting that one run.

The second takes all that it can before it has to wait. If the first then needs any of that, they
deadlock, every time. Changes that share no row meet just before the first one commits.
"""

import pickle
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from threading import get_ident

from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.db import connection, transaction

from aer import guards, locks
from aer.core.errors import BadInput, Refused
from api.problems import Problem
from tests.support.locks import WRITE

POLITE = (Refused, BadInput, PermissionDenied, Problem)


@dataclass
class Footprint:
    """`steps` has the rows taken by each statement that locks or writes in a transaction."""

    steps: list[set]
    written: set[str]
    deleted: set[str]

    @cached_property
    def rows(self):
        return set().union(*self.steps)


class Track:
    """The world in PostgreSQL, put back as it was after each run, and a second connection."""

    def __init__(self, world):
        self.world, self.dirty, self.deleted = pickle.dumps(world), set(), set()
        models = apps.get_models(include_auto_created=True)
        self.keys = {model._meta.db_table: model._meta.pk.column for model in models}
        self.rival = ThreadPoolExecutor(1)
        self.rival_process = self.rival.submit(_prepare_connection).result()
        _prepare_connection()
        guards.lift()
        _sql(";".join(f"CREATE TEMP TABLE kept_{table} AS TABLE {table}" for table in self.keys))

    def __enter__(self):
        return self

    def __exit__(self, *raised):
        self.rival.submit(lambda: connection.close()).result()
        self.rival.shutdown()
        _sql("DISCARD TEMP; RESET synchronous_commit")
        guards.install()

    def footprint_of(self, change):
        steps = []
        with self.reset_afterward():
            if error := self._attempt(change, steps.append, learn_rows=True):
                raise error
            return Footprint(steps, set(self.dirty), set(self.deleted))

    def race(self, first, second, stop_at):
        """Returns what went wrong, and whether the second had to wait for the first."""
        steps, running, waited = [], None, False

        def after_step(rows):
            nonlocal running, waited
            steps.append(rows)
            if len(steps) == stop_at + 1:
                running = self.rival.submit(self._attempt, second, lambda rows: None)
                while not (waited or wait([running], timeout=0.01).done):
                    waited = _sql(f"SELECT pg_blocking_pids({self.rival_process}) <> '{{}}'")

        errors = [self._attempt(first, after_step)]
        assert running, f"The first change ended before its step {stop_at}: {errors}"
        errors.append(running.result(timeout=60))
        return [error for error in errors if error and not isinstance(error, POLITE)], waited

    @contextmanager
    def reset_afterward(self):
        try:
            yield
        finally:
            refill = "DELETE FROM {0}; INSERT INTO {0} TABLE kept_{0};"
            with transaction.atomic():
                _sql("".join(map(refill.format, self.dirty)) or "SELECT 1")
            self.dirty.clear()
            self.deleted.clear()

    def _attempt(self, change, after_step, learn_rows=False):
        thread = get_ident()

        def on_lock(sender, keys, **kwargs):
            if get_ident() == thread:
                after_step({(sender._meta.db_table, key) for key in keys})

        def on_execute(execute, sql, params, many, context):
            if not (write := WRITE.match(sql)):
                return execute(sql, params, many, context)
            verb, table = write.groups()
            self.dirty.add(table)
            names_rows = learn_rows and verb != "INSERT"
            returning = f' RETURNING "{self.keys[table]}"' if names_rows else ""
            result = execute(sql + returning, params, many, context)
            rows = context["cursor"].fetchall() if names_rows else []
            if verb == "DELETE" and rows:
                self.deleted.add(table)
            if connection.in_atomic_block:
                after_step({(table, key) for (key,) in rows})
            return result

        locks.taken.connect(on_lock)
        try:
            with connection.execute_wrapper(on_execute):
                change(pickle.loads(self.world))
        except Exception as error:
            return error
        finally:
            locks.taken.disconnect(on_lock)
        return None


def meeting_points(first, second):
    """The steps at which the first change newly takes a row that the second takes too."""
    wanted, points = set(second.rows), []
    for number, rows in enumerate(first.steps):
        if rows & wanted:
            points.append(number)
            wanted -= rows
    return points or [len(first.steps) - 1]


def _prepare_connection():
    _sql("SET synchronous_commit = off")
    return _sql("SELECT pg_backend_pid()")


def _sql(sql):
    """Past Django's wrappers, since it may be sent in the middle of one."""
    connection.ensure_connection()
    cursor = connection.connection.execute(sql)
    return cursor.fetchone()[0] if cursor.description else None
