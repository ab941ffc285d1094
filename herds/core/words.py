"""Splitting a label into words, and the lists of words that the reader knows."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from aer.core.assets import read_fixture
from herds.core.vocabulary import current_vocabulary

WORDS = read_fixture("herd-headings.yaml")

_SIGNS = {"<": " under ", ">": " over ", "#": " number ", "%": " percent ", "$": " dollars "}
_SIGN = re.compile("[<>#%$]")
_ACCENTS = re.compile("[\u0300-\u036f]")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W\d_]+|\d+")


def words_of(text: str) -> list[str]:
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    text = _CAMEL.sub(" ", text).casefold()
    return _WORD.findall(_SIGN.sub(lambda sign: _SIGNS[sign[0]], text))


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """The same for `Milk Cows`, `MILK_COWS` and `milkcows`."""
    return "".join(words_of(text))


def spaced(text: str) -> str:
    return " ".join(words_of(text))


def word_set(name: str) -> frozenset[str]:
    return frozenset(map(spaced, WORDS[name]))


def any_of(wordings: Iterable[str]) -> re.Pattern[str]:
    """Finds the longest of these in `spaced` text."""
    longest_first = sorted(map(spaced, wordings), key=len, reverse=True)
    return re.compile(rf"\b(?:{'|'.join(longest_first)})\b")


FILLER = word_set("filler")
FARM_WORDS = word_set("farms")
GATHERING = word_set("gathering")
_COLLECTIVE = word_set("collective")
_MAY_BE_ANIMALS = word_set("may_be_animals")
_MEASURE = any_of(WORDS["measures"])
_HARMLESS = any_of(WORDS["harmless"])
_WEIGHT_CLASS = re.compile(r"[0-9] (lb|lbs|pounds|kg)\b")


def may_name_animals(text: str) -> bool:
    return any(map(_may_be_animals, words_of(text)))


def _may_be_animals(word: str) -> bool:
    return word in _MAY_BE_ANIMALS or word in current_vocabulary().nouns


def is_harmless(text: str) -> bool:
    """Whether numbers under this label plainly are not head counts: acres, fees, permit numbers."""
    words = spaced(text)
    is_of_animals = may_name_animals(text)
    if _MEASURE.search(words):  # With a number, it may bound a class: "Steers, weight over 500".
        return not (is_of_animals and re.search(r"(?<!nh )(?<!pm )(?<!ch )\b[0-9]{1,3}\b", words))
    if words.endswith((" id", " code")):
        return True
    if is_of_animals or (_WEIGHT_CLASS.search(words) and "milk" not in words):
        return False
    return bool(_HARMLESS.search(words) or re.search(r". (no|number)$", words))


def is_collective(text: str) -> bool:
    return not _COLLECTIVE.isdisjoint(words_of(text))


def is_like_a_farm(text: str) -> bool:
    """`Alder Dairy` and `Birch Heifer Ranch` are. `Dairy cows` and `Both farms` are not."""
    words = words_of(text)
    own = set(words) - FARM_WORDS - FILLER
    if all(map(_may_be_animals, own)) or own & _COLLECTIVE or FARM_WORDS.isdisjoint(words):
        return False
    return words[-1] in FARM_WORDS or not any(map(_may_be_animals, own))
