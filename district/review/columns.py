"""Columns for money that may be waiting for a rate, or rest on illustrative ones."""

from decimal import Decimal
from typing import Any

import django_tables2 as tables

from aer.tables import NumberColumn
from forms_reports.core.wording import fee_text, joined
from forms_reports.models import Filing


class FeeColumn(NumberColumn):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, places=2, **kwargs)

    def render(self, value: Decimal, record: Any) -> str:  # type: ignore[override]
        return fee_text(value, _is_complete(record))


class RatesColumn(tables.Column):
    """A download holds bare numbers, so this column says what the page says beside them."""

    def __init__(self) -> None:
        super().__init__("Note on rates", visible=False, orderable=False, empty_values=())

    def value(self, record: Any) -> str:
        notes = [
            "" if _is_complete(record) else "At least this much: a rate is not set.",
            "Illustrative rates." if record.illustrative else "",
        ]
        return joined(notes, " ")


def _is_complete(record: Any) -> bool:
    """One report is complete or not. A sum of reports counts those that are not."""
    return record.complete if isinstance(record, Filing) else not record.incomplete
