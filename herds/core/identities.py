"""Which entries are one farm's."""

import re
from collections import defaultdict
from collections.abc import Sequence

from aer.core.messages import Message
from herds.core.entries import Entry
from herds.core.facets import NO_FACETS, Facets, read_facets
from herds.core.headings import Meaning
from herds.core.remarks import Remarks, quoted
from herds.core.words import FARM_WORDS, FILLER, spaced, squeezed

MOST_COMPARED = 50

Key = tuple[str, ...]
NAMELESS: Key = ("", "", "")


def by_farm(entries: Sequence[Entry], remarks: Remarks) -> list[list[Entry]]:
    groups: dict[Key, list[Entry]] = defaultdict(list)
    for entry in entries:
        key = entry.farm_key
        if key == NAMELESS and entry.table.caption.unknown and entry.table.sheet:
            is_settled = remarks.has_answer(entry.table.sheet)
            key = key if is_settled else (*key, entry.table.sheet)
        groups[key].append(entry)
    _join_those_with_less_said(groups)
    _ask_about_namesakes([group for key, group in groups.items() if len(key) == 3], remarks)
    return [
        farm
        for key, group in groups.items()
        if group
        for farm in (_sharing_an_id(key, group) if len(key) == 2 else _sharing_a_name(group))
    ]


def _join_those_with_less_said(groups: dict[Key, list[Entry]]) -> None:
    """A farm's later rows and sheets may leave out its ID or address, or even its name."""
    if len(groups) == 2 and NAMELESS in groups and all(len(key) < 4 for key in groups):
        nameless = groups.pop(NAMELESS)
        next(iter(groups.values())).extend(nameless)
    bare = [key for key in groups if len(key) == 3 and key[0] and not key[1]]
    fuller = defaultdict(list)
    for key, group in groups.items() if bare else ():
        if len(key) == 2 or key[1]:
            fuller[squeezed(group[0].details.get("name", ""))].append(key)
    for key in bare:
        if len(found := fuller[key[0]]) == 1:
            entry, first = groups[key][0], groups[found[0]][0]
            if entry.table is not first.table or entry.table.has_dimensions:
                groups[found[0]] += groups.pop(key)


def _sharing_an_id(key: Key, entries: list[Entry]) -> list[list[Entry]]:
    """One permit's number may cover several sites, each with its own name and address."""
    if key[0] != Meaning.OTHER_ID or len(entries) == 1:
        return [entries]
    sites: list[tuple[str, str, list[Entry]]] = []
    for entry in entries:
        name, address = (squeezed(entry.details.get(part, "")) for part in ("name", "address"))
        site = next(
            (s for s in sites[-50:] if not name or name == s[0] or (address and address == s[1])),
            None,
        )
        if site:
            site[2].append(entry)
        else:
            sites.append((name, address, [entry]))
    has_addresses = all(address for _, address, _ in sites)
    return [group for *_, group in sites] if has_addresses else [entries]


def _sharing_a_name(entries: list[Entry]) -> list[list[Entry]]:
    """Another city is another farm, unless it only has the months that the first lacks."""
    if len(entries) == 1 or entries[0].farm_key[0] == "":
        return [entries]
    cities: dict[str, list[Entry]] = defaultdict(list)
    city, table = "", None
    for entry in entries:
        carries_on = entry.table is table and entry.table.has_dimensions
        city, table = squeezed(entry.details.get("city", "")) or city * carries_on, entry.table
        cities[city].append(entry)
    months = [_months(group) for group in cities.values()]
    is_one_series = all(months) and sum(map(len, months)) == len(_months(entries))
    return [entries] if "" in cities or is_one_series else list(cities.values())


def _months(group: list[Entry]) -> set[int]:
    return {entry.facets.month for entry in group if entry.facets.month}


def _with_the_other_months(group: list[Entry], part_years: list[list[Entry]]) -> list[Entry] | None:
    """An earlier farm that lacks just the months that this one has, as after a change of name."""
    months = _months(group)
    for other in part_years if 0 < len(months) < 12 else ():
        if other is group:
            break
        if months.isdisjoint(_months(other)) and len(months | _months(other)) > 2:
            return other
    return None


def _own_words(name: str, *, has_numbers: bool) -> tuple[list[str], Facets]:
    """A name less any time or statistic in it. Among numbered farms, 2022 is only a number."""
    facets, rest = read_facets(name)
    if not (facets.is_timed or facets.statistic or (facets.year and not has_numbers)):
        facets, rest = NO_FACETS, spaced(name)
    return [word for word in rest.split() if word not in FARM_WORDS and word not in FILLER], facets


def _ask_about_namesakes(groups: list[list[Entry]], remarks: Remarks) -> None:
    """One farm would count twice as "Alder Dairy" in spring and "Alder Dairy LLC" in fall."""
    unwanted = []
    names = (group[0].details.get("name", "") for group in groups)
    has_numbers = any(re.search(r"\b[0-9]{1,3}\b", name) for name in names)
    part_years = [group for group in groups if 0 < len(_months(group)) < 12][:MOST_COMPARED]
    seen: dict[tuple[str, ...], list[Entry]] = {}
    for group in groups:
        name = group[0].details.get("name", "")
        own, facets = _own_words(name, has_numbers=has_numbers)
        # A heading or a title may run a farm's name together with words that are not known.
        is_listed = group[0].table.names_farms
        keys = [(*own, facets.pen, group[0].farm_key[1])] if is_listed else [(w,) for w in own]
        others = [seen.setdefault(key, group) for key in keys if own]
        other = next((each for each in others if each is not group), None)
        if not (other := other or _with_the_other_months(group, part_years)):
            continue
        other_name = other[0].details.get("name", "")
        is_at_other_times = _months(group) and _months(group).isdisjoint(_months(other))
        if (
            not is_listed
            or facets != _own_words(other_name, has_numbers=has_numbers)[1]
            or is_at_other_times
        ):
            answer = remarks.ask(
                name,
                Message(
                    "{place}: {name} may be the same farm as {other_name}. Give one farm the "
                    "same name everywhere, or say what this is.",
                    place=group[0].place,
                    name=quoted(name),
                    other_name=quoted(other_name),
                ),
                Meaning.NAME,
                Meaning.IGNORE,
            )
            if answer is Meaning.IGNORE:
                for entry in group:
                    entry.left_out = dict.fromkeys(entry.counts, Message("Left out, as answered"))
                unwanted.append(group)
    for group in unwanted:
        group.clear()
