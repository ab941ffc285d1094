"""Filling the worksheet from a farm's annual report, and what is lost on the way."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from aer.core.decimals import MAX_QUANTITY, POUNDS_PER_TON, ZERO, round_to, trimmed
from aer.core.messages import Message, joined
from emissions.core.calculation import ProcessResult, calculate, category_of, pounds_by_pollutant
from emissions.core.editions import Edition
from emissions.core.herd import line_of
from emissions.core.report import ReportData, SourceData
from emissions.core.terms import AnimalClass, Category, Fuel
from emissions.core.units import Unit, times
from screening.core.factors import POLLUTANTS
from screening.core.peaks import peaks_in
from screening.core.worksheet import Worksheet

_ANIMALS: dict[str | None, str] = {
    AnimalClass.MILKING_COWS: "milk_cows",
    AnimalClass.LAYERS: "chickens",
    AnimalClass.BROILERS: "chickens",
}
_EQUIPMENT: dict[tuple[Category, Fuel | None], str] = {
    (Category.INTERNAL_COMBUSTION, Fuel.DIESEL): "engines",
    (Category.INTERNAL_COMBUSTION, Fuel.NATURAL_GAS): "engines",
    (Category.INTERNAL_COMBUSTION, Fuel.GASOLINE): "engines",
    (Category.STORAGE_TANK, Fuel.GASOLINE): "gasoline_tanks",
    (Category.EXTERNAL_COMBUSTION, Fuel.DIESEL): "heaters",
    (Category.EXTERNAL_COMBUSTION, Fuel.NATURAL_GAS): "heaters",
}
_HORSEPOWER = ("hp", "bhp", "horsepower")
_GALLONS = ("gal", "gals", "gallon", "gallons")


@dataclass(frozen=True)
class Filled:
    """`to_check` is what had to be assumed; `report_tons` is by the report's own factors."""

    worksheet: Worksheet
    left_behind: tuple[str, ...]
    to_check: tuple[str, ...]
    report_tons: dict[str, Decimal]


class _LeftBehind(Exception):
    """The reason that a process has no place on the worksheet."""


def fill_from(report: ReportData, edition: Edition, most_rows: int) -> Filled:
    results = calculate(report, edition)
    animals = dict.fromkeys(_ANIMALS.values(), ZERO)
    rows: dict[str, list[dict[str, Any]]] = {part: [] for part in _EQUIPMENT.values()}
    left_behind, to_check = [], []
    for (source, _), result in zip(report.processes(), results, strict=True):
        place = joined(" ", [result.reference, result.title])
        doubts = _doubts(result)
        try:
            if result.activity and result.activity.is_livestock:
                kind, head = _animals(result, edition)
                animals[kind] = _within_limit(animals[kind] + head)
            else:
                part, row = _equipment(source, result, edition)
                if len(rows[part]) == most_rows:
                    raise _LeftBehind(
                        Message(
                            "each part of the worksheet holds {most_rows} rows", most_rows=most_rows
                        )
                    )
                rows[part].append(row)
                if part == "engines" and result.fuel is Fuel.DIESEL:
                    doubts.append(
                        Message("the engine's age is not known, so it counts as before 1996")
                    )
        except _LeftBehind as reason:
            left_behind.append(_sentence(place, str(reason)))
        else:
            to_check += [_sentence(place, doubt) for doubt in doubts]
    pounds = pounds_by_pollutant(results)
    peaks = {f"most_{livestock}": head for livestock, head in peaks_in(report, edition).items()}
    if peaks:
        to_check.append(
            Message(
                "The most on any one day comes from the report's monthly counts or flocks, "
                "or else is its average. Raise it if there were ever more."
            )
        )
    return Filled(
        Worksheet.checked({"format": 1, "name": report.facility.name, **animals, **peaks, **rows}),
        tuple(left_behind),
        tuple(to_check),
        {key: pounds.get(key, ZERO) / POUNDS_PER_TON for key in POLLUTANTS},
    )


def _sentence(place: str, remark: str) -> str:
    return Message("{place}: {remark}.", place=place, remark=remark)


def _animals(result: ProcessResult, edition: Edition) -> tuple[str, Decimal]:
    if not (kind := _ANIMALS.get(line_of(result.process, edition))):
        raise _LeftBehind(Message("the worksheet works out pounds only for milk cows and chickens"))
    return kind, _usage(result, Unit.HEAD, edition)


def _equipment(
    source: SourceData, result: ProcessResult, edition: Edition
) -> tuple[str, dict[str, Any]]:
    activity, fuel = result.activity, result.fuel
    category = activity.category if activity and activity.unit else category_of(source, edition)
    if activity and activity.code == "tank_gasoline":
        fuel = Fuel.GASOLINE
    if not (part := _EQUIPMENT.get((category, fuel))):
        raise _LeftBehind(Message("the worksheet has no line for this equipment or fuel"))
    usage = _usage(result, Unit.THERM if fuel is Fuel.NATURAL_GAS else Unit.GAL, edition)
    if part == "gasoline_tanks":
        size = _capacity(source, _GALLONS)
        return part, {"name": source.name, "capacity_gallons": size, "throughput_gallons": usage}
    row = {"name": source.name, "fuel": str(fuel), "usage": usage}
    return part, row | ({"horsepower": _capacity(source, _HORSEPOWER)} if part == "engines" else {})


def _usage(result: ProcessResult, unit: Unit, edition: Edition) -> Decimal:
    if result.process.throughput is None or result.unit is None:
        raise _LeftBehind(Message("the report gives no amount for it yet"))
    if (ratio := edition.conversion(result.unit, unit, result.fuel)) is None:
        raise _LeftBehind(
            Message(
                "its {unit} cannot be turned into {wanted}",
                unit=result.unit.label,
                wanted=unit.label,
            )
        )
    return _within_limit(trimmed(round_to(times(result.process.throughput, ratio), 6)))


def _within_limit(amount: Decimal) -> Decimal:
    if amount > MAX_QUANTITY:
        raise _LeftBehind(Message("its amount is more than the worksheet takes"))
    return amount


def _capacity(source: SourceData, units: tuple[str, ...]) -> Decimal | None:
    return source.capacity if source.capacity_unit.strip(" .").lower() in units else None


def _doubts(result: ProcessResult) -> list[str]:
    doubts: list[str] = []
    classes = result.activity.animal_classes if result.activity else ()
    if AnimalClass.MILKING_COWS in classes and result.animal_class is None:
        doubts.append(Message("the report does not say milking or dry, so all count as milk cows"))
    if any(row.has_own_factor for row in result.emissions if row.key in POLLUTANTS):
        doubts.append(Message("your own factor was not carried over, and the worksheet's is used"))
    return doubts
