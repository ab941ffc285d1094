"""SMOKE's FF10 nonpoint format: one line for each county, category and pollutant."""

from decimal import Decimal

from aer.core.decimals import ZERO, figure, round_to, total
from aer.core.errors import BadInput
from emissions.core.editions import Edition
from emissions.core.particle_sizes import particle_sizes
from inventory.core.estimate import Estimate
from inventory.core.inputs import NO_COUNTY
from inventory.core.method import CategoryMethod, activity_of
from inventory.core.study import Study

COLUMNS = 45
PLACES = 6
_POLLUTANT_CODES = {"PM": "PM-PRI", "NH3": "NH3", "VOC": "VOC"}


def ff10_obstacles(study: Study) -> list[str]:
    """A file that dropped these animals would understate the region, so none is written."""
    obstacles = []
    for livestock, category in study.categories.items():
        if category.region.head and not study.method.categories[livestock].scc:
            obstacles.append(f"{livestock.label}: the factor edition gives them no nonpoint SCC.")
        for county, estimate in category.counties.items():
            if estimate.head and county not in study.county_fips:
                cause = f"are in {county}, whose FIPS code is not set"
                obstacles.append(
                    f"{livestock.label}: {figure(estimate.head)} head "
                    f"{'have no county' if county == NO_COUNTY else cause}."
                )
    return obstacles


def ff10_nonpoint(study: Study, edition: Edition | None = None) -> bytes:
    """`edition` has any PM10 and PM2.5 shares that staff have entered."""
    if obstacles := ff10_obstacles(study):
        has_codes = all(study.method.categories[key].scc for key in study.categories)
        needs = "a county, with its FIPS code," + ("" if has_codes else " and an SCC")
        raise BadInput(f"FF10 needs {needs} for every count.", *obstacles)
    lines = ["#FORMAT=FF10_NONPOINT", "#COUNTRY=US", f"#YEAR={study.data.year}"]
    for livestock, category in study.categories.items():
        for county, estimate in category.counties.items():
            if not estimate.head:
                continue
            coded = {_POLLUTANT_CODES[key]: tons for key, tons in estimate.tons_per_year.items()}
            coded |= _sized_tons(estimate, study.method.categories[livestock], edition)
            for code, tons in coded.items():
                cells = {
                    1: "US",
                    2: study.county_fips[county],
                    6: study.method.categories[livestock].scc,
                    8: code,
                    9: f"{round_to(tons, PLACES):f}",
                }
                lines.append(",".join(cells.get(number, "") for number in range(1, COLUMNS + 1)))
    return "".join(f"{line}\n" for line in lines).encode("ascii")


def _sized_tons(
    estimate: Estimate, method: CategoryMethod, edition: Edition | None
) -> dict[str, Decimal]:
    """A size is given only if its share is known for every class that has PM."""
    dust = {
        animals: head * (method.factor(animals, "PM") or ZERO)
        for animals, head in estimate.head_by_class.items()
    }
    if not (whole := total(dust.values())):
        return {}
    sizes = [(lb, particle_sizes(activity_of(each, edition))) for each, lb in dust.items() if lb]
    shares = {
        "PM10-PRI": [lb * of.pm10 for lb, of in sizes if of.pm10 is not None],
        "PM25-PRI": [lb * of.pm25 for lb, of in sizes if of.pm25 is not None],
    }
    return {
        code: estimate.tons_per_year["PM"] * total(parts) / whole
        for code, parts in shares.items()
        if len(parts) == len(sizes)
    }
