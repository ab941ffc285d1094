"""Reading a sheet of engines, boilers and tanks, and giving each to its farm."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from aer.core.messages import Message, joined
from emissions.core.terms import Fuel
from emissions.core.units import Unit
from herds.core.cells import has_value, id_key, read_id, read_year
from herds.core.grids import Cell
from herds.core.headings import EQUIPMENT, IDS, Meaning
from herds.core.records import Equipment, Farm
from herds.core.remarks import Remarks, either
from herds.core.rows import RowKind, RowReader
from herds.core.tables import Row, SheetTable
from herds.core.words import squeezed

T = TypeVar("T")

MOST_FOR_A_FARM = 200
NEEDED = (Meaning.EQUIPMENT_TYPE, Meaning.FUEL, Meaning.AMOUNT, Meaning.UNIT)

# What the template offers: the start of each one's activity code, and its type on a report.
TYPES = {
    Message("Engine"): ("engine", "Stationary engine"),
    Message("Portable engine"): ("engine", "Portable engine"),
    Message("Boiler"): ("boiler", "Boiler"),
    Message("Heater"): ("boiler", "Heater"),
    Message("Tank"): ("tank", "Fuel dispensing"),
    Message("Aboveground tank"): ("tank", "Aboveground tank"),
    Message("Underground tank"): ("tank", "Underground tank"),
}
FUELS = {fuel.label: fuel for fuel in Fuel if fuel is not Fuel.OTHER}
UNITS = {unit.label: unit for unit in (Unit.GAL, Unit.KGAL, Unit.THERM, Unit.MMBTU, Unit.MMSCF)}
_KINDS = {"engine": Message("engine"), "boiler": Message("boiler"), "tank": Message("tank")}
_OTHER_WORDS = {
    "stationaryengine": "Engine", "generator": "Engine", "waterheater": "Heater",
    "storagetank": "Tank", "fueltank": "Tank", "lpg": "Propane", "dieselfuel": "Diesel",
    "ng": "Natural gas", "gal": "gallons", "gallon": "gallons", "kgal": "1,000 gallons",
    "therm": "therms", "mmbtu": "million Btu", "mmscf": "million cubic feet",
    "motor": "Engine", "motorportatil": "Portable engine", "caldera": "Boiler",
    "calentador": "Heater", "tanque": "Tank", "tanquesobreelsuelo": "Aboveground tank",
    "tanquesubterraneo": "Underground tank", "gasnatural": "Natural gas", "gasolina": "Gasoline",
    "propano": "Propane", "galones": "gallons", "1000galones": "1,000 gallons",
    "termias": "therms", "millonesdebtu": "million Btu",
    "millonesdepiescubicos": "million cubic feet",
}  # fmt: skip
_GAS_UNITS, _LIQUID_UNITS = (Unit.THERM, Unit.MMBTU, Unit.MMSCF), (Unit.GAL, Unit.KGAL)
_FUELS_WITH_FACTORS = {
    "engine": (Fuel.DIESEL, Fuel.NATURAL_GAS, Fuel.GASOLINE),
    "boiler": (Fuel.DIESEL, Fuel.NATURAL_GAS, Fuel.PROPANE),
    "tank": (Fuel.GASOLINE,),
}


def with_equipment(
    farms: Sequence[Farm], tables: Sequence[SheetTable], year: str | None, remarks: Remarks
) -> list[Farm]:
    """A farm that is only on the equipment sheet is added, with no head counts."""
    farms = list(farms)
    known: dict[tuple[str, str], list[int]] = defaultdict(list)
    for index, farm in enumerate(farms):
        for key in _keys(farm):
            known[key].append(index)
    owned = defaultdict(list)
    for table in tables:
        reader = RowReader(table, remarks)
        for row in _equipment_rows(reader, year):
            owner, item = Farm(**reader.identify(row)), _equipment(reader, row)
            keys = _keys(owner)
            matches = next(
                (known[key] for key in keys[: -1 if owner.id else None] if known[key]), []
            )
            if not keys and len(farms) == 1:
                matches = [0]
            elif keys and not matches:
                matches = [len(farms)]
                farms.append(owner)
                for key in keys:
                    known[key] += matches
            if len(matches) != 1:
                remarks.problems.append(
                    Message("{place}: give the ID of this row's facility.", place=table.place(row))
                )
            elif item:
                owned[matches[0]].append(item)
    for index, items in owned.items():
        if len(items) > MOST_FOR_A_FARM:
            remarks.problems.append(
                Message(
                    "{farms} has more than {limit} pieces of equipment, the limit.",
                    farms=str(farms[index]),
                    limit=MOST_FOR_A_FARM,
                )
            )
        farms[index] = replace(farms[index], equipment=tuple(items))
    return farms


def _keys(farm: Farm) -> list[tuple[str, str]]:
    """Its IDs, and last its name. A farm with neither has none."""
    ids = [(str(kind), id_key(getattr(farm, kind))) for kind in IDS if getattr(farm, kind)]
    return [*ids, ("name", squeezed(farm.name))] if ids or farm.name else []


def _equipment_rows(reader: RowReader, year: str | None) -> list[Row]:
    table = reader.table
    if missing := [meaning for meaning in NEEDED if not table.column(meaning)]:
        reader.remarks.problems += [
            Message(
                '{place} lists equipment, but has no "{meaning}" column.',
                place=table.place(),
                meaning=meaning.label,
            )
            for meaning in missing
        ]
        return []
    rows = [
        each.row
        for each in reader.sorted_rows()
        if each.kind is not RowKind.TOTAL
        and any(has_value(each.row[column]) for column in table.having(*EQUIPMENT))
    ]
    if not (years := table.column(Meaning.YEAR)):
        return rows
    stated = [reader.read(row, years, read_year) for row in rows]
    if year is None and len(set(stated) - {None}) > 1:
        reader.remarks.problems.append(
            Message("{place} has several years. Say which to take.", place=table.place())
        )
    taken = [row for row, own in zip(rows, stated, strict=True) if year in (own, None)]
    if len(taken) < len(rows):
        reader.remarks.warnings.append(
            Message("{place}: only equipment of {year} was taken.", place=table.place(), year=year)
        )
    return taken


def _equipment(reader: RowReader, row: Row) -> Equipment | None:
    table, problems = reader.table, reader.remarks.problems
    kind = reader.read(row, table.column(Meaning.EQUIPMENT_TYPE), _one_of, TYPES)
    fuel = reader.read(row, table.column(Meaning.FUEL), _one_of, FUELS)
    amount = reader.read(row, table.column(Meaning.AMOUNT), reader.numbers.read)
    unit = reader.read(row, table.column(Meaning.UNIT), _one_of, UNITS)
    name = reader.words(row, Meaning.EQUIPMENT_NAME, 120)
    permit = reader.read(row, table.column(Meaning.PERMIT_NUMBER), read_id) or ""
    if not has_value(row[table.column(Meaning.AMOUNT)]):
        place = table.place(row, table.column(Meaning.AMOUNT))
        problems.append(Message("{place}: enter the year's fuel, or 0 for none.", place=place))
    if kind and fuel and fuel not in _FUELS_WITH_FACTORS[kind[0]]:
        problems.append(
            Message(
                "{place}: a {fuel} {kinds} has no default factors. Remove the row, and add "
                "it in the report with your own factors.",
                place=table.place(row, table.column(Meaning.FUEL)),
                fuel=fuel.label.lower(),
                kinds=_KINDS[kind[0]],
            )
        )
    usable = _GAS_UNITS if fuel is Fuel.NATURAL_GAS else _LIQUID_UNITS
    if fuel and unit and unit not in usable:
        problems.append(
            Message(
                "{place}: give {fuel} in {units}.",
                place=table.place(row, table.column(Meaning.UNIT)),
                fuel=fuel.label.lower(),
                units=either(each.label for each in usable),
            )
        )
    if not (kind and fuel and unit) or amount is None:
        return None
    name = name or f"{fuel.label} {kind[0]}"
    return Equipment(name, kind[1], f"{kind[0]}_{fuel}", amount, unit, permit)


def _one_of(cell: Cell, options: Mapping[str, T]) -> T:
    word = squeezed(str(cell))
    for label, option in options.items():
        if word == squeezed(label) or _OTHER_WORDS.get(word) == label:
            return option
    raise ValueError(Message("is not one of: {options}", options=joined("; ", options)))
