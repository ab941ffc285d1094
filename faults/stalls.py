"""Holding a transaction still at a chosen write, so that a kill cannot miss it.

The product has no hook for this: the database itself is made to keep the writer waiting.
"""

from contextlib import contextmanager
from pathlib import Path

from django.db import connection, connections
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from facilities.jobs import PRESUMED_DEAD
from tests.support.servers import wait_for

BALLAST_BYTES = 16 * 2**20


@contextmanager
def stalled_at(model):
    """Stall whoever inserts into this table. Yields a function that waits until someone has."""
    stall = _endless_trigger if connection.vendor == "sqlite" else _table_lock
    with stall(model._meta.db_table) as is_reached:
        yield lambda: wait_for(is_reached, f"a write to {model.__name__}")


@contextmanager
def _table_lock(table):
    holder = connections.create_connection("default")

    def is_reached():
        waiting = "SELECT 1 FROM pg_locks WHERE relation = %s::regclass AND NOT granted"
        return holder.connection.execute(waiting, [table]).fetchone()

    try:
        holder.set_autocommit(False)
        holder.connection.execute(f"LOCK TABLE {table} IN SHARE MODE")
        yield is_reached
    finally:
        holder.close()


@contextmanager
def _endless_trigger(table):
    """The ballast overflows SQLite's cache, so that unfinished work shows in the log on disk."""
    log = Path(f"{connection.settings_dict['NAME']}-wal")
    with connection.cursor() as cursor:
        cursor.executescript(f"""
            CREATE TABLE ballast (content BLOB);
            CREATE TRIGGER stall AFTER INSERT ON {table} BEGIN
                INSERT INTO ballast VALUES (zeroblob({BALLAST_BYTES}));
                SELECT count(*) FROM (
                    WITH RECURSIVE forever(n) AS (SELECT 1 UNION ALL SELECT n FROM forever)
                    SELECT n FROM forever
                );
            END;
            PRAGMA wal_checkpoint(TRUNCATE);
        """)
    assert log.stat().st_size < BALLAST_BYTES / 4
    try:
        yield lambda: log.stat().st_size > BALLAST_BYTES * 3 / 4
    finally:
        with connection.cursor() as cursor:
            cursor.executescript("DROP TRIGGER stall; DROP TABLE ballast")


def age_the_dead_job(task):
    """Saves waiting for its heartbeat to go stale. The killed import's test does wait."""
    # An earlier test's fault may have left an older job waiting too.
    job = DBTaskResult.objects.running().latest("started_at")
    assert job.task_path == task.module_path
    job.started_at = timezone.now() - PRESUMED_DEAD
    job.save(update_fields=["started_at"])
