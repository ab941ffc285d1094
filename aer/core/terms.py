from enum import StrEnum
from typing import Self

from aer.core.messages import Message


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
