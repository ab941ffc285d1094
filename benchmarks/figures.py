from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """A measurement, and the most that it may be."""

    name: str
    value: float
    target: float
    unit: str
    note: str = ""

    @property
    def missed(self) -> bool:
        return self.value > self.target

    def __str__(self) -> str:
        value, target = f"{self.value:,.2f} {self.unit}", f"at most {self.target:g}"
        return (
            f"{'MISS' if self.missed else 'ok':5}{self.name:46}{value:>16}  {target:13}{self.note}"
        )
