"""SMOKE's FF10 nonpoint format: one line for each county, category and pollutant."""

from aer.core.decimals import figure, round_to
from aer.core.errors import BadInput
from inventory.core.inputs import NO_COUNTY
from inventory.core.study import Study

COLUMNS = 45
PLACES = 6
_POLLUTANT_CODES = {"PM": "PM-PRI", "NH3": "NH3", "VOC": "VOC"}


def ff10_obstacles(study: Study) -> list[str]:
    """A file that dropped these animals would understate the region, so none is written."""
    obstacles = []
    for livestock, category in study.categories.items():
        for county, estimate in category.counties.items():
            if estimate.head and county not in study.county_fips:
                cause = f"are in {county}, whose FIPS code is not set"
                obstacles.append(
                    f"{livestock.label}: {figure(estimate.head)} head "
                    f"{'have no county' if county == NO_COUNTY else cause}."
                )
    return obstacles


def ff10_nonpoint(study: Study) -> bytes:
    if obstacles := ff10_obstacles(study):
        raise BadInput("FF10 needs a county, with its FIPS code, for every count.", *obstacles)
    lines = ["#FORMAT=FF10_NONPOINT", "#COUNTRY=US", f"#YEAR={study.data.year}"]
    for livestock, category in study.categories.items():
        for county, estimate in category.counties.items():
            if not estimate.head:
                continue
            for pollutant, tons in estimate.tons_per_year.items():
                cells = {
                    1: "US",
                    2: study.county_fips[county],
                    6: study.method.categories[livestock].scc,
                    8: _POLLUTANT_CODES[pollutant],
                    9: f"{round_to(tons, PLACES):f}",
                }
                lines.append(",".join(cells.get(number, "") for number in range(1, COLUMNS + 1)))
    return "".join(f"{line}\n" for line in lines).encode("ascii")
