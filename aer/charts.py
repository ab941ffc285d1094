"""Horizontal bar charts, drawn by `kit/bar_chart.html` on a page or in a PDF."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from aer.core.decimals import HUNDRED, NOT_SET, ZERO, figure

# Dark enough against white, and told apart with any common color blindness.
COLORS = ("#1f5c4a", "#b36b00", "#3b6fb6", "#8a4f9e", "#5b6770", "#b0413e")


@dataclass(frozen=True)
class Bar:
    series: str
    color: str
    text: str
    percent_of_longest: str


@dataclass(frozen=True)
class BarChart:
    title: str
    groups: Mapping[str, Sequence[Bar]]


def bar_chart(
    title: str,
    groups: Mapping[str, Mapping[str, Decimal | None]],
    places: int = 2,
    prefix: str = "",
) -> BarChart:
    """`groups` maps each label to its values by series name ("" where there is only one series).

    None is a figure that is not set.
    """
    names = list(dict.fromkeys(name for values in groups.values() for name in values))
    longest = max((v or ZERO for values in groups.values() for v in values.values()), default=ZERO)

    def bar(name: str, value: Decimal | None) -> Bar:
        return Bar(
            series=name,
            color=COLORS[names.index(name) % len(COLORS)],
            text=NOT_SET if value is None else prefix + figure(value, places),
            percent_of_longest=figure(value / longest * HUNDRED, 1) if value and value > 0 else "0",
        )

    return BarChart(
        title, {label: [bar(*item) for item in values.items()] for label, values in groups.items()}
    )
