from collections.abc import Iterable
from dataclasses import dataclass, field

from aer.core.errors import BadInput


@dataclass
class Remarks:
    """What reading a file turns up. A problem stops it, once all of them are known."""

    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def stop_at_problems(self) -> None:
        if self.problems:
            raise BadInput(*dict.fromkeys(self.problems))


def quoted(value: object) -> str:
    text = str(value)
    return f'"{text if len(text) <= 60 else text[:57] + "..."}"'


def listed(items: Iterable[object]) -> str:
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last
