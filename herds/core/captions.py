"""What the words around a table say of its counts: its sheet's name, titles and footnotes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from herds.core.cells import has_value, is_number
from herds.core.facets import DATE, NO_FACETS, Facets, Statistic, read_facets
from herds.core.grids import Cell
from herds.core.headings import (
    CONTACT,
    IDENTITY,
    PRACTICES,
    Heading,
    Meaning,
    is_class,
    read_animals,
    read_heading,
)
from herds.core.vocabulary import cached_by_vocabulary
from herds.core.words import (
    FARM_WORDS,
    FILLER,
    GATHERING,
    WORDS,
    any_of,
    is_like_a_farm,
    may_name_animals,
    spaced,
    word_set,
    words_of,
)

MOST_EVENT_WORDS = 5

DETAILS = (
    *IDENTITY, Meaning.OWNER, Meaning.ADDRESS, Meaning.CITY, Meaning.ZIP_CODE, Meaning.COUNTY,
    Meaning.LATITUDE, Meaning.LONGITUDE, *CONTACT, *PRACTICES,
)  # fmt: skip
NOTE = re.compile(
    r"(notes?|notas?|sources?|fuente|data source) ?[0-9]?:|[*†]+ ?\w|# |page [0-9]+( of [0-9]+)?$"
    r"|as of |(prepared|printed|generated|exported|updated|downloaded)( by| on| at|:| [0-9])",
    re.IGNORECASE,
)
# When the file was made says nothing of when the animals were counted.
_STAMP = re.compile(
    r"\b(print|export|generat|creat|download|updat|prepar|revis|retriev|extract|issu|sav|submit"
    r"|modifi|access|publish|run\b|impres|actualiz|copyright)\w*\b\D{0,30}\d.*|©.*",
    re.IGNORECASE,
)
_OF_THE_COUNT = re.compile(r"(?i)\b(as of|as at|end(ing|ed)|through|to|inventory|count|herd|al)\b")
_UNITS = any_of(WORDS["units"])
_HEAD_DAYS = any_of(WORDS["head_days"])
_EVENTS = re.compile(rf"{any_of(WORDS['events']).pattern}(?! {any_of(WORDS['pens']).pattern})")
_ASIDES = word_set("asides")
_OF_HEAD = re.compile(r"\b(head|herds?|counts?|inventory|population|numbers?|cabezas)\b")
_NOT_A_NAME = word_set("of_any_sheet")
_NEVER_A_FARM = _NOT_A_NAME | {"california", "state", "board", "valley", "general", "permitted"}


@dataclass(frozen=True)
class Caption:
    """`animals` is the one class that it names, and `unknown` says that it has other words too."""

    facets: Facets = NO_FACETS
    animals: Heading | None = None
    details: dict[Meaning, Cell] = field(default_factory=dict)
    unknown: bool = field(default=False, compare=False)
    scale_in_doubt: str = ""

    def within(self, outer: "Caption") -> "Caption":
        is_other_farm = any(key in self.details and key in outer.details for key in IDENTITY)
        return Caption(
            self.facets.within(outer.facets),
            self.animals or outer.animals,
            self.details if is_other_farm else outer.details | self.details,
            self.unknown or outer.unknown,
            self.scale_in_doubt if self.facets.scale else outer.scale_in_doubt,
        )

    @property
    def names_a_farm(self) -> bool:
        return any(key in self.details for key in IDENTITY)


NO_CAPTION = Caption()


def read_line(cells: Sequence[Cell]) -> Caption:
    """A title, or pairs such as `Dairy name | Alder Dairy` and `Facility ID: 900101`."""
    if len(cells) == 1 and isinstance(cells[0], str):
        cells = [part.strip() for part in cells[0].split(":", 1) if part.strip()]
    pairs = [(read_heading(str(k)), v) for k, v in zip(cells[::2], cells[1::2], strict=False)]
    details = {key.meaning: v for key, v in pairs if key and key.meaning in DETAILS}
    if not details:
        return read_title(" ".join(map(str, cells)))
    rest = [str(value) for key, value in pairs if not (key and key.meaning in DETAILS)]
    caption = read_title(" ".join([*rest, *map(str, cells[2 * len(pairs) :])]))
    return replace(caption, details={key: v for key, v in details.items() if has_value(v)})


@cached_by_vocabulary
def read_title(text: str) -> Caption:
    whole, text = text, _STAMP.sub("", text[:500])
    is_of_counts = _OF_THE_COUNT.search(text) or may_name_animals(text)
    if not is_of_counts and DATE.sub("", text).strip():
        text = DATE.sub("", text)
    name = _farm_in(text)
    facets, rest = read_facets(text.replace(name, " ") if name else text, title=True)
    animals = _class_in(rest)
    if facets.statistic in (Statistic.AVERAGE, Statistic.TOTAL):
        facets = replace(facets, statistic=None, wording="")
    if not facets.statistic and (measure := _measure_in(text)):
        facets = replace(facets, statistic=Statistic.MEASURE, wording=measure)
    others = [word for word in rest.split() if word not in FILLER | _NOT_A_NAME]
    if (
        not facets.statistic
        and len(others) <= MOST_EVENT_WORDS
        and (event := _event_in(text, rest))
    ):
        facets = replace(facets, statistic=Statistic.EVENT, wording=event)
    is_known = read_animals(" ".join(others)) or all(w.isdigit() or w in GATHERING for w in others)
    return Caption(
        NO_FACETS if facets == NO_FACETS else facets,
        animals,
        {Meaning.NAME: name} if name else {},
        unknown=not is_known,
        scale_in_doubt=whole if facets.scale and (animals or not is_known) else "",
    )


def _event_in(title: str, words: str) -> str:
    """The event that `Cull report` is of. `words` are the title's, less its farm and facets."""
    is_aside = NOTE.match(title) or "&" in title or not _ASIDES.isdisjoint(words.split())
    return found[0] if not is_aside and (found := _EVENTS.search(words)) else ""


