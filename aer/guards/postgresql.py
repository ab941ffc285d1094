from collections.abc import Iterator

from django.db import connection

from aer.guards.triggers import PREFIX, REFUSAL, Trigger

# A trigger's own WHEN cannot hold a query, so the test is passed to the function.
BODY = f"""
DECLARE guarded boolean;
BEGIN
    EXECUTE 'SELECT ' || TG_ARGV[0] INTO guarded USING OLD;
    IF guarded THEN
        RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' {REFUSAL}';
    END IF;
    RETURN coalesce(NEW, OLD);
END
"""
PREPARATION = (
    f"CREATE OR REPLACE FUNCTION {PREFIX}() RETURNS trigger LANGUAGE plpgsql AS $${BODY}$$",
)


def triggers(table: str, condition: str) -> Iterator[Trigger]:
    for name, events, each, test in (
        (f"{PREFIX}_rows", "DELETE OR UPDATE", "ROW", condition.format(row="($1)")),
        (f"{PREFIX}_table", "TRUNCATE", "STATEMENT", "TRUE"),
    ):
        yield Trigger(
            table,
            name,
            f"CREATE TRIGGER {name} BEFORE {events} ON {table} FOR EACH {each} "
            f"EXECUTE FUNCTION {PREFIX}('{test}')",
        )


def present() -> set[Trigger]:
    """One that is switched off, or whose function was altered, is given without its SQL."""
    with connection.cursor() as cursor:
        cursor.execute(
            """
            SELECT tgrelid::regclass::text, tgname, CASE
                WHEN tgenabled IN ('O', 'A') AND prosrc = %s THEN pg_get_triggerdef(t.oid, true)
                ELSE '' END
            FROM pg_trigger AS t JOIN pg_proc ON pg_proc.oid = tgfoid
            WHERE starts_with(tgname, %s) AND pg_table_is_visible(tgrelid)
            """,
            [BODY, PREFIX],
        )
        return {Trigger(*row) for row in cursor.fetchall()}


def drop(trigger: Trigger) -> str:
    return f"DROP TRIGGER {trigger.name} ON {trigger.table}"
