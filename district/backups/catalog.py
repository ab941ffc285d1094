"""What each database says that it holds besides some tables, in words such as "view totals"."""

import re
from collections.abc import Collection

from django.db import connection

from aer.guards.triggers import PREFIX

OURS = """
WITH tables AS (
    SELECT oid, reltype FROM pg_class WHERE relname = ANY(%(tables)s) AND pg_table_is_visible(oid)
), ours (classid, objid) AS (
    SELECT 'pg_class'::regclass, oid FROM tables
    UNION SELECT 'pg_type'::regclass, reltype FROM tables
    UNION SELECT classid, objid FROM pg_depend JOIN pg_sequence ON seqrelid = objid
        WHERE refobjid IN (SELECT oid FROM tables) AND deptype = 'i'
    UNION SELECT 'pg_class'::regclass, indexrelid FROM pg_index
        WHERE indrelid IN (SELECT oid FROM tables)
    UNION SELECT 'pg_constraint'::regclass, oid FROM pg_constraint
        WHERE conrelid IN (SELECT oid FROM tables)
    UNION SELECT 'pg_attrdef'::regclass, oid FROM pg_attrdef
        WHERE adrelid IN (SELECT oid FROM tables)
    UNION SELECT 'pg_trigger'::regclass, oid FROM pg_trigger
        WHERE tgisinternal OR starts_with(tgname, %(guard)s)
    UNION SELECT 'pg_proc'::regclass, oid FROM pg_proc WHERE proname = %(guard)s
)
SELECT DISTINCT pg_describe_object(classid, objid, 0) FROM pg_depend
WHERE (classid, objid) NOT IN (SELECT * FROM ours)
"""
# Whatever stands in a schema depends on it. An extension's parts are the server's own.
IN_ANY_SCHEMA = """
AND classid <> 'pg_extension'::regclass AND refclassid = 'pg_namespace'::regclass
AND deptype = 'n'
AND refobjid IN (SELECT oid FROM pg_namespace WHERE nspname !~ '^(pg_|information_schema$)')
AND (classid, objid) NOT IN (SELECT classid, objid FROM pg_depend WHERE deptype = 'e')
"""
DEPENDING_ON_OURS = "AND deptype <> 'i' AND (refclassid, refobjid) IN (SELECT * FROM ours)"

PARTS = {
    "postgresql": """
        WITH tables AS (SELECT oid, relname FROM pg_class WHERE pg_table_is_visible(oid))
        SELECT relname, 'column', attname FROM tables JOIN pg_attribute ON attrelid = oid
            WHERE attnum > 0 AND NOT attisdropped
        UNION SELECT relname, 'constraint', conname FROM tables JOIN pg_constraint
            ON conrelid = tables.oid
        UNION SELECT tables.relname, 'index', part.relname FROM tables
            JOIN pg_index ON indrelid = tables.oid JOIN pg_class AS part ON part.oid = indexrelid
    """,
    "sqlite": """
        SELECT tbl_name, 'column', part.name
            FROM sqlite_master, pragma_table_xinfo(tbl_name) AS part
            WHERE sqlite_master.type = 'table' AND sql NOT LIKE 'CREATE VIRTUAL%'
        UNION SELECT tbl_name, type, name FROM sqlite_master WHERE type = 'index' AND sql NOT NULL
    """,
}


def parts() -> list[tuple[str, str, str]]:
    """The table, kind and name of every column, index and constraint."""
    with connection.cursor() as cursor:
        cursor.execute(PARTS[connection.vendor])
        return sorted(cursor.fetchall())


def others(tables: Collection[str]) -> list[str]:
    if connection.vendor == "postgresql":
        return _postgresql_objects(tables, IN_ANY_SCHEMA)
    return sorted(_sqlite_objects(tables))


def dependents(tables: Collection[str]) -> list[str]:
    """Views, foreign keys, triggers and the like that need one of these tables."""
    if connection.vendor == "postgresql":
        found = _postgresql_objects(tables, DEPENDING_ON_OURS)
        return [what.removeprefix("rule _RETURN on ") for what in found]
    return sorted(
        what
        for what, sql in _sqlite_objects(tables).items()
        if not set(re.findall(r"\w+", sql.lower())).isdisjoint(tables)
    )


def _postgresql_objects(tables: Collection[str], test: str) -> list[str]:
    with connection.cursor() as cursor:
        cursor.execute(f"{OURS} {test} ORDER BY 1", {"tables": list(tables), "guard": PREFIX})
        return [what for (what,) in cursor.fetchall()]


def _sqlite_objects(tables: Collection[str]) -> dict[str, str]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT type, name, sql FROM sqlite_master WHERE type <> 'index'")
        return {
            f"{kind} {name}": sql
            for kind, name, sql in cursor.fetchall()
            if not (kind == "table" and (name in tables or name.startswith("sqlite_")))
            and not (kind == "trigger" and name.startswith(PREFIX))
        }
