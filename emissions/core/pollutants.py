from dataclasses import dataclass
from typing import Annotated

from pydantic import AfterValidator

from aer.core.assets import read_fixture


@dataclass(frozen=True)
class Pollutant:
    """A toxic has a code on Form TACS; a criteria pollutant has none."""

    key: str
    name: str
    code: int | None = None
    cas: str = ""

    def __str__(self) -> str:
        return f"{self.name} ({self.key})" if self.key != self.key.lower() else self.name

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
        ("VOC", "Organic gases"),
        ("CH4", "Methane"),
        ("SPOG", "Specific organics"),
        ("NOx", "Nitrogen oxides"),
        ("SOx", "Sulfur oxides"),
        ("CO", "Carbon monoxide"),
        ("PM", "Particulate matter"),
    )
}
BILLED_CRITERIA = tuple(key for key in CRITERIA if key != "CH4")
TOXICS = {entry["key"]: Pollutant(**entry) for entry in read_fixture("toxics.yaml")["toxics"]}
POLLUTANTS = CRITERIA | TOXICS


def _known(key: str) -> str:
    if key not in POLLUTANTS:
        raise ValueError(f"unknown pollutant {key!r}; use one of {', '.join(POLLUTANTS)}")
    return key


PollutantKey = Annotated[str, AfterValidator(_known)]
