"""The ages in a heading. Age decides the class of young cattle, whatever the heading calls them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

CALF_MONTHS = 3
HEIFER_MONTHS = (4, 24)

_MONTHS_IN = {
    **dict.fromkeys(("yr", "yrs", "year", "years", "ano", "anos"), 12.0),
    **dict.fromkeys(("wk", "wks", "week", "weeks", "semanas"), 12 / 52),
    **dict.fromkeys(("days", "dias"), 12 / 365),
    **dict.fromkeys(("mo", "mos", "m", "month", "months", "mth", "mths", "mes", "meses"), 1.0),
}
AGE_UNITS = frozenset(_MONTHS_IN)
_WEIGHTS = {"lb", "lbs", "pounds", "kg"}
_UP_TO = {"under", "less", "younger", "to", "through", "birth", "hasta", "menos", "menores"}
_FROM = {"over", "more", "older", "plus", "up", "mas", "mayores"}


class Ages(NamedTuple):
    """In months. None is an end that the heading leaves open."""

    youngest: float | None
    oldest: float | None

    @property
    def are_calves(self) -> bool:
        """Calves are under 3 months and heifers from 4, so a band may meet either limit."""
        return (self.oldest or math.inf) <= HEIFER_MONTHS[0]

    @property
    def are_past_calfhood(self) -> bool:
        return (self.youngest or 0) >= CALF_MONTHS and not self.are_calves

    def hold(self, other: "Ages") -> bool:
        from_earlier = (self.youngest or 0) <= (other.youngest or 0)
        return from_earlier and (self.oldest or math.inf) >= (other.oldest or math.inf)


def read_ages(words: Sequence[str]) -> Ages | None:
    """From words such as `4 6 mo`, `under 1 year` or `6 months to 2 years`."""
    if _WEIGHTS & set(words):
        return None
    months, unit = [], 1.0
    for word in reversed(words):
        unit = _MONTHS_IN.get(word, unit)
        if word.isdecimal():
            months.append(int(word[:9]) * unit)
    if len(months) == 2:
        return Ages(min(months), max(months))
    if len(months) != 1:
        return None
    if _UP_TO & set(words):
        return Ages(0 if "birth" in words else None, months[0])
    if _FROM & set(words) or _MONTHS_IN.keys() & set(words):  # "12+ months" loses its sign.
        return Ages(months[0], None)
    return None
