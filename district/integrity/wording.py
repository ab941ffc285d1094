from collections.abc import Iterator, Mapping
from typing import Any

from django.db import models

from emissions.models import Report


def name_of(report: Report) -> str:
    return f"report {report.pk} ({report.facility.name}, {report.year_id})"


def differences(
    what: str, row: models.Model, expected: Mapping[str, Any], source: str
) -> Iterator[str]:
    """Each of the row's columns that does not hold what its source gives."""
    for column, value in expected.items():
        if (stored := getattr(row, column)) != value:
            yield f"{what} has {column} {_shown(stored)}, but {source} {_shown(value)}"


def _shown(value: object) -> str:
    return f"“{value}”" if isinstance(value, str) else str(value)
