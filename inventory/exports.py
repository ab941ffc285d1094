"""A study as a methodology document and as a workbook."""

from collections.abc import Iterable
from typing import Any

from aer.charts import BarChart, bar_chart
from aer.pdf import render_pdf
from aer.sheets import Sheet, workbook_bytes
from inventory.core import comparisons, grids
from inventory.core.grids import Grid
from inventory.core.method import POLLUTANTS
from inventory.core.study import Study

MOST_NOTES_PRINTED = 100


def earlier_charts(study: Study) -> list[BarChart]:
    """One for each pollutant, since ammonia would dwarf the others on a shared scale."""
    if not study.earlier:
        return []
    name, pairs = study.earlier.name, list(comparisons.earlier_pairs(study))
    groups = {
        pollutant: {
            livestock.label: {name: then, "This inventory": now}
            for livestock, key, then, now in pairs
            if key == pollutant
        }
        for pollutant in POLLUTANTS
    }
    return [bar_chart(f"{key}, tons a day", bars, places=3) for key, bars in groups.items() if bars]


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


def main_grids(study: Study) -> list[Grid]:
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


def _with_rows(candidates: Iterable[Grid | None]) -> list[Grid]:
    return [grid for grid in candidates if grid and grid.rows]
