"""The tables as a set of migrations left them, which may be an earlier release's."""

from collections.abc import Collection
from typing import Any

from django.apps import apps
from django.db import connection, models
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from district.backups.file_format import Migration

Model = type[models.Model]


def applied_migrations() -> frozenset[Migration]:
    return frozenset(MigrationRecorder(connection).applied_migrations())


def unknown_migrations(migrations: Collection[Migration]) -> list[str]:
    shipped = MigrationLoader(None).disk_migrations
    known = {*shipped, *(old for migration in shipped.values() for old in migration.replaces)}
    return sorted(f"{app}.{name}" for app, name in migrations if (app, name) not in known)


def models_by_table(migrations: Collection[Migration]) -> dict[str, Model]:
    loader = MigrationLoader(None)
    if set(loader.graph.nodes) <= set(migrations):
        registry = apps
    else:
        nodes: Any = [node for node in loader.graph.nodes if node in migrations]
        registry = loader.project_state(nodes).apps
    return {
        model._meta.db_table: model
        for model in registry.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy
    }


def stored_fields(model: Model) -> dict[str, "models.Field[Any, Any]"]:
    fields = model._meta.local_concrete_fields
    return {str(field.column): field for field in fields if not field.generated}


def rebuild_tables(migrations: Collection[Migration]) -> None:
    """Drop this product's tables, whichever release made them, and create them afresh."""
    labels = {"django", *apps.app_configs, *(app for app, _ in applied_migrations())}
    prefixes = tuple(f"{label}_" for label in labels)
    with connection.schema_editor() as editor:
        for table in connection.introspection.table_names():
            if table.startswith(prefixes):
                editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})
    executor = MigrationExecutor(connection)
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [step for step in everything if (step[0].app_label, step[0].name) in migrations]
    executor.migrate([], plan=plan)
    # A migration can leave PostgreSQL checking a foreign key at once. This defers them all again.
    connection.check_constraints()
