"""The summaries, and the comparison of manure practices. Neither changes the report."""

from collections.abc import Sequence
from decimal import Decimal

from django.http import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from aer.charts import BarChart, bar_chart
from aer.core.messages import Message
from emissions.core.pollutants import POLLUTANTS, Pollutant
from facilities.access import SignedInRequest
from forms_reports.core.comparison import (
    Alternative,
    alternatives,
    comparison_table,
    has_own_controls,
)
from forms_reports.core.layout import Form
from forms_reports.core.statement import Statement
from forms_reports.core.summary import (
    YearFigures,
    origin_kind,
    origin_table,
    pollutant_table,
    pollutants_in,
    pounds_by_origin,
    year_table,
)
from forms_reports.core.wording import cited, joined, missing_rates_note
from forms_reports.earlier_years import earlier_years
from forms_reports.views.downloads import spreadsheet_asked_for
from forms_reports.views.opening import open_forms

MOST_BARS = 6


@require_safe
def summary(request: SignedInRequest, pk: int) -> HttpResponseBase:
    opened = open_forms(request, pk)
    statement = opened.printout.statement
    earlier = earlier_years(opened.workspace)
    years = [YearFigures.of(statement, bool(opened.printout.signature)), *earlier]
    sections = [
        (pollutant_table(statement), _pollutant_chart(statement)),
        (origin_table(statement), _origin_chart(statement)),
        *([(year_table(years), _year_chart(years))] if earlier else []),
    ]
    tables = Form("Summary", Message("Summaries"), [table for table, _ in sections])
    if spreadsheet := spreadsheet_asked_for(request, opened.printout, tables):
        return spreadsheet
    context = opened.context(
        Message("Summaries"),
        "summary",
        sections=sections if statement.pounds or earlier else [],
        has_earlier_years=bool(earlier),
        illustrative_years=joined(year.label for year in earlier if year.is_illustrative),
        missing_rates=missing_rates_note(statement),
        download=opened.links.to("summary", export=""),
    )
    return render(request, "forms_reports/summary.html", context)


@require_safe
def compare(request: SignedInRequest, pk: int) -> HttpResponseBase:
    opened = open_forms(request, pk)
    statement, title = opened.printout.statement, Message("Compare manure practices")
    others = alternatives(statement)
    table = comparison_table(statement, others)
    if sheet := spreadsheet_asked_for(request, opened.printout, Form("Practices", title, [table])):
        return sheet
    edition = statement.edition
    context = opened.context(
        title,
        "summary",
        table=table if others else None,
        charts=_practice_charts(others),
        bmp=edition.bmp,
        sources=dict.fromkeys(cited(one.citation) for one in (*edition.practices, edition.bmp)),
        has_own_controls=has_own_controls(statement),
        all_are_priced=all(other.outcome.is_priced for other in others),
        download=opened.links.to("compare", export=""),
    )
    return render(request, "forms_reports/compare.html", context)


def _charted(reports: Sequence[Statement | YearFigures]) -> list[Pollutant]:
    """Toxics other than ammonia come in traces, too small to draw beside the rest."""
    return [p for p in pollutants_in(reports) if not p.is_toxic or p.key == "NH3"]


def _pollutant_chart(statement: Statement) -> BarChart:
    groups = {p.name: {"": statement.pounds[p.key]} for p in _charted([statement])}
    return bar_chart(Message("Pounds of each pollutant"), groups)


def _origin_chart(statement: Statement) -> BarChart | None:
    origins = pounds_by_origin(statement)
    if len(origins) < 2:
        return None
    groups = {}
    for pollutant in _charted([statement]):
        pounds = {name: lb[pollutant.key] for name, lb in origins.items() if pollutant.key in lb}
        largest = sorted(pounds, key=pounds.__getitem__, reverse=True)[:MOST_BARS]
        groups[pollutant.name] = {name: pounds[name] for name in largest}
    by_process = origin_kind(statement) == "process"
    title = (
        Message("Pounds from each process") if by_process else Message("Pounds from each source")
    )
    if len(origins) > MOST_BARS:
        title = Message("{title}, for the {count} largest", title=title, count=MOST_BARS)
    return bar_chart(title, groups)


def _year_chart(years: Sequence[YearFigures]) -> BarChart:
    pounds = {year.label: year.pounds for year in years}
    groups = {
        pollutant.name: {
            year: lb[pollutant.key] for year, lb in pounds.items() if pollutant.key in lb
        }
        for pollutant in _charted(years)
    }
    return bar_chart(Message("Pounds in each year"), groups)


def _practice_charts(others: Sequence[Alternative]) -> list[BarChart]:
    fees: dict[str, dict[str, Decimal | None]] = {}
    pounds: dict[str, dict[str, Decimal]] = {}
    particulates: dict[str, dict[str, Decimal]] = {}
    for other in others:
        name, bmp = (
            Message(other.practice.name),
            Message("With BMP") if other.bmp else Message("Without BMP"),
        )
        outcome = other.outcome
        fees.setdefault(name, {})[bmp] = outcome.fee if outcome.is_priced else None
        pounds[name] = {POLLUTANTS[key].name: outcome.pounds[key] for key in ("VOC", "NH3")}
        particulates[bmp] = {"": outcome.pounds["PM"]}
    charts = [
        bar_chart(Message("Pounds of organic gases and ammonia under each practice"), pounds),
        bar_chart(Message("Pounds of particulate matter, under any practice"), particulates),
    ]
    if any(fee for pair in fees.values() for fee in pair.values()):
        charts.insert(0, bar_chart(Message("Fee under each practice"), fees, prefix="$"))
    return charts
