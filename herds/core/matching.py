"""Finding the facility that a file's farm is, or might be."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from rapidfuzz import fuzz

from herds.core.cells import id_key
from herds.core.records import Farm

WORTH_SUGGESTING = 70
CLOSE = 85
CLEAR_LEAD = 8
MOST_SUGGESTIONS = 3
# Only facilities that share an uncommon word are compared, so time grows with the rows alone.
COMMON_WORD = 40
MOST_COMPARED = 12

_LEGAL_WORDS = frozenset({"inc", "llc", "lp", "ltd", "co", "corp", "company", "the", "and", "no"})
_TRADE_WORDS = frozenset({"dairy", "dairies", "farm", "farms", "ranch", "sons", "son"})
_SHORT_FORMS = {
    "road": "rd", "avenue": "ave", "street": "st", "drive": "dr", "boulevard": "blvd",
    "lane": "ln", "highway": "hwy", "north": "n", "south": "s", "east": "e", "west": "w",
    "brothers": "bros",
}  # fmt: skip


@dataclass(frozen=True, slots=True)
class KnownFacility:
    """As much of a facility as matching needs."""

    pk: int
    name: str
    address: str
    place_id: str
    district_id: str
    # The kind and `id_key` of each ID that it has as a merged duplicate, or under its next owner.
    other_ids: frozenset[tuple[str, str]] = frozenset()
    city: str = ""

    def is_in_city_of(self, farm: Farm) -> bool:
        return bool(farm.city) and reads_the_same(farm.city, self.city)

    def has_other_id_than(self, farm: Farm) -> bool:
        ids = ((k, getattr(self, k), getattr(farm, k)) for k in ("place_id", "district_id"))
        return any(
            id_key(own) != id_key(given) and (kind, id_key(given)) not in self.other_ids
            for kind, own, given in ids
            if own and given
        )


@dataclass(frozen=True, slots=True)
class Suggestion:
    facility: int
    score: float


class Directory:
    """The facilities that a user's file may be matched to."""

    def __init__(self, facilities: Iterable[KnownFacility]) -> None:
        self.facilities = {known.pk: known for known in facilities}
        self._by_id = defaultdict(list)
        for known in self.facilities.values():
            self._by_id["place_id", id_key(known.place_id)].append(known)
            self._by_id["district_id", id_key(known.district_id)].append(known)
        for known in self.facilities.values():
            for other in known.other_ids:
                self._by_id.setdefault(other, [known])

    def holder(self, kind: str, identifier: str) -> KnownFacility | None:
        """The one with exactly this ID, or else the only one that differs by leading zeros."""
        holders = self._by_id.get((kind, id_key(identifier)), []) if identifier else []
        exact = [known for known in holders if getattr(known, kind) == identifier]
        return _only(exact or holders)

    def match(self, farm: Farm) -> KnownFacility | None:
        """By Place ID, then facility ID. A farm with neither needs the same name and address."""
        if not farm.is_named:
            return None
        if found := self.holder("place_id", farm.place_id):
            return found
        if farm.place_id or farm.district_id:
            found = self.holder("district_id", farm.district_id)
            return found if found and not found.has_other_id_than(farm) else None
        name = _words(facility_name(farm))
        at_address = self._by_name.get((name, _words(farm.address)), [])
        namesakes = at_address if farm.address else self._by_name.get((name, None), [])
        return _only(namesakes) or _only(
            [known for known in namesakes if known.is_in_city_of(farm)]
        )

    def named_instead(self, farm: Farm, matched: int) -> KnownFacility | None:
        """Another facility that has the farm's very name, where the one matched by ID has not."""
        if not farm.name or reads_the_same(farm.name, self.facilities[matched].name):
            return None
        return _only(self._by_name.get((_words(farm.name), None), []))

    def suggest(self, farm: Farm, taken: set[int]) -> list[Suggestion]:
        """Best first. One that is `taken`, or has another ID, cannot be this farm."""
        if not farm.is_named:  # It is for the user to say, and a farmer has few to choose from.
            is_few = len(self.facilities) <= MOST_SUGGESTIONS
            return [Suggestion(pk, 0) for pk in self.facilities if is_few and pk not in taken]
        lists = (self._by_clue.get(clue, []) for clue in _clues(farm.name, farm.address))
        shared = Counter(pk for pks in lists if len(pks) <= COMMON_WORD for pk in pks)
        candidates = (self.facilities[pk] for pk, _ in shared.most_common() if pk not in taken)
        possible = [known for known in candidates if not known.has_other_id_than(farm)]
        scored = [Suggestion(k.pk, _likeness(farm, k)) for k in possible[:MOST_COMPARED]]
        likely = [suggestion for suggestion in scored if suggestion.score >= WORTH_SUGGESTING]
        return sorted(likely, key=lambda each: (-each.score, each.facility))[:MOST_SUGGESTIONS]

    def lookalikes(self, farm: Farm) -> list[int]:
        """Best first, whatever their IDs: a farm that is entered twice has often been given two."""
        unnumbered = Farm(name=farm.name, address=farm.address)
        return [each.facility for each in self.suggest(unnumbered, set())] if farm.name else []

    @cached_property
    def _by_name(self) -> dict[tuple[object, object], list[KnownFacility]]:
        index: dict[tuple[object, object], list[KnownFacility]] = defaultdict(list)
        for known in self.facilities.values():
            index[_words(known.name), _words(known.address)].append(known)
            index[_words(known.name), None].append(known)
        return index

    @cached_property
    def _by_clue(self) -> dict[str, list[int]]:
        index = defaultdict(list)
        for known in self.facilities.values():
            for clue in _clues(known.name, known.address):
                index[clue].append(known.pk)
        return index


