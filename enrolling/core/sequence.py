"""Facility IDs that count on from a first one, and keep its prefix and its leading zeros."""

import re
from collections.abc import Iterable, Iterator
from itertools import count

from herds.core.cells import id_key

NUMBERED = re.compile(r"([A-Za-z0-9-]*?)([0-9]+)\Z")


def free_ids(first: str, taken: Iterable[str]) -> Iterator[str]:
    """Two IDs that a spreadsheet would make one, such as 007 and 7, count as the same."""
    if not (parts := NUMBERED.match(first)):
        raise ValueError(f"{first} does not end in a number")
    prefix, digits = parts.groups()
    keys = set(map(id_key, taken))
    candidates = (f"{prefix}{number:0{len(digits)}}" for number in count(int(digits)))
    return (candidate for candidate in candidates if id_key(candidate) not in keys)


def next_id(taken: Iterable[str]) -> str:
    """The one after the highest of those with the commonest prefix. Blank if none is numbered."""
    series: dict[str, list[re.Match[str]]] = {}
    for parts in filter(None, map(NUMBERED.match, taken := list(taken))):
        series.setdefault(parts[1], []).append(parts)
    if not series:
        return ""
    commonest = max(series.values(), key=len)
    highest = max(commonest, key=lambda parts: int(parts[2]))
    return next(free_ids(highest[0], taken))
