"""Checking the classes of animal that an edition adds."""

import re
from collections import Counter
from collections.abc import Iterator

from aer.core.terms import MAX_KEY
from emissions.core.editions import Activity, AddedClass, Edition
from emissions.core.terms import AnimalClass, AnimalKind
from herds.core.headings import ANIMALS, Meaning, is_class, read_heading
from herds.core.words import squeezed, words_of
from inventory.core.method import Livestock

MAX_CLASSES = 30
MAX_HEADINGS = 40
MAX_HEADING = 100
MAX_HINT = 200
NAME_RULE = f"Use up to {MAX_KEY} letters, digits and spaces, starting with a letter."

# A key is also the name of a worksheet's field, a preview's column and a key in the results.
_TAKEN = {
    *AnimalClass, *AnimalKind, *Livestock, *Meaning, "practice", "destination", "seen", "then",
    "continue", "facility", "farm_id", "result", "total", "ff10_obstacles",
}  # fmt: skip
_LIKE_A_FIELD = re.compile(r"band_\d+|(.*_)?share_.*|.*_(practice|destination)")
_SHIPPED_NAMES = {squeezed(meaning) for meaning in ANIMALS}
_CODES = {
    "cers_material": (r"[0-9]{1,6}", "EPA's material code has up to 6 digits"),
    "ces": (r"[0-9]{1,10}", "a CES has up to 10 digits"),
    "eic": (r"[0-9]{3}-?[0-9]{3}-?[0-9]{4}-?[0-9]{4}", "an EIC has 14 digits: 000-000-0000-0000"),
    "nonpoint_scc": (r"[0-9]{10}", "a nonpoint SCC has 10 digits"),
}


def key_of(name: str) -> str:
    """`dairy_goats`, for "Dairy goats"."""
    return "_".join(words_of(name.lower()))


def class_problems(edition: Edition) -> Iterator[str]:
    if len(edition.added_classes) > MAX_CLASSES:
        yield f"added_classes: an edition can add at most {MAX_CLASSES}"
        return
    for key, times in Counter(added.key for added in edition.added_classes).items():
        if times > 1:
            yield f"added_classes: {key} is listed twice"
    for added in edition.added_classes:
        for field, problem in field_problems(added, edition):
            yield f"added_classes.{added.key}.{field}: {problem}"
    for activity in edition.activities:
        yield from (f"{activity.code}: {problem}" for problem in _uncovered(activity, edition))


def field_problems(added: AddedClass, edition: Edition) -> Iterator[tuple[str, str]]:
    """Each with the field at fault."""
    if added.key in _TAKEN or _LIKE_A_FIELD.fullmatch(added.key):
        yield "key", f"“{added.key.label}” already means something here. Choose another name"
    elif problem := _wording_problem(added.key.label, added, edition):
        yield "key", problem
    if len(added.hint) > MAX_HINT:
        yield "hint", f"it can have at most {MAX_HINT} characters"
    if len(added.headings) > MAX_HEADINGS:
        yield "headings", f"a class can have at most {MAX_HEADINGS}"
    for heading in added.headings[:MAX_HEADINGS]:
        if problem := _wording_problem(heading, added, edition):
            yield "headings", problem
    for field, (pattern, rule) in _CODES.items():
        if (code := getattr(added, field)) and not re.fullmatch(pattern, code):
            yield field, rule


def classes_without_factors(edition: Edition) -> list[AnimalClass]:
    return [each.key for each in edition.added_classes if not edition.activity_counting(each.key)]


def wordings_taken(added: AddedClass) -> Iterator[str]:
    """Those that a herd file would otherwise count as one of every edition's classes."""
    for wording in (added.key.label, *added.headings):
        if (known := read_heading(wording)) and known.meaning in ANIMALS:
            yield f"“{wording}” no longer counts as {known.meaning.label.lower()}"


def _wording_problem(wording: str, added: AddedClass, edition: Edition) -> str:
    """It may take a wording from a wider class, as "Sows" from swine, but not that class's name."""
    if len(wording) > MAX_HEADING or not any(map(str.isalpha, squeezed(wording))):
        return f"a heading needs a word, and can have at most {MAX_HEADING} characters"
    known = read_heading(wording)
    if known and (not is_class(known.meaning) or squeezed(wording) in _SHIPPED_NAMES):
        return f"in a herd file, “{wording}” already means: {known.meaning.label}"
    for other in edition.added_classes:
        wordings = map(squeezed, (other.key, *other.headings))
        if other.key is not added.key and squeezed(wording) in wordings:
            return f"in a herd file, “{wording}” already means: {other.key.label}"
    return ""


def _uncovered(activity: Activity, edition: Edition) -> Iterator[str]:
    known = edition.animal_classes
    for animals in dict.fromkeys((*activity.animal_classes, *activity.scc_by_class)):
        if animals not in known:
            yield f"{animals} is not a class: list it in added_classes, or use {', '.join(known)}"
    is_feed = activity.is_livestock and not activity.counts_animals
    if is_feed and all(animals.is_added for animals in activity.animal_classes):
        yield "an added class is counted by the head. List its feed with no animals"
