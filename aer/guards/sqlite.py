from collections.abc import Iterator

from django.db import connection

from aer.guards.triggers import PREFIX, REFUSAL, Trigger

PREPARATION = ()


def triggers(table: str, condition: str) -> Iterator[Trigger]:
    guarded = condition.format(row="OLD")
    # OR REPLACE deletes the row that is in its way without firing that row's trigger.
    displaces = " OR ".join(
        f'EXISTS (SELECT 1 FROM "{table}" AS kept WHERE {key} AND {condition.format(row="kept")})'
        for key in _unique_keys(table)
    )
    events = {"insert": displaces, "update": f"{guarded} OR {displaces}", "delete": guarded}
    for event, test in events.items():
        name = f"{PREFIX}_{table}_{event}"
        yield Trigger(
            table,
            name,
            f'CREATE TRIGGER "{name}" BEFORE {event.upper()} ON "{table}" WHEN {test} '
            f"BEGIN SELECT RAISE(ABORT, '{table} {REFUSAL}'); END",
        )


def present() -> set[Trigger]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT tbl_name, name, sql FROM sqlite_master WHERE type = 'trigger'")
        return {Trigger(*row) for row in cursor.fetchall() if row[1].startswith(PREFIX)}


def drop(trigger: Trigger) -> str:
    return f'DROP TRIGGER "{trigger.name}"'


def _unique_keys(table: str) -> list[str]:
    """For each, the test that the new row has the key of a kept one."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT group_concat(part.name) FROM pragma_index_list(%s) AS list, "
            'pragma_index_info(list.name) AS part WHERE list."unique" AND NOT list.partial '
            "GROUP BY list.name",
            [table],
        )
        keys = sorted(sorted(columns.split(",")) for (columns,) in cursor.fetchall())
    return [" AND ".join(f'kept."{c}" = NEW."{c}"' for c in key) for key in [["rowid"], *keys]]
