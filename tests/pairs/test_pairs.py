"""Every change of state against every other, on PostgreSQL.

One order is enough to show a deadlock, and two changes with no table in common cannot clash.
`make pairs` races all the rest, which takes minutes. Any other run races a fixed sample of them.
"""

import ast
import os
import traceback
from copy import deepcopy
from itertools import product
from pathlib import Path
from zlib import crc32

import pytest
from django.apps import apps
from django.conf import settings
from django.db import connection, transaction

from billing.deposits.integrity import deposit_faults
from district.integrity.filings import filing_faults
from district.integrity.tallies import tally_faults
from facilities.models import Membership, User
from forms_reports.models import Filing
from tests.pairs.changes import CHANGES, GROUPS
from tests.pairs.racing import Track, meeting_points
from tests.pairs.world import make_world

ROOT = Path(__file__).parents[2]
EVERY_PAIR = bool(os.environ.get("AER_EVERY_PAIR"))
FIRSTS = GROUPS if EVERY_PAIR else {"sample": CHANGES}
SAMPLE_ONE_IN = 20
HARD_PAIRS = {
    ("clear out device previews", "sell"),
    ("discard devices", "sell"),
    ("import", "load a report file"),
    ("edit a count", "load a report file"),
    ("merge", "import"),
    ("merge", "move a payment"),
}
QUEUES = {"facilities_logentry", "facilities_outgoingmail", "django_tasks_database_dbtaskresult"}

# The transactions and jobs that are not among the changes, and why.
LEFT_OUT = {
    "These have the database to themselves": [
        "aer/guards/",
        "district/backups/",
        "district/demo/",
        "create_first_administrator",
        "file_in_bulk",
        "rebuild_tallies",
    ],
    "These touch only the queues, sessions and rate limits": ["facilities/jobs.py", "clear_out"],
    "These only call changes that are listed": [
        "carry_out",
        "sign_checked",
        "remind_those_who_have_not_filed",
        "catch_up_bills",
    ],
    "This is a savepoint within undoing a change to the register": ["facilities/undo_journal.py"],
}


def test_every_transaction_and_job_is_among_the_changes(db, quick_pdf):
    def note_callers(execute, *statement):
        for frame, _ in traceback.walk_stack(None):
            reached.add((frame.f_code.co_filename, frame.f_code.co_name))
        return execute(*statement)

    reached, world = set(), make_world()
    for change in CHANGES.values():
        before = transaction.savepoint()
        with connection.execute_wrapper(note_callers):
            change(deepcopy(world))
        transaction.savepoint_rollback(before)

    names = {entry for entries in LEFT_OUT.values() for entry in entries}
    places = tuple(str(ROOT / entry) for entry in names if "/" in entry)
    missing = [
        f"{path.relative_to(ROOT)}: {name}"
        for path, name in transactions_and_jobs()
        if not ((str(path), name) in reached or name in names or str(path).startswith(places))
    ]
    assert missing == [], "Add each to tests/pairs/changes.py"


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one writer at a time")
@pytest.mark.parametrize("group", FIRSTS)
def test_no_two_changes_deadlock_fail_or_leave_the_books_wrong(transactional_db, quick_pdf, group):
    failures = []
    with Track(make_world()) as track:
        alone = {name: track.footprint_of(change) for name, change in CHANGES.items()}
        for first, second in product(FIRSTS[group], CHANGES):
            if not (is_chosen(first, second) and is_worth_running(first, second, alone)):
                continue
            for point in meeting_points(alone[first], alone[second]):
                with track.reset_afterward():
                    errors, had_to_wait = track.race(CHANGES[first], CHANGES[second], point)
                    errors += broken_rules(track.dirty)
                failures += [f"{first}, then {second}: {error!r}" for error in errors]
                if had_to_wait:
                    break

    assert not failures, "\n".join(failures)


def is_chosen(first, second):
    is_sampled = crc32(f"{first}, {second}".encode()) % SAMPLE_ONE_IN == 0
    return EVERY_PAIR or is_sampled or first == second or (first, second) in HARD_PAIRS


def is_worth_running(first, second, alone):
    one, other = alone[first], alone[second]
    if one.deleted & parents_of(other.written) or other.deleted & parents_of(one.written):
        return True  # Here the order matters.
    shares = one.rows & other.rows or (one.written & other.written) - QUEUES
    return shares and (first <= second or one.deleted)


def parents_of(tables):
    models = (model for model in apps.get_models() if model._meta.db_table in tables)
    keys = (field for model in models for field in model._meta.concrete_fields if field.is_relation)
    return {key.related_model._meta.db_table for key in keys}


def broken_rules(written):
    if "forms_reports_filing" in written:
        yield from filing_faults()
        yield from tally_faults()
    if written & {"billing_placement", "billing_deposit", "forms_reports_reversal"}:
        yield from deposit_faults()
    if "facilities_user" in written:
        if not User.objects.administrators().exists():
            yield "No administrator is left"
        if Membership.objects.exclude(user__staff_role="").exists():
            yield "One of the staff has a role at a facility"
        assigned = Filing.objects.exclude(assignee=None)
        if assigned.exclude(assignee__is_active=True, assignee__staff_role__gt="").exists():
            yield "A report is assigned to someone who has gone"


def transactions_and_jobs():
    for app in settings.INSTALLED_APPS:
        for path in (ROOT / app).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.FunctionDef) and "migrations" not in path.parts:
                    source = ast.unparse(node)
                    if "transaction.atomic" in source or "@task(" in source:
                        yield path, node.name
