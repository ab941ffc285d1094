from collections.abc import Sequence
from dataclasses import dataclass

from aer.core.documents import Citation
from aer.core.messages import Message, joined
from emissions.core.checks import Place

HALF_UP = Message("a 5 rounds up")
ADDS_ROUNDED = Message("None: it adds figures that are already rounded, so the form adds up.")


class NoSuchFigure(LookupError):
    """The report has no figure of that name, perhaps because it has been edited since."""


@dataclass(frozen=True)
class Input:
    """`working` names its own explanation, where it is a figure too."""

    label: str
    text: str
    working: str = ""
    citation: Citation | None = None
    note: str = ""


@dataclass(frozen=True)
class Working:
    """How one figure was reached. `form` prints it, and `place` is where its inputs are typed."""

    title: str
    result: str
    form: str
    inputs: Sequence[Input]
    formula: Sequence[str]
    rounding: str = Message("None.")
    place: Place | None = None


def equation(terms: str, result: str) -> str:
    return joined(" = ", [terms, result])
