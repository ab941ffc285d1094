"""A screening as the JSON that scripts read."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from aer.core.decimals import places_in, round_to
from screening.core.totals import Screening

LEAST_PLACES = 6


def screening_result(screening: Screening) -> dict[str, Any]:
    return {
        "pounds": {part.value: _unrounded(pounds) for part, pounds in screening.pounds.items()},
        "total_pounds": _unrounded(screening.total_pounds),
        "tons": _unrounded(screening.tons),
        "threshold_tons": f"{screening.threshold_tons:f}",
        "over_threshold": bool(screening.over),
        "pollutants_over": screening.over,
        "calls_for_permit": screening.calls_for_permit,
        "head_counts": {
            count.livestock.value: {
                "head": f"{count.head:f}",
                "limit": f"{count.limit:f}",
                "calls_for_permit": count.calls_for_permit,
            }
            for count in screening.head_counts
        },
        "source_of_limits": screening.source_of_limits,
        "animals_to_cross": {kind: str(more) for kind, more in screening.animals_to_cross.items()},
        "lines": {
            part.value: [
                {
                    "name": line.name,
                    "description": line.description,
                    "pounds": _unrounded(line.pounds),
                    "not_counted": line.not_counted or None,
                    "assumed": list(line.assumed),
                }
                for line in lines
            ]
            for part, lines in screening.lines.items()
        },
    }


def _unrounded(amounts: Mapping[str, Decimal]) -> dict[str, str]:
    return {
        key: f"{round_to(amount, max(LEAST_PLACES, places_in(amount))):f}"
        for key, amount in amounts.items()
    }
