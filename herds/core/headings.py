"""What a column's heading means. A heading with any word that is not known means nothing."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from aer.core.assets import read_fixture
from aer.core.terms import Term
from herds.core.cells import year_in


class Meaning(Term):
    IGNORE = "ignore", "Leave this column out"
    NAME = "name", "Facility name"
    PLACE_ID = "place_id", "Water board's Place ID"
    DISTRICT_ID = "district_id", "Air district's facility ID"
    OTHER_ID = "other_id", "Some other ID"
    MILKING_COWS = "milking_cows", "Milking cows"
    DRY_COWS = "dry_cows", "Dry cows"
    HEIFERS = "heifers", "Heifers"
    CALVES = "calves", "Calves"
    LAYERS = "layers", "Layers"
    BROILERS = "broilers", "Broilers"
    BIRDS = "birds", "Birds, kind not stated"
    SWINE = "swine", "Swine"
    OTHER_ANIMALS = "other_animals", "Other animals, which have no factor"
    OTHER_TYPE = "other_type", "Kind of other animals"
    ANIMAL_CLASS = "animal_class", "Class of animal, one to a row"
    POPULATION = "population", "Head count of the row's class"
    ROW_TOTAL = "row_total", "The row's total, checked but not counted"
    YEAR = "year", "Year"
    START = "start", "First day with animals"
    END = "end", "Last day with animals"
    AS_OF = "as_of", "Date of the count"
    OWNER = "owner", "Owner or operator"
    ADDRESS = "address", "Street address"
    CITY = "city", "City"
    ZIP_CODE = "zip_code", "ZIP code"
    COUNTY = "county", "County"
    LATITUDE = "latitude", "Latitude"
    LONGITUDE = "longitude", "Longitude"
    EQUIPMENT_NAME = "equipment_name", "Equipment name"
    EQUIPMENT_TYPE = "equipment_type", "Equipment type"
    FUEL = "fuel", "Fuel"
    AMOUNT = "amount", "Amount of fuel"
    UNIT = "unit", "Unit of fuel"
    PERMIT_NUMBER = "permit_number", "Permit number"


IDS = (Meaning.PLACE_ID, Meaning.DISTRICT_ID, Meaning.OTHER_ID)
IDENTITY = (*IDS, Meaning.NAME)
DATES = (Meaning.START, Meaning.END, Meaning.AS_OF)
ANIMALS = (
    Meaning.MILKING_COWS, Meaning.DRY_COWS, Meaning.HEIFERS, Meaning.CALVES, Meaning.LAYERS,
    Meaning.BROILERS, Meaning.BIRDS, Meaning.SWINE,
)  # fmt: skip
COUNTS = (*ANIMALS, Meaning.OTHER_ANIMALS, Meaning.POPULATION)
EQUIPMENT = (
    Meaning.EQUIPMENT_NAME, Meaning.EQUIPMENT_TYPE, Meaning.FUEL, Meaning.AMOUNT, Meaning.UNIT,
    Meaning.PERMIT_NUMBER,
)  # fmt: skip


@dataclass(frozen=True)
class Heading:
    """`part` is the age band or other part of a class, such as "4 6" or "bred".

    `rank` is how far down its list the wording is: of two for one meaning, the lower wins.
    A `loose` wording, such as "Cows", does not quite say which class it is.
    """

    meaning: Meaning
    part: str = ""
    year: str | None = None
    is_total: bool = False
    loose: bool = False
    rank: int = 0


def words_of(text: str) -> list[str]:
    text = unicodedata.normalize("NFKC", text)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()
    for sign, word in (("<", " under "), (">", " over "), ("#", " number "), ("%", " percent ")):
        text = text.replace(sign, word)
    return re.findall(r"[^\W\d_]+|\d+", text)


def squeezed(text: str) -> str:
    """The same for `Milk Cows`, `MILK_COWS` and `milkcows`."""
    return "".join(words_of(text))


def _ranked(wordings: dict[str, list[str]]) -> dict[str, Heading]:
    return {
        squeezed(wording): Heading(Meaning(meaning), rank=rank)
        for meaning, group in wordings.items()
        for rank, wording in enumerate(group)
    }


_WORDS = read_fixture("herd-headings.yaml")
_DETAILS = _ranked(_WORDS["details"])
_EQUIPMENT = _ranked(_WORDS["equipment"])
_ANIMALS = _ranked(_WORDS["animals"])
_LOOSE = _ranked(_WORDS["loose"])
_FILLER, _AGES, _PARTS = (frozenset(_WORDS[kind]) for kind in ("filler", "ages", "parts"))


@lru_cache(maxsize=4096)
def read_heading(text: str, equipment: bool = False) -> Heading | None:
    if len(text) > 100:
        return None
    # A footnote mark or a remark in brackets changes nothing, unless it is on a count.
    for wording in (squeezed(text), squeezed(re.sub(r"\(.*\)|\[.*\]|[¹²³]", "", text))):
        if equipment and wording in _EQUIPMENT:
            return _EQUIPMENT[wording]
        detail = _DETAILS.get(wording)
        if detail and (wording == squeezed(text) or detail.meaning is not Meaning.POPULATION):
            return detail
        if animals := read_animals(text):
            return animals
    return None


@lru_cache(maxsize=4096)
def read_animals(text: str) -> Heading | None:
    """The class that a heading or a cell names."""
    year = year_in(text)
    words = words_of(re.sub(r"(19|20)[0-9]{2}([-/][0-9]{2,4})?|\[.\]|[¹²³]", " ", text))
    ages = [word for word in words if word.isdigit() or word in _AGES]
    if not any(word.isdigit() for word in ages):
        ages = []
    words = [word for word in words if word not in ages and word not in _FILLER]
    is_total = "total" in words or "all" in words
    words = [word for word in words if word not in ("total", "all")]
    for parts in ([], [word for word in words if word in _PARTS]):
        name = "".join(word for word in words if word not in parts)
        if is_total and (name in ("", "cattle", "herd", "cows")):
            return Heading(Meaning.ROW_TOTAL, name, year)
        if known := _ANIMALS.get(name) or _LOOSE.get(name):
            kind = [name] if name in _WORDS["kinds"] or known.meaning not in ANIMALS else []
            part = " ".join(kind + parts + ages)
            return Heading(known.meaning, part, year, is_total, loose=name in _LOOSE)
    return Heading(Meaning.POPULATION, year=year) if year and not words and " " in text else None


def is_only_units(text: str) -> bool:
    """As in a second heading row that says `(head)` under each class."""
    return all(word in _FILLER for word in words_of(text))
