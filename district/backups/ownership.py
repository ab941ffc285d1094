"""What a database holds that is not this product's."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from django.db import connection

from district.backups import catalog, schema

# How Django and the databases name the indexes and constraints that a model leaves unnamed.
GENERATED_NAME = re.compile(r"_[0-9a-f]{8}(_|$)|_(pkey|key|check|not_null)\d*$")


@dataclass(frozen=True)
class Contents:
    """`entangled` is what is not ours, but would be lost or broken if ours were replaced."""

    foreign: list[str]
    entangled: list[str]


def survey(tables_to_come: Collection[str]) -> Contents:
    present = set(connection.introspection.table_names(include_views=True))
    ours = schema.our_tables()
    applied = schema.applied_migrations() if ours else frozenset()
    unknown = sorted(applied - schema.known_migrations())
    upgraded, models = schema.upgraded_apps(applied), schema.models_by_table(applied)
    in_the_way = {*tables_to_come, *schema.UNMODELLED} & present - ours
    entangled = [
        *(f"table {name}" for name in sorted(in_the_way)),
        *(f"migration {app}.{name}" for app, name in unknown if app not in upgraded),
        *catalog.dependents(ours),
    ]
    understood = {t: m for t, m in models.items() if m._meta.app_label not in upgraded}
    entangled += [
        f"{kind} {name} of {table}"
        for table, kind, name in catalog.parts()
        if table in understood and not _is_part_of(understood[table], kind, name)
    ]
    return Contents(catalog.others(ours), entangled)


def _is_part_of(model: schema.Model, kind: str, name: str) -> bool:
    meta = model._meta
    if kind == "column":
        return any(field.column == name for field in meta.local_concrete_fields)
    declared = any(each.name == name for each in (*meta.indexes, *meta.constraints))
    return declared or bool(GENERATED_NAME.search(name))
