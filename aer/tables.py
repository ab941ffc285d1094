"""Tables that sort, page and download as CSV or Excel."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.formats import date_format
from django.utils.functional import Promise
from django.utils.text import slugify
from django_stubs_ext import StrOrPromise
from django_tables2.rows import BoundRow

from aer.core.decimals import figure, round_to
from aer.core.messages import Message, in_words
from aer.downloads import csv_download, workbook_download
from aer.sheets import Sheet

ROWS_PER_PAGE = 25


class NumberColumn(tables.Column):
    """Right-aligned with separators on the page, and a bare number in a download."""

    def __init__(
        self, *args: Any, places: int | None = None, prefix: str = "", **kwargs: Any
    ) -> None:
        self.places, self.prefix = places, prefix
        attrs = {"td": {"class": "figure"}, "th": {"class": "figure"}}
        super().__init__(*args, attrs=attrs, **kwargs)

    def render(self, value: Decimal | int) -> str:
        return f"{'-' if value < 0 else ''}{self.prefix}{figure(abs(Decimal(value)), self.places)}"

    def value(self, value: Decimal | int) -> Decimal | int:
        return value if self.places is None else round_to(Decimal(value), self.places)


class DayColumn(tables.Column):
    """Short on the page, and still a date in a download."""

    def render(self, value: date) -> str:
        return date_format(value, "BRIEF_DATE_FORMAT")

    def value(self, value: date) -> date:
        return value


class BaseTable(tables.Table):
    """`title` names the table to screen readers, and its downloads."""

    title: StrOrPromise = "Table"

    @property
    def export_field(self) -> str:
        return f"{self.prefix}export"

    def as_sheet(self) -> Sheet:
        columns = [
            column for column in self.columns.iterall() if not column.column.exclude_from_export
        ]
        return Sheet(
            name=in_words(self.title)[:31],
            header=[in_words(column.header) for column in columns],
            rows=(
                [_worded(row.get_cell_value(column.name)) for column in columns]
                for row in self._rows()
            ),
        )

    def _rows(self) -> Iterator[BoundRow]:
        records = self.data.data
        for record in records.iterator(1000) if isinstance(records, QuerySet) else records:
            yield BoundRow(record, table=self)


def render_tables(
    request: HttpRequest, template: str, context: Mapping[str, Any]
) -> HttpResponseBase:
    """Render a page with the tables in its context, or the download that `?export=` asks for.

    Where a page has several tables, give each its own `prefix`.
    """
    for table in context.values():
        if not isinstance(table, BaseTable):
            continue
        export = request.GET.get(table.export_field)
        tables.RequestConfig(request, paginate=False).configure(table)
        if export == "csv":
            return csv_download(table.as_sheet(), f"{slugify(table.title)}.csv")
        if export == "xlsx":
            return workbook_download([table.as_sheet()], f"{slugify(table.title)}.xlsx")
        _turn_to_page(table, request.GET.get(table.prefixed_page_field))
    return render(request, template, context)


def _worded(value: Any) -> Any:
    return in_words(value) if isinstance(value, Message | Promise) else value


def _turn_to_page(table: BaseTable, number: str | None) -> None:
    table.paginate(per_page=ROWS_PER_PAGE)
    table.page = table.paginator.get_page(number)
