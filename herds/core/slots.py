"""A class of animal as a file divides it, and which divisions overlap."""

from collections.abc import Iterable
from typing import NamedTuple

from herds.core.ages import Ages
from herds.core.headings import Heading, Meaning
from herds.core.words import word_set

_APART = word_set("apart")
_FLOCKS = (Meaning.LAYERS, Meaning.BROILERS)
_COWS = (Meaning.MILKING_COWS, Meaning.DRY_COWS)


class Slot(NamedTuple):
    """A class, or a part of one. A farm's different slots are added, unless one holds another.

    `called` is the class that the file's words name. It is None for a slot that overlaps no other.
    """

    meaning: Meaning
    part: str = ""
    called: Meaning | None = None
    ages: Ages | None = None
    loose: bool = False

    @classmethod
    def of(cls, heading: Heading) -> "Slot":
        called = heading.called or heading.meaning
        return cls(heading.meaning, heading.part, called, heading.ages, heading.loose)

    @classmethod
    def apart(cls, meaning: Meaning, wording: str) -> "Slot":
        return cls(meaning, wording)

    def is_within(self, whole: "Slot") -> bool:
        if self == whole or not (self.called and whole.called):
            return False
        if whole.loose:
            return self.meaning in _COWS and not self.loose
        if whole.meaning is Meaning.BIRDS and self.meaning in _FLOCKS:
            return not whole.part
        if self.called is not whole.called or self.loose:
            return False
        if whole.ages and self.ages:
            is_named = any(not word.isdigit() for word in whole.part.split()[:1])
            return whole.ages != self.ages and whole.ages.hold(self.ages) and not is_named
        return not whole.part


def parts_of(whole: Slot, slots: Iterable[Slot]) -> list[Slot]:
    """The slots whose animals `whole` may count as well."""
    parts = [slot for slot in slots if slot.is_within(whole)]
    if whole.loose:  # "Cows" beside only "Dry cows" are the rest.
        return parts if any(slot.meaning is Meaning.MILKING_COWS for slot in parts) else []
    return [] if all(_APART.intersection(slot.part.split()) for slot in parts) else parts
