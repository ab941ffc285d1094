"""What a column's heading means. A heading with any word that is not known means nothing."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from aer.core.terms import OpenTerm
from emissions.core.editions import AddedClass
from herds.core.ages import HEIFER_MONTHS, Ages, read_ages
from herds.core.facets import NO_FACETS, Facets, Statistic, read_facets
from herds.core.vocabulary import (
    NOTHING_ADDED,
    Vocabulary,
    cached_by_vocabulary,
    current_vocabulary,
)
from herds.core.words import FARM_WORDS, FILLER, WORDS, squeezed, word_set, words_of


class Meaning(OpenTerm):
    """What a column holds, or any other answer to a question about a file.

    An added meaning is a class that an edition adds.
    """

    IGNORE = "ignore", "Leave this column out"
    NAME = "name", "Facility name"
    PLACE_ID = "place_id", "Water board's Place ID"
    DISTRICT_ID = "district_id", "Air district's facility ID"
    OTHER_ID = "other_id", "Some other ID"
    MILKING_COWS = "milking_cows", "Milking cows"
    DRY_COWS = "dry_cows", "Dry cows"
    MILKING_AND_DRY = "milking_and_dry", "Milking and dry cows together"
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
    FARM_COUNTS = "farm_counts", "Head counts of the farm that the heading names"
    ROW_TOTAL = "row_total", "The row's total, checked but not counted"
    PEN = "pen", "Pen or house; these are added up"
    FLOCK = "flock", "Flock or batch"
    TIMES = "times", "How many houses or flocks each have the row's count"
    AGE = "age", "Age of the row's animals"
    STATISTIC = "statistic", "Kind of figure, such as average or maximum"
    YEAR = "year", "Year"
    MONTH = "month", "Month; these are averaged"
    START = "start", "First day with animals"
    END = "end", "Last day with animals"
    AS_OF = "as_of", "Date of the count"
    PLACED = "placed", "Date the flock was placed"
    REMOVED = "removed", "Date the flock was removed"
    DAYS = "days", "Days the flock was on the farm"
    FEED = "feed", "Bird feed, in tons"
    FLUSHED = "flushed", "Whether the lanes are flushed"
    MANURE = "manure", "Manure practice"
    BMP = "bmp", "Whether best management practices are followed"
    OWNER = "owner", "Owner or operator"
    ADDRESS = "address", "Street address"
    CITY = "city", "City"
    ZIP_CODE = "zip_code", "ZIP code"
    COUNTY = "county", "County"
    LATITUDE = "latitude", "Latitude"
    LONGITUDE = "longitude", "Longitude"
    CONTACT_NAME = "contact_name", "Contact person"
    CONTACT_PHONE = "contact_phone", "Phone"
    CONTACT_EMAIL = "contact_email", "Email"
    MAILING_ADDRESS = "mailing_address", "Mailing address"
    MAILING_CITY = "mailing_city", "Mailing city"
    MAILING_STATE = "mailing_state", "Mailing state"
    MAILING_ZIP_CODE = "mailing_zip_code", "Mailing ZIP code"
    EQUIPMENT_NAME = "equipment_name", "Equipment name"
    EQUIPMENT_TYPE = "equipment_type", "Equipment type"
    FUEL = "fuel", "Fuel"
    AMOUNT = "amount", "Amount of fuel"
    UNIT = "unit", "Unit of the count or the fuel"
    PERMIT_NUMBER = "permit_number", "Permit number"
    HEAD = "head", "They are the farm's head counts"
    THOUSANDS = "thousands", "They are thousands of head"
    ADD = "add", "They are different animals: add them"
    ONCE = "once", "They are the same animals: count them once"
    AVERAGE = "average", "They are counts at different times: average them"
    ZERO = "zero", "Where there is no count, there were no animals"


IDS = (Meaning.PLACE_ID, Meaning.DISTRICT_ID, Meaning.OTHER_ID)
IDENTITY = (*IDS, Meaning.NAME)
DATES = (Meaning.START, Meaning.END, Meaning.AS_OF, Meaning.PLACED, Meaning.REMOVED)
ANIMALS = (
    Meaning.MILKING_COWS, Meaning.DRY_COWS, Meaning.HEIFERS, Meaning.CALVES, Meaning.LAYERS,
    Meaning.BROILERS, Meaning.BIRDS, Meaning.SWINE,
)  # fmt: skip
CLASSES = (*ANIMALS, Meaning.OTHER_ANIMALS)
COUNTS = (*CLASSES, Meaning.POPULATION)
# The columns that tell one farm's rows apart.
DIMENSIONS = (
    Meaning.YEAR, Meaning.MONTH, Meaning.AS_OF, Meaning.PEN, Meaning.FLOCK, Meaning.ANIMAL_CLASS,
    Meaning.AGE, Meaning.STATISTIC, Meaning.UNIT,
)  # fmt: skip
CONTACT = (
    Meaning.CONTACT_NAME, Meaning.CONTACT_PHONE, Meaning.CONTACT_EMAIL, Meaning.MAILING_ADDRESS,
    Meaning.MAILING_CITY, Meaning.MAILING_STATE, Meaning.MAILING_ZIP_CODE,
)  # fmt: skip
PRACTICES = (Meaning.FEED, Meaning.FLUSHED, Meaning.MANURE, Meaning.BMP)
NOT_OF_COLUMNS = (
    Meaning.HEAD, Meaning.THOUSANDS, Meaning.ADD, Meaning.ONCE, Meaning.AVERAGE, Meaning.ZERO,
)  # fmt: skip
EQUIPMENT = (
    Meaning.EQUIPMENT_NAME, Meaning.EQUIPMENT_TYPE, Meaning.FUEL, Meaning.AMOUNT, Meaning.UNIT,
    Meaning.PERMIT_NUMBER,
)  # fmt: skip


def is_animals(meaning: Meaning | None) -> bool:
    """Whether it is a class that is counted: one of `ANIMALS`, or an added one."""
    return meaning is not None and (meaning.is_added or meaning in ANIMALS)


def is_class(meaning: Meaning | None) -> bool:
    return meaning is Meaning.OTHER_ANIMALS or is_animals(meaning)


def is_count(meaning: Meaning | None) -> bool:
    return meaning is not None and (meaning.is_added or meaning in COUNTS)


def animal_meanings() -> tuple[Meaning, ...]:
    """Those to offer as answers."""
    return (*ANIMALS, *map(Meaning, current_vocabulary().classes))


@dataclass(frozen=True)
class Heading:
    """`part` is the age band or other part of a class, such as "4 6" or "bred".

    `rank` is how far down its list the wording is: of two for one meaning, the lower wins.
    A `loose` wording, such as "Cows", does not quite say which class it is. `called` is the class
    that the words name, where the `ages` put the animals in another.
    """

    meaning: Meaning
    part: str = ""
    year: str | None = None
    is_total: bool = False
    loose: bool = False
    rank: int = 0
    facets: Facets = NO_FACETS
    ages: Ages | None = None
    called: Meaning | None = None

    def under(self, outer: Facets) -> "Heading":
        facets = self.facets.within(outer)
        return replace(self, facets=facets, year=facets.year)


def _ranked(wordings: dict[str, list[str]], *, bare: bool = False) -> dict[str, Heading]:
    return {
        key: Heading(Meaning(meaning), rank=0 if bare else rank)
        for meaning, group in wordings.items()
        for rank, wording in enumerate(group)
        for key in (squeezed(wording), *[_without_filler(wording)] * bare)
    }


def _without_filler(text: str) -> str:
    return "".join(word for word in words_of(text) if word not in FILLER)


@lru_cache(maxsize=16)
def vocabulary_of(classes: tuple[AddedClass, ...]) -> Vocabulary:
    """A class is known by its name, with or without a final s, and by its headings."""
    if not classes:
        return NOTHING_ADDED
    named = [
        *((added.key.label.removesuffix("s"), added.key) for added in classes),
        *((heading, added.key) for added in classes for heading in added.headings),
        *((added.key.label, added.key) for added in classes),
    ]
    spellings = (
        (text, key) for each, key in named for text in (_without_filler(each), squeezed(each))
    )
    nouns = {words[0] for each, _ in named if len(words := words_of(each)) == 1}
    nouns |= {added.key.rpartition("_")[2] for added in classes}
    return Vocabulary(
        tuple(sorted({added.key.value for added in classes})),
        {text: key.value for text, key in spellings if text},
        frozenset(filter(str.isalpha, nouns)) - FILLER - FARM_WORDS,
    )


def _added_class(name: str) -> Heading | None:
    key = current_vocabulary().wordings.get(name)
    return Heading(Meaning(key)) if key else None


_DETAILS = _ranked(WORDS["details"])
_EQUIPMENT = _ranked(WORDS["equipment"])
_ANIMALS = _ranked(WORDS["animals"], bare=True)
_LOOSE = _ranked(WORDS["loose"], bare=True)
_ANY_CATTLE = frozenset(map(squeezed, WORDS["any_cattle"]))
_AGES, _PARTS = word_set("ages"), word_set("parts")
_SIDES = {"under", "over", "less", "more", "menos", "mas"}
_WHOLE_HERD = ("", "cattle", "herd", "cows", "livestock", "stock", "ganado", "hato", "vacas")
_LACTATION = re.compile(r"(?i)\b([1-4])(?:st|nd|rd|th|\+)(?=\W+lactation)")
_ORDINALS = {"1": "first", "2": "second", "3": "third", "4": "fourth"}
# A pivot table's heading, where the sum is of each row's own records.
_PIVOTED = re.compile(r"(?i)^sum of (?=(head|head ?count|count|population|quantity|qty)$)")
_LINK = re.compile(r"\(?https?://\S*")
# Footnote marks, "on site", and the manure systems by which the federal size limits are named.
_ASIDES = re.compile(
    r"\[.\]|[¹²³]|\([^()]*manure[^()]*\)|- ?(dry|liquid) manure$|\bon[- ]?(site|(the )?farm)\b",
    re.IGNORECASE,
)


@cached_by_vocabulary
def read_heading(text: str, equipment: bool = False) -> Heading | None:
    text = _LINK.sub("", text) if "://" in text else text
    if len(text) > 100:
        return None
    whole = squeezed(text)
    if equipment and whole in _EQUIPMENT:
        return _EQUIPMENT[whole]
    if (detail := _DETAILS.get(whole)) and detail.meaning is not Meaning.POPULATION:
        return detail
    if place := _DETAILS.get(re.sub("(number|no|id|name)$", "", whole)):
        detail = detail or (place if place.meaning in (Meaning.PEN, Meaning.FLOCK) else None)
    if animals := read_animals(text):
        return replace(animals, rank=detail.rank) if detail else animals
    # A footnote mark or a remark in brackets changes nothing, unless it is on a count.
    bare = squeezed(re.sub(r"\(.*\)|\[.*\]|[¹²³]", "", text))
    found = (equipment and _EQUIPMENT.get(bare)) or _DETAILS.get(bare) or _in_two_languages(text)
    return detail or (found if found and found.meaning is not Meaning.POPULATION else None)


def _in_two_languages(text: str) -> Heading | None:
    words = words_of(text)
    for middle in range(1, len(words)):
        if first := _DETAILS.get("".join(words[:middle])):
            second = _DETAILS.get("".join(words[middle:]))
            if second and second.meaning is first.meaning:
                return min(first, second, key=lambda heading: heading.rank)
    return None


@cached_by_vocabulary
def read_animals(text: str) -> Heading | None:
    """The class that a heading or a cell names. With only facets, it is a count of no class."""
    if added := _added_class(squeezed(text)):
        return added
    text = _LACTATION.sub(lambda found: _ORDINALS[found[1]], _PIVOTED.sub("", text))
    facets, rest = read_facets(_ASIDES.sub(" ", text))
    words = rest.split()
    has_age = any(word.isdigit() for word in words)
    ages = [word for word in words if has_age and (word.isdigit() or word in _AGES)]
    names = [word for word in words if word not in ages and word not in FILLER]
    is_total = facets.statistic is Statistic.TOTAL
    found: Heading | None
    if is_total and (name := "".join(names)) in _WHOLE_HERD and not ages:
        found = Heading(Meaning.ROW_TOTAL, "cows" if name == "vacas" else name)
    elif names:
        found = _of_class(names, ages) or _in_both(names, ages)
    else:
        is_count = not ages and (words or facets is not NO_FACETS)
        found = Heading(Meaning.POPULATION) if is_count else None
    return found and replace(found, year=facets.year, is_total=is_total, facets=facets)


def _in_both(names: list[str], ages: list[str]) -> Heading | None:
    """One class named twice, as in two languages."""
    numbers = [word for word in ages if word.isdigit()]
    if len(numbers) > 1 and numbers[: len(numbers) // 2] == numbers[len(numbers) // 2 :]:
        ages = ages[: len(ages) - ages[::-1].index(numbers[0]) - 1]
    for middle in range(1, len(names)):
        first, second = _of_class(names[:middle], ages), _of_class(names[middle:], ages)
        if first and second and first.meaning is second.meaning:
            return second if first.loose else first
    return None


def _of_class(names: list[str], age_words: list[str]) -> Heading | None:
    ages = read_ages(age_words)
    band = [word for word in age_words if word.isdigit() or word in _SIDES]
    for parts in ([], [word for word in names if word in _PARTS]):
        name = "".join(word for word in names if word not in parts)
        known = _ANIMALS.get(name) or _LOOSE.get(name)
        if added := _added_class(name):
            return replace(added, part=" ".join(parts + band), ages=ages)
        is_other = known and known.meaning is Meaning.OTHER_ANIMALS
        if is_other and not current_vocabulary().nouns.isdisjoint(names):
            return None  # "Sheep or lambs", where sheep have a factor, is worth a question.
        if ages and name in _ANY_CATTLE and (meaning := _class_of_age(ages)):
            return Heading(meaning, " ".join([name, *parts, *band]), ages=ages)
        if known:
            kind = [name] if name in WORDS["kinds"] or known.meaning not in ANIMALS else []
            part = " ".join(kind + parts + band)
            return _by_age(Heading(known.meaning, part, loose=name in _LOOSE, ages=ages))
    return None


def _class_of_age(ages: Ages) -> Meaning | None:
    if ages.are_calves:
        return Meaning.CALVES
    is_young = ages.oldest and ages.oldest <= HEIFER_MONTHS[1]
    return Meaning.HEIFERS if ages.are_past_calfhood and is_young else None


def _by_age(heading: Heading) -> Heading | None:
    """None where the ages take in both calves and heifers, or are not one band."""
    ages, called = heading.ages, heading.meaning
    if called not in (Meaning.CALVES, Meaning.HEIFERS):
        return heading
    if not ages:
        return heading if sum(map(str.isdigit, heading.part.split())) < 3 else None
    if ages.are_calves:
        meaning = Meaning.CALVES
    elif ages.are_past_calfhood or (called is Meaning.HEIFERS and ages.youngest is None):
        meaning = Meaning.HEIFERS
    else:
        return None
    return heading if meaning is called else replace(heading, meaning=meaning, called=called)


def is_total_of_cows(text: str) -> bool:
    heading = read_animals(text)
    is_total = heading and heading.is_total
    return bool(heading and is_total and (heading.meaning is Meaning.ROW_TOTAL or heading.loose))


def is_only_units(text: str) -> bool:
    """As in a second heading row that says `(head)` under each class."""
    return FILLER.issuperset(words_of(text))
