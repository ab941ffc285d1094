"""A season's tons and fees, by pollutant and by county, as tables and charts."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import django_tables2 as tables

from aer.charts import BarChart, bar_chart
from aer.tables import BaseTable, NumberColumn
from district.review.columns import FeeColumn, RatesColumn
from district.review.season import Season
from emissions.core.pollutants import POLLUTANTS
from forms_reports.core.wording import joined
from forms_reports.models import FEE_FIELDS, TONS_FIELDS, Tally

NO_COUNTY = "No county given"
CHARTED_POLLUTANTS = ("VOC", "PM", "NH3")
CHARTED_COUNTIES = 8


@dataclass(frozen=True)
class PollutantLine:
    """Methane has no fee, and the other toxics share one line with no tons."""

    name: str
    tons: Decimal | None
    fee: Decimal | None
    incomplete: int
    illustrative: int


def pollutant_lines(tally: Tally) -> list[PollutantLine]:
    figures = [
        (
            str(POLLUTANTS[key]),
            getattr(tally, column),
            getattr(tally, FEE_FIELDS[key]) if key in FEE_FIELDS else None,
        )
        for key, column in TONS_FIELDS.items()
    ]
    figures.append(("Other toxics", None, tally.other_toxics_fee))
    return [
        PollutantLine(name, tons, fee, tally.incomplete, tally.illustrative)
        for name, tons, fee in figures
        if tons or fee
    ]


class PollutantTable(BaseTable):
    name = tables.Column("Pollutant")
    tons = NumberColumn("Tons", places=2)
    fee = FeeColumn("Fees")
    rates = RatesColumn()

    def __init__(self, season: Season) -> None:
        self.title = f"{season.year} by pollutant"
        super().__init__(pollutant_lines(season.whole), prefix="pollutant-", orderable=False)


class CountyTable(BaseTable):
    county = tables.Column("County", empty_values=())
    filed = NumberColumn("Reports")
    voc_tons = NumberColumn("VOC, tons", places=2)
    pm_tons = NumberColumn("PM, tons", places=2)
    nh3_tons = NumberColumn("NH3, tons", places=2)
    nox_tons = NumberColumn("NOx, tons", places=2)
    sox_tons = NumberColumn("SOx, tons", places=2, visible=False)
    co_tons = NumberColumn("CO, tons", places=2, visible=False)
    spog_tons = NumberColumn("SPOG, tons", places=2, visible=False)
    ch4_tons = NumberColumn("CH4, tons", places=2, visible=False)
    fee = FeeColumn("Fees")
    surcharge = FeeColumn("Surcharges", visible=False)
    paid = NumberColumn("Paid", places=2, prefix="$")
    balance = FeeColumn("Balance", visible=False)
    rates = RatesColumn()
    written_off = NumberColumn("Written off", places=2, visible=False)

    def __init__(self, season: Season) -> None:
        self.title = f"{season.year} by county"
        super().__init__(season.counties, prefix="county-")

    def render_county(self, value: str) -> str:
        return value or NO_COUNTY


def totals_context(season: Season) -> dict[str, Any]:
    return {
        "by_pollutant": PollutantTable(season),
        "by_county": CountyTable(season),
        "pollutant_charts": _pollutant_charts(season.whole),
        "county_charts": _county_charts(season),
    }


def _pollutant_charts(whole: Tally) -> list[BarChart]:
    lines = pollutant_lines(whole)
    tons = {line.name: line.tons for line in lines if line.tons}
    fees = {line.name: line.fee for line in lines if line.fee}
    charts = [
        bar_chart("Tons", {name: {"": amount} for name, amount in tons.items()}),
        _fee_chart(fees, whole),
    ]
    return [chart for chart in charts if chart.groups]


def _county_charts(season: Season) -> list[BarChart]:
    largest = sorted(season.counties, key=lambda row: -row.filed)[:CHARTED_COUNTIES]
    rows = {row.county or NO_COUNTY: row for row in largest}
    scope = f" in the {len(rows)} counties with most reports" * (len(rows) < len(season.counties))
    tons = {
        county: {key: getattr(row, TONS_FIELDS[key]) for key in CHARTED_POLLUTANTS}
        for county, row in rows.items()
    }
    fees = {county: row.fee for county, row in rows.items() if row.fee}
    charts = [bar_chart(f"Tons{scope}", tons), _fee_chart(fees, season.whole, scope)]
    return [chart for chart in charts if chart.groups]


def _fee_chart(fees: dict[str, Decimal], whole: Tally, scope: str = "") -> BarChart:
    title = joined(
        [
            f"Fees{scope}",
            "at least" if whole.incomplete else "",
            "at illustrative rates" if whole.illustrative else "",
        ]
    )
    return bar_chart(title, {name: {"": fee} for name, fee in fees.items()}, prefix="$")
