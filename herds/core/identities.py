"""Which entries are one farm's."""

from collections import defaultdict
from collections.abc import Sequence

from herds.core.entries import Entry
from herds.core.facets import read_facets
from herds.core.headings import Meaning
from herds.core.remarks import Remarks, quoted
from herds.core.words import FARM_WORDS, FILLER, squeezed

Key = tuple[str, ...]
_NAMELESS: Key = ("", "", "")


def by_farm(entries: Sequence[Entry], remarks: Remarks) -> list[list[Entry]]:
    groups: dict[Key, list[Entry]] = defaultdict(list)
    for entry in entries:
        key = entry.farm_key
        if key == _NAMELESS and entry.table.caption.unknown and entry.table.sheet:
            is_settled = remarks.has_answer(entry.table.sheet)
            key = key if is_settled else (*key, entry.table.sheet)
        groups[key].append(entry)
    _join_those_with_less_said(groups)
    farms = [farm for key, group in groups.items() for farm in _sharing_an_id(key, group)]
    _ask_about_namesakes([group for key, group in groups.items() if len(key) == 3], remarks)
    return farms


def _join_those_with_less_said(groups: dict[Key, list[Entry]]) -> None:
    """A farm's later rows and sheets may leave out its ID or address, or even its name."""
    if len(groups) == 2 and _NAMELESS in groups and all(len(key) < 4 for key in groups):
        nameless = groups.pop(_NAMELESS)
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


def _ask_about_namesakes(groups: list[list[Entry]], remarks: Remarks) -> None:
    """One farm would count twice as "Alder Dairy" in spring and "Alder Dairy LLC" in fall."""
    seen: dict[tuple[str, ...], list[Entry]] = {}
    for group in groups:
        name = group[0].details.get("name", "")
        facets, rest = read_facets(name)
        own = [word for word in rest.split() if word not in FARM_WORDS and word not in FILLER]
        key = (*own, facets.pen, facets.flock, group[0].farm_key[1])
        if not own or (other := seen.setdefault(key, group)) is group:
            continue
        other_name = other[0].details.get("name", "")
        times = [{entry.facets.month for entry in each} for each in (group, other)]
        if facets != read_facets(other_name)[0] or times[0].isdisjoint(times[1]):
            answer = remarks.ask(
                name,
                f"{group[0].place}: {quoted(name)} may be the same farm as {quoted(other_name)}. "
                "Give one farm the same name in every row, or say what this row is.",
                Meaning.NAME,
                Meaning.IGNORE,
            )
            if answer is Meaning.IGNORE:
                for entry in group:
                    entry.counts, entry.columns = {}, ()