def _measure_in(title: str) -> str:
    """The unit of `Feed cost by group ($)`. A title that is also of head counts has none."""
    words = re.sub(r"[0-9] (lbs?|pounds|kg|tons?)\b", "", spaced(title))
    if head_days := _HEAD_DAYS.search(words):
        return head_days[0]
    if not (unit := _UNITS.search(words)):
        return ""
    marked = re.search(r"(?:[(,]|\b(?:in|en) )([^(,]*)$", title)
    is_marked = marked and _UNITS.match(spaced(marked[1])) and not re.search(r" (and|y) ", words)
    is_a_label = len(title.split()) <= 4 and not _OF_HEAD.search(words)
    return unit[0] if is_marked or is_a_label else ""


def read_footnote(text: str) -> Caption:
    """Only a unit, or a plain word that the counts are no averages, reaches back to the table."""
    caption = read_title(text)
    facets, is_of_counts = caption.facets, re.search(r"(?i)\b(counts|figures|numbers)\b", text)
    said = Facets(scale=facets.scale)
    if facets.statistic is Statistic.ANIMAL_UNITS or (is_of_counts and not facets.is_head):
        said = replace(said, statistic=facets.statistic, wording=facets.wording)
    return NO_CAPTION if said == NO_FACETS else Caption(said, scale_in_doubt=caption.scale_in_doubt)


def is_caption(cells: Sequence[Cell]) -> bool:
    """Whether a line of several cells is only pairs, such as `Year | 2023`."""
    keys = [read_heading(str(cell)) for cell in cells[::2]]
    is_key = all(key and key.meaning in (*DETAILS, Meaning.YEAR, Meaning.MONTH) for key in keys)
    is_form = Meaning.NAME not in [key and key.meaning for key in keys] or not is_number(cells[-1])
    return len(cells) in (2, 4, 6) and is_key and is_form


def _farm_in(text: str) -> str:
    """`Alder Dairy`, from `2023 herd counts for Alder Dairy`."""
    if NOTE.match(text):
        return ""
    for piece in re.split(r"\s[-–—|]\s|[:;,()]|\b(?:for|at)\b|\b(?:19|20)[0-9]{2}\b", text):
        words = piece.split()
        ends = [n for n, word in enumerate(words, 1) if FARM_WORDS.intersection(words_of(word))]
        if not ends:
            continue
        # In Spanish the trade comes first, and a number may follow it in either language.
        is_whole = ends[-1] == 1 or (len(words) == ends[-1] + 1 and len(words[-1]) <= 2)
        name = " ".join(words if is_whole else words[: ends[-1]])
        own = set(words_of(name)) - FARM_WORDS - FILLER
        if is_like_a_farm(name) and own - _NEVER_A_FARM and not own & _NOT_A_NAME:
            facets, rest = read_facets(name)
            if not facets.statistic and (ends[-1] > 1 or rest == spaced(name)):
                return name
    return ""


def _class_in(text: str) -> Heading | None:
    """The one class that some words name, if they name no other animals."""
    words = text.split()[:40]
    for length in range(min(len(words), 6), 0, -1):
        for start in range(len(words) - length + 1):
            heading = read_animals(" ".join(words[start : start + length]))
            is_cut = start > 0 and words[start].isdigit()
            if heading and not is_cut and is_class(heading.meaning):
                rest = set(words[:start] + words[start + length :]) - FILLER - {"herd"}
                is_alone = not may_name_animals(" ".join(rest)) and not rest & {"and", "y", "dry"}
                return heading if is_alone and not any(map(str.isdigit, rest)) else None
    return None
