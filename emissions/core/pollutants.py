from dataclasses import dataclass
from typing import Annotated

from pydantic import AfterValidator

from aer.core.assets import read_fixture
from aer.core.messages import Message, joined


@dataclass(frozen=True)
class Pollutant:
    """A toxic has a code on Form TACS; a criteria pollutant has none."""

    key: str
    name: str
    code: int | None = None
    cas: str = ""

    def __str__(self) -> str:
        return joined(" ", (self.name, self.key != self.key.lower() and f"({self.key})"))

    @property
    def is_toxic(self) -> bool:
        return self.code is not None

    @property
    def places(self) -> int:
        """The decimal places of a row's pounds."""
        return 6 if self.is_toxic else 2


# In the order of Form C's columns.
CRITERIA = {
    key: Pollutant(key, name)
    for key, name in (
        ("VOC", Message("Organic gases")),
        ("CH4", Message("Methane")),
        ("SPOG", Message("Specific organics")),
        ("NOx", Message("Nitrogen oxides")),
        ("SOx", Message("Sulfur oxides")),
        ("CO", Message("Carbon monoxide")),
        ("PM", Message("Particulate matter")),
    )
}
BILLED_CRITERIA = tuple(key for key in CRITERIA if key != "CH4")
TOXICS = {
    entry["key"]: Pollutant(**entry | {"name": Message(entry["name"])})
    for entry in read_fixture("toxics.yaml")["toxics"]
}
POLLUTANTS = CRITERIA | TOXICS


def _known(key: str) -> str:
    if key not in POLLUTANTS:
        raise ValueError(
            Message(
                "unknown pollutant {key}; use one of {known}",
                key=repr(key),
                known=", ".join(POLLUTANTS),
            )
        )
    return key


PollutantKey = Annotated[str, AfterValidator(_known)]
