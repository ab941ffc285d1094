"""Saving a settings row over what its page showed, and saying what changed."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import models

from district.forms import require_unchanged


def values_of(row: models.Model, fields: Sequence[str]) -> dict[str, Any]:
    return {name: getattr(row, name) for name in fields}


def save_changes(
    row: models.Model, fields: Sequence[str], values: Mapping[str, Any], shown: str
) -> str:
    """Returns the changes in words, for the log."""
    before, after = values_of(row, fields), {name: values[name] for name in fields}
    require_unchanged(before, shown, after)
    labels = {field.name: field.verbose_name for field in row._meta.fields}
    changed = [name for name in fields if before[name] != after[name]]
    for name in changed:
        setattr(row, name, after[name])
    row.save(update_fields=changed)
    return "; ".join(
        f"{labels[name]} from {_in_words(before[name])} to {_in_words(after[name])}"
        for name in changed
    )


def _in_words(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "blank" if value in (None, "") else f"“{value}”"
