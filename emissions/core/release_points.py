"""Where a source's emissions reach the air. The limits are those of EPA's CAERS."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from aer.core.decimals import figure
from aer.core.documents import Document, Exact
from aer.core.messages import Message, joined
from aer.core.places import place_problems
from aer.core.terms import Term

PI = Decimal("3.14159265358979")
STACK_LIMITS = {
    "height_ft": (Decimal(1), Decimal(1300)),
    "diameter_ft": (Decimal("0.001"), Decimal(300)),
    "temperature_f": (Decimal(-30), Decimal(4000)),
    "flow_acfm": (Decimal("0.00000001"), Decimal(12_000_000)),
}
FUGITIVE_HEIGHT_LIMITS = Decimal(1), Decimal(500)
FEET_A_MINUTE_LIMITS = Decimal("0.06"), Decimal(90_000)

Measure = Annotated[Exact, Field(decimal_places=12, max_digits=24)]


class ReleaseKind(Term):
    FUGITIVE = "fugitive", "Open air, with no stack"
    VERTICAL = "vertical", "Stack that points up"
    RAIN_CAP = "rain_cap", "Stack that points up, with a rain cap"
    HORIZONTAL = "horizontal", "Stack that points sideways"
    GOOSE_NECK = "goose_neck", "Goose-neck stack"
    DOWNWARD = "downward", "Vent that points down"


class ReleasePointData(Document):
    """One with no coordinates is at the facility's."""

    kind: ReleaseKind
    height_ft: Measure | None = None
    diameter_ft: Measure | None = None
    temperature_f: Measure | None = None
    flow_acfm: Measure | None = None
    latitude: Annotated[Exact, Field(ge=-90, le=90, decimal_places=12)] | None = None
    longitude: Annotated[Exact, Field(ge=-180, le=180, decimal_places=12)] | None = None

    def __str__(self) -> str:
        def shown(number: Decimal | None) -> str:
            return "" if number is None else figure(number)

        parts = (
            self.kind.label,
            (height := shown(self.height_ft)) and Message("{height} ft high", height=height),
            (diameter := shown(self.diameter_ft))
            and Message("{diameter} ft across", diameter=diameter),
            (temperature := shown(self.temperature_f)) and f"{temperature} °F",
            (flow := shown(self.flow_acfm)) and Message("{flow} cubic feet a minute", flow=flow),
            self.latitude is not None
            and Message(
                "at {latitude}, {longitude}", latitude=self.latitude, longitude=self.longitude
            ),
        )
        return joined(", ", parts)

    @property
    def is_stack(self) -> bool:
        return self.kind is not ReleaseKind.FUGITIVE

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if problems := [joined(": ", problem) for problem in release_problems(dict(self))]:
            raise ValueError(joined(" ", problems))
        return self


def release_problems(point: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Each field that is wrong, and how."""
    if (point["latitude"] is None) != (point["longitude"] is None):
        blank = "latitude" if point["latitude"] is None else "longitude"
        yield blank, Message("Give both the latitude and the longitude, or neither.")
    yield from place_problems(point["latitude"], point["longitude"]).items()
    is_stack = point["kind"] != ReleaseKind.FUGITIVE
    limits = STACK_LIMITS if is_stack else {"height_ft": FUGITIVE_HEIGHT_LIMITS}
    problems: dict[str, str] = {}
    for name in STACK_LIMITS:
        if point[name] is None:
            problems |= {name: Message("A stack needs this.")} if is_stack else {}
        elif name not in limits:
            problems[name] = Message("Only a stack has this. Leave it blank, or choose a stack.")
        elif not limits[name][0] <= point[name] <= limits[name][1]:
            least, most = map(figure, limits[name])
            problems[name] = Message("This must be from {least} to {most}.", least=least, most=most)
    yield from problems.items()
    if is_stack and not problems:
        speed = point["flow_acfm"] / (PI * (point["diameter_ft"] / 2) ** 2)
        if not FEET_A_MINUTE_LIMITS[0] <= speed <= FEET_A_MINUTE_LIMITS[1]:
            yield (
                "flow_acfm",
                Message(
                    "Through a stack of this diameter, that is {speed} feet a minute. "
                    "Check the flow, and that the diameter is in feet.",
                    speed=figure(speed, 2),
                ),
            )