def facility_name(farm: Farm) -> str:
    return farm.name or f"{farm.id_kind.label} {farm.id}"


def clear_favorite(suggestions: list[Suggestion]) -> int | None:
    """The suggestion that is close, and well ahead of the next."""
    best, second, *_ = [*(suggestion.score for suggestion in suggestions), 0, 0]
    return suggestions[0].facility if best >= CLOSE and best - second >= CLEAR_LEAD else None


def reads_the_same(first: str, second: str) -> bool:
    """Apart from case, punctuation, short forms such as Rd, and words such as LLC."""
    return _words(first) == _words(second)


def _only(facilities: list[KnownFacility]) -> KnownFacility | None:
    return facilities[0] if len(facilities) == 1 else None


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[str, ...]:
    plain = re.sub("[\u0300-\u036f'’.]", "", unicodedata.normalize("NFKD", text.casefold()))
    words = (_SHORT_FORMS.get(word, word) for word in re.findall(r"[^\W_]+", plain))
    return tuple(word.lstrip("0") or word for word in words if word not in _LEGAL_WORDS)


def _clues(name: str, address: str) -> Iterator[str]:
    """A word's two ends are clues apart, so one slip in its spelling leaves the other."""
    words = _words(name)
    ends = (end for word in words for end in (f"{word[:4]}-", f"-{word[-4:]}"))
    whole = ("".join(words), " ".join(_words(address)), *_words(address)[:1])
    return filter(None, dict.fromkeys((*whole, *ends)))


def _likeness(farm: Farm, known: KnownFacility) -> float:
    """From 0 to 100. The same name elsewhere, or another name here, is likely but never close."""
    name = _similarity(_own_words(farm.name), _own_words(known.name))
    if not (farm.address and known.address):
        return name * 0.9
    address = _similarity(_words(farm.address), _words(known.address))
    return max((name + address) / 2, 0.78 * max(name, address))


def _own_words(name: str) -> tuple[str, ...]:
    return tuple(word for word in _words(name) if word not in _TRADE_WORDS) or _words(name)


def _similarity(first: tuple[str, ...], second: tuple[str, ...]) -> float:
    """Dairy 1 is not Dairy 2, nor is 1010 Main Street 1020, though they differ by a character."""
    if not (first and second):
        return 0
    score = max(
        fuzz.token_sort_ratio(" ".join(first), " ".join(second)),
        fuzz.ratio("".join(first), "".join(second)),
    )
    numbers = [set(filter(str.isdigit, words)) for words in (first, second)]
    return score if numbers[0] == numbers[1] else score * (0.5 if all(numbers) else 0.9)
