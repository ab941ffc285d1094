from dataclasses import dataclass, field
from hashlib import blake2b

from aer.core.messages import Message, joined
from emissions.core.checks import Finding
from emissions.core.figures import Mark


@dataclass
class Answer:
    """One row. `url` is the field at which it is changed, and `earlier` is last year's value.

    `figures` are the keys of the figures that it shows. `topics` say which findings belong beside
    it: a reference such as ES1-P2, or a step, either with or without ":" and a field.
    """

    label: str
    value: str
    url: str
    note: str = ""
    earlier: str = ""
    evidence_url: str = ""
    is_unanswered: bool = False
    figures: tuple[str, ...] = ()
    topics: tuple[str, ...] = ()
    mark: Mark | None = None
    warnings: list[Finding] = field(default_factory=list)

    @property
    def token(self) -> str:
        """Changes with what the row shows, so that a tick confirms only what was seen."""
        return blake2b(repr((self.figures, self.value)).encode(), digest_size=6).hexdigest()


def listed(*parts: object) -> str:
    return joined("; ", parts)


def yes_or_no(answer: object) -> str:
    return Message("Yes") if answer else Message("No")
