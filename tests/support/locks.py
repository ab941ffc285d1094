"""Fails any test in which a transaction takes its locks out of order, on either database."""

import re
import traceback
from collections import defaultdict
from functools import cache

import pytest
from django.apps import apps
from django.db import connection, transaction
from django.db.backends.utils import CursorWrapper

from aer import locks

WRITE = re.compile(r'(INSERT|UPDATE|DELETE)(?: OR IGNORE| INTO| FROM)* "(\w+)"')
# These fill or empty a database that nobody else is using, in one transaction.
ALONE = (
    "/district/demo/",
    "/district/backups/",
    "/migrations/",
    "/benchmarks/",
    "/bulk.py",
    "/flush.py",
)


class Held:
    """One transaction's locks. Which rows a plain write has touched is not known."""

    def __init__(self):
        self.keys = defaultdict(set)
        self.added, self.changed = set(), set()
        self.furthest = 0

    def fault_in_lock(self, label, keys):
        held = self.keys[label]
        new, highest = set(keys) - held, max(held, default=None)
        held |= new
        if label in self.added:  # Nobody else can hold a row that this transaction made.
            self.furthest = max(self.furthest, locks.ORDER.index(label))
            return None
        if not new:
            return None
        if highest is not None and min(new) < highest:
            return f"{label} {min(new)} was locked after {label} {highest}"
        return self._fault_in_reaching(label)

    def fault_in_write(self, label, verb):
        is_held = self.keys[label] or label in self.added | self.changed
        (self.added if verb == "INSERT" else self.changed).add(label)
        return None if is_held or verb == "INSERT" else self._fault_in_reaching(label)

    def _fault_in_reaching(self, label):
        place = locks.ORDER.index(label)
        if place < self.furthest:
            return f"{label} was locked after {locks.ORDER[self.furthest]}"
        self.furthest = place
        return None


@cache
def labels_by_table():
    return {apps.get_model(label)._meta.db_table: label for label in locks.ORDER}


def _is_in_transaction():
    return any(not block._from_testcase for block in connection.atomic_blocks)


@pytest.fixture(autouse=True)
def lock_faults(monkeypatch):
    """They are collected, not raised, since the product may swallow an error in a thread or job."""
    faults = []
    execute, leave = CursorWrapper.execute, transaction.Atomic.__exit__

    def note(find_fault, *details):
        if not _is_in_transaction():
            return
        if getattr(connection, "held", None) is None:
            connection.held = Held()
        if fault := find_fault(connection.held, *details):
            stack = [frame for frame in traceback.extract_stack() if "-packages" not in frame[0]]
            if not any(place in frame.filename for frame in stack for place in ALONE):
                faults.append("".join(traceback.format_list(stack[-8:-2])) + fault)

    def on_lock(sender, keys, **kwargs):
        note(Held.fault_in_lock, sender._meta.label, keys)

    def on_execute(cursor, sql, params=None):
        write = WRITE.match(str(sql))
        # An upsert is `lock_or_add`, which names its rows itself.
        if write and "DO UPDATE" not in sql and (label := labels_by_table().get(write[2])):
            note(Held.fault_in_write, label, write[1])
        return execute(cursor, sql, params)

    def on_leave(block, *raised):
        try:
            return leave(block, *raised)
        finally:
            if not _is_in_transaction():
                connection.held = None

    monkeypatch.setattr(CursorWrapper, "execute", on_execute)
    monkeypatch.setattr(transaction.Atomic, "__exit__", on_leave)
    locks.taken.connect(on_lock)
    yield faults
    locks.taken.disconnect(on_lock)
    if faults:
        pytest.fail(f"A lock broke the order of aer.locks.ORDER:\n{faults[0]}", pytrace=False)
