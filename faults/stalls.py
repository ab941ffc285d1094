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
def stalled_at(model, **keys):
    """Stall whoever inserts into this table a row with these foreign keys.

    Yields a function that waits until someone has.
    """
    stall = _endless_trigger if connection.vendor == "sqlite" else _locked_trigger
    when = " AND ".join(["TRUE", *(f"NEW.{name}_id = {row.pk}" for name, row in keys.items())])
    with stall(model._meta.db_table, when) as is_reached:
        yield lambda: wait_for(is_reached, f"a write to {model.__name__}")


@contextmanager
def _locked_trigger(table, when):
    holder = connections.create_connection("default")

    def is_reached():
        waiting = "SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"
        return holder.connection.execute(waiting).fetchone()

    holder.connect()
    holder.connection.execute(f"""
        SELECT pg_advisory_lock(1);
        CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS
            'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN NULL; END';
        CREATE TRIGGER stall AFTER INSERT ON {table}
            FOR EACH ROW WHEN ({when}) EXECUTE FUNCTION stall();
    """)
    try:
        yield is_reached
    finally:
        holder.connection.execute("SELECT pg_advisory_unlock(1); DROP FUNCTION stall CASCADE")
        holder.close()


@contextmanager
def _endless_trigger(table, when):
    """The ballast overflows SQLite's cache, so that unfinished work shows in the log on disk."""
    log = Path(f"{connection.settings_dict['NAME']}-wal")
    with connection.cursor() as cursor:
        cursor.executescript(f"""
            CREATE TABLE ballast (content BLOB);
            CREATE TRIGGER stall AFTER INSERT ON {table} WHEN {when} BEGIN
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
    jobs = DBTaskResult.objects.running().filter(task_path=task.module_path)
    assert jobs.update(started_at=timezone.now() - PRESUMED_DEAD)
