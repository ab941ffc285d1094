"""The lookup's tables as CSV and Excel.

Anyone can ask for the whole table, so it comes in only a few forms, each is kept once made, and
the site makes one at a time.
"""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import Any

from django.http import HttpResponse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from aer.core.messages import in_words
from aer.downloads import XLSX, download
from aer.rate_limits import count_attempt, forget_attempt
from aer.sheets import Sheet, csv_lines, workbook_bytes
from district.public.pollutants import NAMES
from district.public.summaries import CountyTotal, cached
from emissions.core.pollutants import TOXICS
from forms_reports.models import PublicRecord

CONTENT_TYPES = {"csv": "text/csv; charset=utf-8", "xlsx": XLSX}
OTHER_TOXICS = [key for key in TOXICS if key not in NAMES]
LONGEST_MAKING = timedelta(minutes=5)


def whole_table_download(year: str, kind: str) -> HttpResponse:
    """With no `year`, every year's."""

    def make() -> bytes:
        records = PublicRecord.objects.counted().with_district_ids()
        records = records.filter(year=year) if year else records
        in_order = records.order_by("year_id", "searchable_name", "pk").iterator(1000)
        turn = count_attempt("make a public file", "anyone", limit=1, per=LONGEST_MAKING)
        try:
            return _content(records_sheet(in_order), kind)
        finally:
            forget_attempt(turn)

    content = cached(f"{year}.{kind}:{get_language()}", make)
    return download(content, f"emissions-{year or 'all-years'}.{kind}", CONTENT_TYPES[kind])


def sheet_download(sheet: Sheet, name: str, kind: str) -> HttpResponse:
    return download(_content(sheet, kind), f"{name}.{kind}", CONTENT_TYPES[kind])


def records_sheet(records: Iterable[PublicRecord]) -> Sheet:
    header = [_("Year"), _("Facility ID"), _("Facility"), _("City"), _("County"), _("Figures from")]
    pounds = [_("%(name)s, pounds") % {"name": in_words(TOXICS[key].name)} for key in OTHER_TOXICS]
    return Sheet(_("Emissions"), [*header, *_tons_headings(), *pounds], map(_row, records))


def counties_sheet(totals: Sequence[CountyTotal]) -> Sheet:
    return Sheet(
        _("County totals"),
        [_("Year"), _("County"), _("Reports"), *_tons_headings()],
        [[each.year, each.county, each.reports, *map(each.tons.get, NAMES)] for each in totals],
    )


def _tons_headings() -> list[str]:
    return [_("%(name)s, tons") % {"name": name} for name in NAMES.values()]


def _row(record: Any) -> list[Any]:
    return [
        *(record.year_id, record.district_id, record.name, record.city, record.county),
        _("District audit") if record.audited else _("Facility's report"),
        *map(record.tons.get, NAMES),
        *map(record.toxic_pounds.get, OTHER_TOXICS),
    ]


def _content(sheet: Sheet, kind: str) -> bytes:
    return "".join(csv_lines(sheet)).encode() if kind == "csv" else workbook_bytes([sheet])
