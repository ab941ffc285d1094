"""What a label says of a count besides its class: whose, where, when, and what kind of figure.

A heading, a band over headings, a cell, a title and a sheet's name are all read this one way, so
any facet may run down or across.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import lru_cache

from aer.core.terms import Term
from herds.core.cells import read_date, year_in
from herds.core.words import FILLER, WORDS, any_of, spaced, word_set, words_of


class Statistic(Term):
    ANIMAL_UNITS = "animal_units", "animal units, which are a weight and are never converted"
    MOVEMENT = "movement", "animals that came or went"
    EVENT = "event", "a record of events, not of the animals kept"
    PLACED = "placed", "animals placed, with no dates to say for how long"
    OTHER_TIME = "other_time", "a count for some other time"
    CAPACITY = "capacity", "a capacity or a limit"
    EXTREME = "extreme", "a highest, lowest or middle figure"
    AVERAGE = "average", "an average"
    TOTAL = "total", "a total"
    MEASURE = "measure", "a measure of something other than head"
    UNKNOWN = "unknown", "being of some month, unit or kind that is not known"


@dataclass(frozen=True, slots=True)
class Facets:
    """`scale` is 1,000 where counts are in thousands. `wording` is what gave the `statistic`."""

    farm: str = ""
    pen: str = ""
    flock: str = ""
    year: str | None = None
    quarter: int | None = None
    month: int | None = None
    day: date | None = None
    statistic: Statistic | None = None
    scale: int | None = None
    wording: str = field(default="", compare=False)

    @property
    def is_timed(self) -> bool:
        return bool(self.month or self.quarter)

    @property
    def is_head(self) -> bool:
        """Whether it may stand for the animals on the farm."""
        return self.statistic in (None, Statistic.AVERAGE, Statistic.TOTAL)

    def within(self, outer: "Facets") -> "Facets":
        """The nearer label holds, but an average of animal units is still no head count."""
        if outer is NO_FACETS or self is NO_FACETS:
            return outer if self is NO_FACETS else self
        said = {name: getattr(self, name) or getattr(outer, name) for name in _NAMES}
        if self.is_timed:
            said |= {"quarter": self.quarter, "month": self.month, "day": self.day}
        overruled = self.statistic is Statistic.AVERAGE and outer.statistic in _LIMITS
        if not outer.is_head and self.is_head and not overruled:
            said |= {"statistic": outer.statistic, "wording": outer.wording}
        if self.pen and outer.pen and self.pen != outer.pen:
            said["pen"] = f"{outer.pen}, {self.pen}"
        return Facets(**said)


NO_FACETS = Facets()
MONTH_OF_WORD = {word: n for n, words in enumerate(WORDS["months"], 1) for word in words}

_NAMES = [each.name for each in fields(Facets)]
_LIMITS = (Statistic.EXTREME, Statistic.CAPACITY)
_ONLY_IN_HEADINGS = set(WORDS["only_in_headings"])
_IN_HEADINGS = {Statistic(key): any_of(words) for key, words in WORDS["statistics"].items()}
_IN_TITLES = {
    Statistic(key): any_of(set(words) - _ONLY_IN_HEADINGS)
    for key, words in WORDS["statistics"].items()
}
_PLACES = {"pen": word_set("pens"), "flock": word_set("flocks")}
_PLACE_NAMES = {"north", "south", "east", "west", "upper", "lower", "main", "front", "back", "new"}
_MONTH = "|".join(sorted(MONTH_OF_WORD, key=len, reverse=True))
DATE = re.compile(
    r"\b(?:[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}[-/.][0-9]{1,2}[-/.](?:[0-9]{4}|[0-9]{2})"
    rf"|(?:{_MONTH})\.? [0-9]{{1,2}},? [0-9]{{4}}|[0-9]{{1,2}}[- ](?:{_MONTH})[- ][0-9]{{2,4}})"
    r"(?:[T ]00:00(?::00)?)?(?![0-9])",
    re.IGNORECASE,
)
_YEAR_AND_MONTH = re.compile(
    r"(?<![0-9/-])(?:(?P<y>20[0-9]{2})[-/M](?P<m>0?[1-9]|1[0-2])"
    r"|(?P<n>0?[1-9]|1[0-2])[-/](?P<z>20[0-9]{2}))(?![0-9/-])"
)
_SHORT_YEAR = re.compile(rf"\b({_MONTH})(?:[-/]| ?['’])([0-2][0-9])\b(?![-/])", re.IGNORECASE)
_YEARS = re.compile(r"(?i)(\b(cy|fy|year|año) ?)?(?<!\d)(19|20)\d\d([-/]\d{2,4})?(?!\d)")
_MONTH_IN_WORDS = re.compile(
    rf"\b(?:(?:as of|end of|month of) )?(?:[0-3]?[0-9] (?:de )?)?({_MONTH})\b(?: [0-3]?[0-9]$)?"
    r"|\b(?:month|mes) (0?[1-9]|1[0-2])\b"
)
_QUARTER = re.compile(
    r"\b(?:(?:q|qtr|quarter|trimestre) ([1-4])"
    r"|([1-4]) (?:st|nd|rd|th|er|do|ro|to|o) (?:quarter|qtr|trimestre))\b"
)
_COUNTED = "(?:s|head|hd|birds|hens|layers|broilers|chickens|animals|cows|cabezas|aves)"
_THOUSAND = "(?:1 ?000|000|thousand)"
_SCALES = {
    1000: re.compile(
        rf"\b(?:(?:in )?thousands|en miles|miles de|(?:x|in) {_THOUSAND}(?: s)?|(?<![0-9] )000$"
        rf"|(?<![0-9] ){_THOUSAND}(?: s\b|(?= {_COUNTED}\b)))\b(?! (?:lb|lbs|pounds|kg)\b)"
    ),
    100: re.compile(r"\b(?:in hundreds|en cientos|x 100(?! [0-9]))\b"),
    1_000_000: re.compile(r"\b(?:in |en )?(?:millions?|millones)\b"),
}
# Spanish for thousands, unless it is how far the birds are from something.
_MILES = re.compile(r"(?i)\b(gallinas|ponedoras|postura|pollos|engord[ae]|aves|cabezas) \(miles\)")
# Most labels are names, and have none of these.
_CUES = {
    *(words_of(wording)[0] for group in WORDS["statistics"].values() for wording in group),
    *MONTH_OF_WORD, *_PLACES["pen"], *_PLACES["flock"], "month", "mes", "q", "qtr", "quarter",
    "trimestre", "thousand", "thousands", "miles", "hundreds", "cientos", "million", "millions",
    "millones",
}  # fmt: skip
_NUMBERED_CUE = re.compile(r"(19|20)[0-9]{2}|00|[0-9][-/.][0-9]")
_THRESHOLD = re.compile(
    r"\b(?:over|under|than|least|to|per|above|below|with|of) 1 ?000\b|000 \w+ (?:or|and|plus)\b"
)


@lru_cache(maxsize=4096)
def read_facets(text: str, *, title: bool = False) -> tuple[Facets, str]:
    """The facets in a label, and its other words. A `title` is prose, so fewer words count."""
    words = spaced(text)
    if _CUES.isdisjoint(words.split()) and not _NUMBERED_CUE.search(text):
        return NO_FACETS, words
    found, text = _dates(re.sub(r"\((1,?000|thousand)\)", " thousands ", text, flags=re.I))
    words = spaced(_MILES.sub(r"\1 thousands", text))
    for scale, pattern in _SCALES.items():
        if pattern.search(words) and not _THRESHOLD.search(words):
            found, words = replace(found, scale=scale), pattern.sub("", words)
    said = []
    for statistic, pattern in (_IN_TITLES if title else _IN_HEADINGS).items():
        if match := pattern.search(words):
            said.append((statistic, match[0]))
            words = pattern.sub("", words)
    if title and Statistic.AVERAGE in dict(said):  # "Maximum and average herds" says neither.
        said = [each for each in said if each[0] not in _LIMITS]
    if said:
        found = replace(found, statistic=said[0][0], wording=said[0][1])
    found, words = _time(found, " ".join(words.split()))
    found, words = _places(found, words.split())
    return NO_FACETS if found == NO_FACETS else found, words


def only_facets(text: str) -> Facets | None:
    """None where the label says anything more."""
    facets, rest = read_facets(text)
    return facets if FILLER.issuperset(rest.split()) else None


def is_date(cell: object) -> bool:
    return isinstance(cell, date) or bool(DATE.match(str(cell)))


def on_day(day: date) -> Facets:
    return Facets(month=day.month, day=day)


def _dates(text: str) -> tuple[Facets, str]:
    if len(dates := DATE.findall(text)) == 1:
        with suppress(ValueError):
            if day := read_date(dates[0], False):
                return on_day(day), re.sub(r"(?i)\bas of\b", "", DATE.sub(" ", text))
    text = _SHORT_YEAR.sub(r"\1 20\2", text)
    year = year_in(text)
    if (both := _YEAR_AND_MONTH.search(text)) and "-" not in (year or ""):
        found = Facets(year=both["y"] or both["z"], month=int(both["m"] or both["n"]))
        return found, _YEAR_AND_MONTH.sub(" ", text)
    return Facets(year=year), _YEARS.sub(" ", DATE.sub(" ", text)) if year else text


def _time(found: Facets, words: str) -> tuple[Facets, str]:
    months = {MONTH_OF_WORD.get(name) or int(n) for name, n in _MONTH_IN_WORDS.findall(words)}
    if len(months) == 1:
        return replace(found, month=months.pop()), _MONTH_IN_WORDS.sub("", words)
    if len(quarters := _QUARTER.findall(words)) == 1:
        return replace(found, quarter=int("".join(quarters[0]))), _QUARTER.sub("", words)
    return found, words


def _places(found: Facets, words: list[str]) -> tuple[Facets, str]:
    """`Pen 4`, `House B` or `North barn`."""
    for facet, kinds in _PLACES.items():
        for index in reversed([i for i, word in enumerate(words) if word in kinds]):
            start, end = index, index + 1
            if words[end : end + 1] in (["no"], ["number"]):
                end += 1
            named = end
            while end < len(words) and (words[end].isdigit() or len(words[end]) == 1):
                end += 1
            if end == named:
                if not index or words[index - 1] not in _PLACE_NAMES:
                    continue
                start, end = index - 1, index + 1
            name = " ".join(filter(None, [*words[start:end], getattr(found, facet)]))
            found = replace(found, pen=name) if facet == "pen" else replace(found, flock=name)
            del words[start:end]
    return found, " ".join(words)
