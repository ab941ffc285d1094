"""Checking an edition of factors that staff have typed or uploaded."""

import re
from collections import Counter
from collections.abc import Iterator

from aer.core.documents import Citation, Standing
from aer.core.errors import BadInput
from district.core.added_classes import class_problems
from emissions.core.editions import NO_PRACTICE, Activity, Edition
from emissions.core.units import Unit

KEY = re.compile(r"[A-Za-z0-9][-A-Za-z0-9_]{0,39}")
KEY_RULE = "Use up to 40 letters, digits, hyphens and underscores, with no spaces."
MAX_ACTIVITIES = 300
MAX_NAME = 120
# Reports rely on these in every edition.
OWN_FACTORS_ACTIVITY = "custom"


def read_edition(content: bytes) -> Edition:
    return usable(Edition.read(content))


def usable(edition: Edition) -> Edition:
    """The edition, if reports can be worked out with it."""
    if problems := list(_problems(edition)):
        raise BadInput(*problems)
    return edition


def uncited_changes(old: Edition, new: Edition) -> list[str]:
    """The figures that changed but still claim the source of the old figure."""
    before = {what: (value, citation) for what, value, citation in _cited_figures(old)}
    return [
        what
        for what, value, citation in _cited_figures(new)
        if what in before and value != before[what][0] and citation.source == before[what][1].source
    ]


def _cited_figures(edition: Edition) -> Iterator[tuple[str, object, Citation]]:
    for practice in (*edition.practices, edition.bmp):
        yield f"practice {practice.key}", practice.control, practice.citation
    for fuel, heat in edition.heat_contents.items():
        yield f"heat content of {fuel}", (heat.mmbtu, heat.per), heat.citation
    for activity in edition.activities:
        for key, factor in activity.factors.items():
            if factor.value is not None and factor.citation:
                value = (factor.value, factor.per or activity.unit)
                yield f"{key} factor of {activity.code}", value, factor.citation


def _problems(edition: Edition) -> Iterator[str]:
    if len(edition.activities) > MAX_ACTIVITIES or len(edition.practices) > MAX_ACTIVITIES:
        yield f"an edition can have at most {MAX_ACTIVITIES} activities, and as many practices"
        return
    codes = [activity.code for activity in edition.activities]
    keys = [practice.key for practice in edition.practices]
    for place, names in (("key", [edition.key]), ("activities", codes), ("practices", keys)):
        for name, times in Counter(names).items():
            if not KEY.fullmatch(name):
                yield f"{place}: {name!r} cannot be used. {KEY_RULE}"
            if times > 1:
                yield f"{place}: {name} is listed twice"
    if not 0 < len(edition.name.strip()) <= MAX_NAME:
        yield f"name: should have 1 to {MAX_NAME} characters"
    for practice in (*edition.practices, edition.bmp):
        if not practice.name.strip():
            yield f"The practice {practice.key} needs a name"
    own = edition.activity(OWN_FACTORS_ACTIVITY)
    if own is None or own.unit:
        yield f"activities: every edition needs {OWN_FACTORS_ACTIVITY}, with no unit of its own"
    if NO_PRACTICE not in keys:
        yield f"practices: every edition needs {NO_PRACTICE}"
    for what, _, citation in _cited_figures(edition):
        if not citation.source.strip():
            yield f"The {what} needs a source"
        if citation.standing is Standing.ILLUSTRATIVE:
            yield f"The {what} is illustrative, but farms sign for the pounds that it gives"
    if empty := [fuel for fuel, heat in edition.heat_contents.items() if not heat.mmbtu]:
        yield f"heat_contents.{empty[0]}.mmbtu: must be more than zero"
        return
    yield from class_problems(edition)
    for activity in edition.activities:
        yield from (f"{activity.code}: {p}" for p in _activity_problems(activity, edition))


def _activity_problems(activity: Activity, edition: Edition) -> Iterator[str]:
    if not all(0 < len(words.strip()) <= MAX_NAME for words in (activity.name, *activity.path)):
        yield f"its name and each step of its path should have 1 to {MAX_NAME} characters"
    if activity.is_livestock and activity.unit not in (Unit.HEAD, Unit.TON):
        yield "livestock is counted by the head, and its feed by the ton"
    if activity.factors and not activity.unit:
        yield "an activity with factors needs a unit"
    for key, factor in activity.factors.items():
        unit, per = activity.unit, factor.per
        if unit and per and edition.conversion(unit, per, activity.fuel) is None:
            yield f"the {key} factor is per {per}, to which {unit} cannot be converted"
    coarse, fine = activity.pm10_share, activity.pm25_share
    if coarse is not None and fine is not None and fine > coarse:
        yield "PM2.5 is part of PM10, so its share cannot be the greater"
    for scc in filter(None, (activity.scc, *activity.scc_by_class.values())):
        if not re.fullmatch(r"[0-9]{8}([0-9]{2})?", scc):
            yield f"the SCC {scc!r} should have 8 or 10 digits"
