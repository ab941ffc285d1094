"""A study as the JSON that scripts read."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from aer.core.decimals import round_to, trimmed
from inventory.core.estimate import Estimate
from inventory.core.ff10 import ff10_obstacles
from inventory.core.method import Livestock
from inventory.core.study import Study

PLACES = 12


def inventory_result(study: Study) -> dict[str, Any]:
    return {
        "year": str(study.data.year),
        **{livestock.value: _category(study, livestock) for livestock in study.categories},
        "total": _estimate(study.total),
        "ff10_obstacles": ff10_obstacles(study),
    }


def _category(study: Study, livestock: Livestock) -> dict[str, Any]:
    category, method = study.categories[livestock], study.method.categories[livestock]
    data = study.data.counted[livestock]
    result = {
        "ces": method.ces,
        "eic": method.eic,
        "scc": method.scc,
        **_estimate(category.region),
        "back_solved": study.is_back_solved(livestock),
        "weighted_factors": _figures(category.weighted_factors),
        "computed_factors": _figures(category.computed_factors),
        "control_factors": _figures(category.control_factors),
        "counties": {name: _estimate(part) for name, part in category.counties.items() if name},
        "left_out": [
            {"id": farm.id, "name": farm.name, "reason": farm.left_out}
            for farm in data.farms or ()
            if farm.left_out
        ],
        "notes": list(data.notes),
    }
    for key, other in (("published", study.published), ("earlier", study.earlier)):
        if other and livestock in other.tons_per_day:
            tons = other.tons_per_day[livestock]
            result[key] = {"name": other.name, "tons_per_day": {p: f"{tons[p]:f}" for p in tons}}
    return result


def _estimate(estimate: Estimate) -> dict[str, Any]:
    return {
        "head": f"{trimmed(estimate.head):f}",
        "head_by_class": {str(k): f"{trimmed(n):f}" for k, n in estimate.head_by_class.items()},
        "tons_per_day": _figures(estimate.tons_per_day),
        "tons_per_year": _figures(estimate.tons_per_year),
    }


def _figures(amounts: Mapping[Any, Decimal]) -> dict[str, str]:
    return {key: f"{round_to(amount, PLACES):f}" for key, amount in amounts.items()}
