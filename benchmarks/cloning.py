"""Growing a district by copying its farms in SQL, which is far quicker than filing each report."""

from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, models, transaction

from facilities.models import Facility

DISTINCT_TEXT = {"district_id", "sha256"}


@transaction.atomic
def multiply_farms(times: int) -> None:
    tables = _tables_under(Facility)
    step = max(
        table._default_manager.aggregate(last=models.Max("pk"))["last"] or 0 for table in tables
    )
    with connection.cursor() as cursor:
        for table in tables:
            fields = table._meta.concrete_fields
            name, key = table._meta.db_table, table._meta.pk.column
            columns = ", ".join(connection.ops.quote_name(str(field.column)) for field in fields)
            for copy in range(1, times):
                values = ", ".join(_copied(field, tables, copy * step) for field in fields)
                originals = f"FROM {name} WHERE {key} <= {step}"
                cursor.execute(f"INSERT INTO {name} ({columns}) SELECT {values} {originals}")
        for statement in connection.ops.sequence_reset_sql(no_style(), tables):
            cursor.execute(statement)


def _tables_under(root: type[models.Model]) -> list[type[models.Model]]:
    """The root, and every table with rows that lead to it."""
    tables = [root]
    for table in tables:
        tables += [
            other
            for other in apps.get_models()
            if other not in tables
            and any(field.related_model is table for field in other._meta.concrete_fields)
            and other._default_manager.exists()
        ]
    return tables


def _copied(field: Any, tables: list[type[models.Model]], offset: int) -> str:
    column = connection.ops.quote_name(field.column)
    if field.primary_key or field.related_model in tables:
        return f"{column} + {offset}"
    if field.name in DISTINCT_TEXT:
        return f"substr('{offset}-' || {column}, 1, {field.max_length})"
    if isinstance(field, models.UUIDField):
        is_sqlite = connection.vendor == "sqlite"
        return "lower(hex(randomblob(16)))" if is_sqlite else "gen_random_uuid()"
    return column
