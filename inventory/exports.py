"""A study as a methodology document and as a workbook."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from typing import Any

from aer.charts import Bar, BarChart, bar_chart
from aer.pdf import render_pdf
from aer.sheets import Sheet, workbook_bytes
from inventory.core import comparisons, grids
from inventory.core.grids import StudyTable
from inventory.core.method import POLLUTANTS
from inventory.core.study import Study

MOST_NOTES_PRINTED = 100


def earlier_charts(study: Study) -> list[BarChart]:
    """One for each pollutant, since ammonia would dwarf the others on a shared scale."""
    if not study.earlier:
        return []
    groups: dict[str, dict[str, dict[str, Decimal | None]]] = {key: {} for key in POLLUTANTS}
    for livestock, key, then, now in comparisons.earlier_pairs(study):
        groups[key][livestock.label] = {study.earlier.name: then, "This inventory": now}
    return [_chart(f"{key}, tons a day", values) for key, values in groups.items() if values]


def _chart(title: str, groups: dict[str, dict[str, Decimal | None]]) -> BarChart:
    """Each bar carries the figure that the table prints, whose places vary with its size."""

    def labeled(bar: Bar, tons: Decimal | None) -> Bar:
        return replace(bar, text="not counted" if tons is None else f"{grids.as_printed(tons):,f}")

    drawn = bar_chart(title, groups).groups
    return BarChart(
        title, {name: list(map(labeled, drawn[name], groups[name].values())) for name in groups}
    )


def shown(study: Study) -> dict[str, Any]:
    """The tables by name, for a page or the PDF."""
    return {
        "study": study,
        "daily": grids.daily_grid(study),
        "yearly": grids.yearly_grid(study),
        "by_county": grids.county_grid(study),
        "workings": {key: grids.working_grid(study, key) for key in study.categories},
        "codes": grids.codes_grid(study),
        "left_out": grids.left_out_grid(study),
        "count_notes": grids.notes_grid(study),
        "published": comparisons.published_grid(study),
        "differences": comparisons.published_differences(study),
        "earlier": comparisons.earlier_grid(study),
        "charts": earlier_charts(study),
        "gap": comparisons.gap_grid(study),
        "sources": grids.sources_grid(study),
        "most_notes": MOST_NOTES_PRINTED,
    }


def main_grids(study: Study) -> list[StudyTable]:
    return _with_rows(
        [
            grids.daily_grid(study),
            grids.yearly_grid(study),
            *(grids.working_grid(study, livestock) for livestock in study.categories),
            grids.county_grid(study),
            grids.left_out_grid(study),
            comparisons.published_grid(study),
            comparisons.earlier_grid(study),
            comparisons.gap_grid(study),
        ]
    )


def methodology_pdf(study: Study, agency: str = "") -> bytes:
    context = shown(study) | {"agency": agency}
    return render_pdf("inventory/paper.html", context, "css/inventory-paper.css")


def inventory_workbook(study: Study) -> bytes:
    state = f"finalized on {study.finalized_on}" if study.finalized_on else "not finalized"
    reference = (grids.farms_grid, grids.notes_grid, grids.codes_grid, grids.sources_grid)
    return workbook_bytes(
        Sheet(grid.title, grid.header, grid.rows, [f"{study.data.title}, {state}", *grid.notes])
        for grid in main_grids(study) + _with_rows(make(study) for make in reference)
    )


def _with_rows(candidates: Iterable[StudyTable | None]) -> list[StudyTable]:
    return [grid for grid in candidates if grid and grid.rows]
