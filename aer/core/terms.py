import re
from collections.abc import Iterable
from enum import StrEnum
from threading import Lock
from typing import Any, Self
from weakref import WeakValueDictionary

from aer.core.messages import Message

MAX_KEY = 40
OPEN_KEY = re.compile(r"[a-z][a-z0-9]*(_[a-z0-9]+)*")

# Weak, because a file can name any key. One object for each key, because terms compare by `is`.
_added: "WeakValueDictionary[tuple[type, str], Any]" = WeakValueDictionary()
_adding = Lock()


class Term(StrEnum):
    """A stored key with the words that people see for it."""

    label: str

    def __new__(cls, key: str, label: str = "") -> Self:
        term = str.__new__(cls, key)
        term._value_ = key
        term.label = Message(label)
        return term

    @classmethod
    def choices(cls) -> list[tuple[str, str]]:
        return [(term.value, term.label) for term in cls]


class OpenTerm(Term):
    """A list that data can add to: `AnimalClass("dairy_goats")` is labeled "Dairy goats".

    Iterating gives only the members in the code. Whoever takes a key from outside checks it
    against the data that adds it.
    """

    is_added: bool

    def __init__(self, *_: str) -> None:
        self.is_added = False

    @classmethod
    def _missing_(cls, key: object) -> Self | None:
        if not (isinstance(key, str) and len(key) <= MAX_KEY and OPEN_KEY.fullmatch(key)):
            return None
        key = str(key)
        with _adding:
            if (term := _added.get((cls, key))) is None:
                term = _added[cls, key] = str.__new__(cls, key)
                term._name_, term._value_, term.is_added = key.upper(), key, True
                term.label = Message(key.replace("_", " ").capitalize())
        return term

    @classmethod
    def in_order(cls, keys: Iterable[str]) -> list[Self]:
        """The members among these, as the code lists them, and then the others by name."""
        rest = set(keys)
        members = [term for term in cls if term in rest]
        return members + [cls(key) for key in sorted(rest.difference(members))]

    def __reduce_ex__(self, protocol: object) -> tuple[type[Self], tuple[str]]:
        return type(self), (self.value,)

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: object, handler: object) -> dict[str, Any]:
        return {
            "type": "string",
            "pattern": f"^{OPEN_KEY.pattern}$",
            "maxLength": MAX_KEY,
            "description": f"{', '.join(cls)}, or one that the year's edition adds",
        }
