"""The tables as a set of migrations left them, which may be an earlier release's."""

from collections.abc import Collection
from functools import cache
from typing import Any

from django.apps import apps
from django.contrib.contenttypes.models import ContentType
from django.db import connection, models
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from district.backups.file_format import Migration

Model = type[models.Model]

UNMODELLED = {"django_migrations", "aer_cache"}
# Another Django project may well have an app called facilities, but not with these tables.
FIRST_MIGRATION = ("facilities", "0001_initial")
FIRST_TABLES = {"facilities_facility", "facilities_logentry", "facilities_membership"}


def applied_migrations() -> frozenset[Migration]:
    return frozenset(MigrationRecorder(connection).applied_migrations())


@cache
def known_migrations() -> frozenset[Migration]:
    shipped = MigrationLoader(None).disk_migrations
    return frozenset(shipped).union(*(migration.replaces for migration in shipped.values()))


def unknown_migrations(migrations: Collection[Migration]) -> list[str]:
    return sorted(f"{app}.{name}" for app, name in set(migrations) - known_migrations())


def is_up_to_date(migrations: Collection[Migration]) -> bool:
    return set(MigrationLoader(None).graph.nodes) <= set(migrations)


def models_by_table(migrations: Collection[Migration]) -> dict[str, Model]:
    if is_up_to_date(migrations):
        registry = apps
    else:
        loader = MigrationLoader(None)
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


def our_tables() -> set[str]:
    """Those that this product's migrations made. A name alone proves nothing."""
    present, applied = set(connection.introspection.table_names()), applied_migrations()
    if not (present >= FIRST_TABLES and FIRST_MIGRATION in applied):
        return set()
    later = ContentType.objects.filter(app_label__in=upgraded_apps(applied))
    of_later_release = (
        f"{label}_{name}" for label, name in later.values_list("app_label", "model")
    )
    return present & {*models_by_table(applied), *UNMODELLED, *of_later_release}


def upgraded_apps(migrations: Collection[Migration]) -> set[str]:
    """Those of our apps that a later release has migrated."""
    return {app for app, _ in set(migrations) - known_migrations() if app in apps.app_configs}


def rebuild_tables(migrations: Collection[Migration]) -> None:
    """Drop this product's tables and create them afresh. No CASCADE takes anything else along."""
    names = sorted(map(connection.ops.quote_name, our_tables()))
    at_once = connection.vendor == "postgresql" and names
    with connection.cursor() as cursor:
        for name in [", ".join(names)] if at_once else names:
            cursor.execute(f"DROP TABLE {name}")
    apply(migrations)


def apply(migrations: Collection[Migration]) -> None:
    """Run those of these migrations that have not been run, inside the caller's transaction."""
    executor = MigrationExecutor(connection, _after_each)
    pending = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [step for step in pending if (step[0].app_label, step[0].name) in migrations]
    if plan:
        executor.migrate([], plan=plan)


def _after_each(action: str, *details: Any) -> None:
    """As a commit would: PostgreSQL alters no table whose foreign keys are still unchecked."""
    if action == "apply_success" and connection.vendor == "postgresql":
        connection.check_constraints()
