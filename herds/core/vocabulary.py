"""The wordings of the classes that an edition adds, which hold while one file is read.

Nearly every step of reading asks what some words mean, so the vocabulary is set around the whole
reading, as Django sets a language, and is not handed from step to step.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """`classes` are keys, and `wordings` gives one for each squeezed wording.

    `nouns` are the single words that name these animals.
    """

    classes: tuple[str, ...] = ()
    wordings: dict[str, str] = field(default_factory=dict)
    nouns: frozenset[str] = frozenset()

    @contextmanager
    def in_force(self) -> Iterator[None]:
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)


NOTHING_ADDED = Vocabulary()
_current = ContextVar("vocabulary", default=NOTHING_ADDED)
current_vocabulary = _current.get


def cached_by_vocabulary(function: Callable[P, T]) -> Callable[P, T]:
    """`lru_cache`, for a function whose answer depends on the vocabulary in force."""

    @lru_cache(maxsize=4096)
    def cached(vocabulary: Vocabulary, *args: Any, **kwargs: Any) -> T:
        return function(*args, **kwargs)

    @wraps(function)
    def lookup(*args: Any, **kwargs: Any) -> T:
        return cached(current_vocabulary(), *args, **kwargs)

    return lookup
