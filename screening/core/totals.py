"""Parts I to V: each line's pounds, their totals, and the answer."""

from dataclasses import dataclass
from decimal import Decimal, localcontext
from itertools import count

from aer.core.decimals import EXACT, POUNDS_PER_TON, ZERO, figure, round_to, total
from aer.core.messages import Message, joined
from aer.core.terms import Term
from screening.core.factors import POLLUTANTS, Factors, Rate, large_facilities
from screening.core.head_counts import HeadCount, head_counts, source_of_limits
from screening.core.worksheet import Engine, Heater, Tank, Worksheet


class Part(Term):
    ENGINES = "engines", "Engines"
    TANKS = "tanks", "Gasoline tanks"
    ANIMALS = "animals", "Animals"
    HEATERS = "heaters", "Heaters and boilers"


@dataclass(frozen=True)
class Line:
    """`not_counted` is the reason for leaving it out; `assumed` is what stood in for a blank."""

    name: str
    description: str
    usage: Decimal
    rate: Rate
    own_factors: dict[str, Decimal]
    not_counted: str = ""
    assumed: tuple[str, ...] = ()

    @property
    def factors(self) -> dict[str, Decimal]:
        return self.rate.factors | self.own_factors

    @property
    def pounds(self) -> dict[str, Decimal]:
        factors = {} if self.not_counted else self.factors
        with localcontext(EXACT):
            return {key: self.rate.pounds(self.usage, factors.get(key, ZERO)) for key in POLLUTANTS}


@dataclass(frozen=True)
class Screening:
    """`animals_to_cross` is the fewest more of one kind that put VOC above the threshold."""

    name: str
    factors: Factors
    threshold_tons: Decimal
    lines: dict[Part, tuple[Line, ...]]
    pounds: dict[Part, dict[str, Decimal]]
    total_pounds: dict[str, Decimal]
    tons: dict[str, Decimal]
    animals_to_cross: dict[str, int]
    head_counts: tuple[HeadCount, ...] = ()
    source_of_limits: str = ""

    @property
    def large_herds(self) -> list[HeadCount]:
        return [count for count in self.head_counts if count.calls_for_permit]

    @property
    def calls_for_permit(self) -> bool:
        return bool(self.over or self.large_herds)

    @property
    def over(self) -> list[str]:
        """The pollutants whose unrounded tons are above the threshold. At it is not above it."""
        return [key for key, tons in self.tons.items() if tons > self.threshold_tons]

    @property
    def is_blank(self) -> bool:
        usages = (line.usage for lines in self.lines.values() for line in lines)
        return not (any(usages) or any(count.head for count in self.head_counts))

    @property
    def printed_tons(self) -> dict[str, str]:
        return {key: _beside(tons, self.threshold_tons) for key, tons in self.tons.items()}

    @property
    def answer(self) -> str:
        tons = figure(self.threshold_tons)
        if not self.over:
            return Message(
                "Neither NOx nor VOC is above the threshold of {tons} tons a year.", tons=tons
            )
        if len(self.over) > 1:
            return Message("NOx and VOC are above the threshold of {tons} tons a year.", tons=tons)
        pollutant = self.over[0]
        return Message(
            "{pollutant} is above the threshold of {tons} tons a year.",
            pollutant=pollutant,
            tons=tons,
        )


def screen(worksheet: Worksheet, factors: Factors) -> Screening:
    threshold = worksheet.threshold_tons
    if threshold is None:
        threshold = factors.threshold_tons
    lines = {
        Part.ENGINES: tuple(_engine(engine, factors) for engine in worksheet.engines),
        Part.TANKS: tuple(_tank(tank, factors) for tank in worksheet.gasoline_tanks),
        Part.ANIMALS: (
            Line("", Message("Milk cows"), worksheet.milk_cows, factors.milk_cows, {}),
            Line(
                "", Message("Laying and broiler chickens"), worksheet.chickens, factors.chickens, {}
            ),
        ),
        Part.HEATERS: tuple(_heater(heater, factors) for heater in worksheet.heaters),
    }
    with localcontext(EXACT):
        pounds = {part: _added([line.pounds for line in lines[part]]) for part in Part}
        total_pounds = _added(list(pounds.values()))
        room = threshold * POUNDS_PER_TON - total_pounds["VOC"]
        animals = {"milk_cows": factors.milk_cows, "chickens": factors.chickens}
        return Screening(
            name=worksheet.name,
            factors=factors,
            threshold_tons=threshold,
            lines=lines,
            pounds=pounds,
            total_pounds=total_pounds,
            tons={key: lb / POUNDS_PER_TON for key, lb in total_pounds.items()},
            animals_to_cross={
                kind: int(room // rate.factors["VOC"]) + 1 if room >= 0 else 0
                for kind, rate in animals.items()
            },
            head_counts=head_counts(worksheet, large_facilities()),
            source_of_limits=source_of_limits(worksheet, large_facilities()),
        )


def _engine(engine: Engine, factors: Factors) -> Line:
    least = figure(factors.least_horsepower)
    description, not_counted, assumed = engine.kind.label, "", []
    if engine.horsepower is None:
        assumed.append(
            Message("Counted as {least} horsepower or more, since no size is given.", least=least)
        )
    else:
        description = joined(", ", [description, f"{figure(engine.horsepower)} hp"])
        if engine.horsepower < factors.least_horsepower:
            not_counted = Message("engines under {least} horsepower are left out", least=least)
    if engine.mobile:
        not_counted = Message("tractors, harvesters and other mobile equipment are left out")
    if engine.fuel == "diesel" and engine.before_1996 is None:
        assumed.append(Message("Counted as built before 1996, since no age is given."))
    return Line(
        engine.name,
        description,
        engine.usage,
        factors.engines[engine.kind],
        engine.own_factors,
        not_counted,
        () if not_counted else tuple(assumed),
    )


def _tank(tank: Tank, factors: Factors) -> Line:
    limit, size = factors.largest_exempt_tank_gallons, tank.capacity_gallons
    too_small = size is not None and size <= limit
    unsized = Message(
        "Counted as over {limit} gallons, since no size is given.", limit=figure(limit)
    )
    return Line(
        tank.name,
        Message("Gasoline tank")
        if size is None
        else Message("{size}-gallon tank", size=figure(size)),
        tank.throughput_gallons,
        factors.tanks,
        {},
        not_counted=Message("tanks of {limit} gallons or less are left out", limit=figure(limit))
        if too_small
        else "",
        assumed=(unsized,) if size is None else (),
    )


def _heater(heater: Heater, factors: Factors) -> Line:
    rate = factors.heaters[heater.fuel]
    return Line(heater.name, heater.fuel.label, heater.usage, rate, heater.own_factors)


def _added(amounts: list[dict[str, Decimal]]) -> dict[str, Decimal]:
    return {key: total(pounds[key] for pounds in amounts) for key in POLLUTANTS}


def _beside(tons: Decimal, threshold: Decimal) -> str:
    """To 2 places, or as many more as show which side it is on: 50.003 never prints as 50.00."""
    side = tons.compare(threshold)
    return figure(tons, next(n for n in count(2) if round_to(tons, n).compare(threshold) == side))
