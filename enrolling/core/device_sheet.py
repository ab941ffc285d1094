"""Reading a sheet that has one permitted device to a row."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from aer.core.assets import read_fixture
from aer.core.errors import BadInput
from emissions.core.devices import LIVESTOCK, PERMIT_FIELDS, Device
from emissions.core.terms import EQUIPMENT_TYPES, Fuel
from herds.core import Farm
from herds.core.cells import NumberStyle, has_value, read_id, read_words
from herds.core.files import read_grids
from herds.core.grids import Cell, Grid
from herds.core.matching import Directory
from herds.core.words import any_of, spaced, squeezed

T = TypeVar("T")

MOST_FOR_A_FACILITY = 200
MOST_PROBLEMS = 50
HEADINGS_WITHIN = 30
FACILITY_FIELDS = ("district_id", "place_id", "facility")
STATUS_FIELDS = ("status", "active", "inactive")
OTHER_EQUIPMENT = "Other equipment"
NO_DEVICES = "none"
NO_TABLE = (
    "No row of headings was found. The sheet needs a Facility ID, Place ID or Facility name "
    "column, and a Permit number, Application number or Device ID column."
)

_WORDS = read_fixture("device-headings.yaml")
_COLUMNS = {squeezed(word): key for key, words in _WORDS["columns"].items() for word in words}
_COLUMNS |= {
    squeezed(f"{before} {word} {after}"): key
    for key, words in _WORDS["yes_or_no_columns"].items()
    for word in words
    for before in ("", "is", "permit", "device")
    for after in ("", "y/n", "yes/no", "flag")
}
_YES, _NO = ("y", "yes", "t", "true", "1"), ("n", "no", "f", "false", "0")
_IN_FORCE = (*_WORDS["in_force"], *_WORDS["in_force_codes"])
_NOT_IN_FORCE = (*_WORDS["not_in_force"], *_WORDS["not_in_force_codes"])
_NAMED_TYPES = {squeezed(kind): kind for kinds in EQUIPMENT_TYPES.values() for kind in kinds}
_TYPES = {kind: any_of(words) for kind, words in _WORDS["types"].items()}
_FUELS = {Fuel(fuel): any_of(words) for fuel, words in _WORDS["fuels"].items()}
_TOTALS = frozenset(map(squeezed, _WORDS["totals"]))
_SERVES = re.compile(" (?:for|serving) ")
_WITH_UNIT = re.compile(r"([0-9][0-9.,' ]*?) ?([^\W\d_][^0-9]{1,28})")


def read_devices(
    content: bytes, directory: Directory, *, skip_unlisted: bool = False
) -> tuple[dict[int, list[Device]], list[str]]:
    """Each facility's devices by its key, and notes on what was left out. Raises BadInput."""
    reading = _Reading(directory, skip_unlisted)
    tables = [(grid, _heading_row(grid)) for grid in read_grids(content)]
    if all(start is None or grid.hidden for grid, start in tables):
        raise BadInput(NO_TABLE)
    for grid, start in tables:
        if start is not None and not grid.hidden:
            reading.read_table(grid, start)
        elif any(map(any, grid.rows)):
            why = "is hidden" if grid.hidden else "has no table of devices"
            reading.notes.append(f'The sheet "{grid.name}" {why}, and was left out.')
    reading.notes += [
        f"{place} says None, but other rows give that facility devices. Those were kept."
        for place, facility in reading.emptied.items()
        if reading.devices[facility]
    ]
    if reading.problems:
        raise BadInput(*_first_few(reading.problems, "problems"))
    if not reading.devices:
        raise BadInput("No row names a device of a facility on the list.")
    devices = {key: list(listed.values()) for key, listed in reading.devices.items()}
    return devices, _first_few(reading.notes, "notes")


@dataclass(frozen=True)
class _Row:
    """Its cells that have a value, and their headings, by what each column holds."""

    place: str
    cells: Mapping[str, Cell]
    headings: Mapping[str, Cell]

    def read(self, key: str, reader: Callable[..., T], *arguments: Any) -> T:
        cell = self.cells.get(key, "")
        try:
            return reader(cell, *arguments)
        except ValueError as error:
            raise BadInput(f'{self.place}, {self.headings[key]}: "{cell}" {error}.') from None

    def words(self, key: str, longest: int = 120) -> str:
        return self.read(key, read_words, longest)


@dataclass
class _Reading:
    directory: Directory
    skip_unlisted: bool
    devices: dict[int, dict[object, Device]] = field(default_factory=dict)
    emptied: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def read_table(self, grid: Grid, start: int) -> None:
        heading = grid.rows[start]
        meanings = _meanings(heading)
        columns = list(zip(heading, meanings, strict=True))
        if twice := next((key for key in meanings if key and meanings.count(key) > 1), None):
            alike = " and ".join(f'"{cell}"' for cell, key in columns if key == twice)
            self.problems.append(f"{_place(grid, start)}: {alike} mean the same. Keep only one.")
            return
        if unread := [str(cell) for cell, key in columns if cell and not key]:
            self.notes.append(f"Columns that were not read: {', '.join(unread)}.")
        if grid.garbled:
            self.notes.append(f'Some text reads as "{grid.garbled}". If wrong, save it as UTF-8.')
        rows = list(_rows(grid, start, meanings))
        capacities = [row.cells.get("capacity", "") for row in rows]
        numbers = NumberStyle.of(capacities, (), grid.delimiter)
        for row in rows:
            try:
                self._read_row(row, numbers)
            except BadInput as error:
                self.problems += error.problems

    def _read_row(self, row: _Row, numbers: NumberStyle) -> None:
        has_permit = bool(row.cells.keys() & PERMIT_FIELDS)
        is_described = len(row.cells) > 1 and row.cells.keys() & {"name", "equipment_type"}
        is_total = any(squeezed(str(row.cells.get(key, ""))) in _TOTALS for key in FACILITY_FIELDS)
        if is_total or not (has_permit or is_described):  # Or a subheading, or a footnote.
            self.notes.append(f"{row.place} names no permit, and was left out.")
            return
        if (facility := self._facility(row)) is None:
            return
        listed = self.devices.setdefault(facility, {})
        if squeezed(str(row.cells.get("name", ""))) == NO_DEVICES and not has_permit:
            self.emptied[row.place] = facility
            return
        if status := _lapsed_status(row):
            self.notes.append(f"{row.place} is {status}, and was left out.")
            return
        device = _device(row, numbers)
        key = device.device_id.casefold() or device
        if listed.get(key) == device:
            self.notes.append(
                f"{row.place} repeats an earlier row, and was counted once. If it is a second "
                "device, give each its own name or device ID."
            )
        elif key in listed:
            raise BadInput(
                f"{row.place}: an earlier row gives this facility another device with the ID "
                f"{device.device_id}."
            )
        elif len(listed) >= MOST_FOR_A_FACILITY:
            raise BadInput(f"{row.place}: one facility has over {MOST_FOR_A_FACILITY} devices.")
        listed[key] = device

    def _facility(self, row: _Row) -> int | None:
        ids = {kind: row.read(kind, read_id) for kind in ("district_id", "place_id")}
        farm = Farm(name=row.words("facility"), **ids)  # type: ignore[arg-type]
        if not farm.is_named:
            raise BadInput(f"{row.place}: give the facility's ID.")
        holders = {self.directory.holder(kind, given) for kind, given in ids.items()} - {None}
        if len(holders) > 1:
            raise BadInput(f"{row.place}: the facility ID and the Place ID are of two facilities.")
        if known := self.directory.match(farm):
            if farm.name and squeezed(farm.name) != squeezed(known.name):
                self.notes.append(f"{farm} is on the list as {known.name}.")
            return known.pk
        cause = "is not on the list of facilities" if farm.id else "names no facility, or several"
        if not self.skip_unlisted:
            raise BadInput(f"{row.place}: {farm} {cause}.")
        self.notes.append(f"{farm} {cause}, and was left out.")
        return None


def _meanings(heading: list[Cell]) -> list[str | None]:
    def meaning(cell: Cell) -> str | None:
        return _COLUMNS.get(squeezed(re.sub(r" (no|num|nbr)$", " number", spaced(str(cell)))))

    meanings = list(map(meaning, heading))
    bare = "facility" if "name" in meanings else "name"
    return [bare if each == "bare_name" else each for each in meanings]


def _heading_row(grid: Grid) -> int | None:
    for index, row in enumerate(grid.rows[:HEADINGS_WITHIN]):
        meanings = set(_meanings(row))
        if meanings & {*FACILITY_FIELDS} and meanings & {*PERMIT_FIELDS}:
            return index
    return None


def _rows(grid: Grid, start: int, meanings: list[str | None]) -> Iterator[_Row]:
    """A cell that is merged down several rows is in each. Headings that come again are skipped."""
    merged = {
        (row, left): grid.rows[top][left]
        for (top, left), (bottom, _) in grid.merged
        if start < top < len(grid.rows) and left < len(grid.rows[top])
        for row in range(top, min(bottom + 1, len(grid.rows)))
    }
    heading = grid.rows[start]
    headings = {key: cell for key, cell in zip(meanings, heading, strict=True) if key}
    for index, row in enumerate(grid.rows[start + 1 :], start + 1):
        whole = (merged.get((index, column), cell) for column, cell in enumerate(row))
        pairs = zip(meanings, whole, strict=False)
        cells = {key: cell for key, cell in pairs if key and _says_something(key, cell)}
        if cells and cells != headings:
            yield _Row(_place(grid, index), cells, headings)


def _says_something(key: str, cell: Cell) -> bool:
    return has_value(cell) or (key == "name" and squeezed(str(cell)) == NO_DEVICES)


def _place(grid: Grid, index: int) -> str:
    return f'Sheet "{grid.name}", row {index + 1}' if grid.name else f"Row {index + 1}"


def _device(row: _Row, numbers: NumberStyle) -> Device:
    permit = {key: row.read(key, read_id) for key in PERMIT_FIELDS}
    if not any(permit.values()):
        raise BadInput(f"{row.place}: give a permit number, an application number or a device ID.")
    name, typed = row.words("name", 300), row.words("equipment_type")
    kind = _type_in(typed) or _type_in(name) or OTHER_EQUIPMENT
    capacity, unit = row.read("capacity", _capacity, numbers)
    # "Propane or diesel" settles nothing, so the farm will say.
    said = spaced(row.words("fuel") or f"{typed} {name}")
    fuels = [fuel for fuel, words in _FUELS.items() if words.search(said)]
    return Device(
        name=(name or typed or f"Permitted device {max(permit.values())}")[:120],
        equipment_type=kind,
        fuel=fuels[0] if len(fuels) == 1 and kind != LIVESTOCK else None,
        capacity=capacity,
        capacity_unit=row.words("capacity_unit", 30) or unit,
        **permit,
    )


def _type_in(text: str) -> str | None:
    parts = _SERVES.split(spaced(text))
    found = (kind for part in parts for kind, words in _TYPES.items() if words.search(part))
    return _NAMED_TYPES.get(squeezed(text)) or next(found, None)


def _capacity(cell: Cell, numbers: NumberStyle) -> tuple[Any, str]:
    """The unit may follow the number, as in "250 hp"."""
    if isinstance(cell, str) and (parts := _WITH_UNIT.fullmatch(cell)):
        return numbers.read(parts[1]), parts[2]
    return numbers.read(cell), ""


def _lapsed_status(row: _Row) -> str:
    """What to call a permit that any of its columns puts out of force."""
    answers = [row.read(key, _is_in_force, key == "inactive") for key in STATUS_FIELDS]
    status = row.words("status").lower()
    return (
        "" if all(answers) else status if spaced(status) in _WORDS["not_in_force"] else "inactive"
    )


def _is_in_force(cell: Cell, yes_is_inactive: bool) -> bool:
    status = spaced(str(cell))
    if status in (*_YES, *_NO):
        return (status in _YES) != yes_is_inactive
    if status and status not in (*_IN_FORCE, *_NOT_IN_FORCE):
        raise ValueError("is neither active nor inactive")
    return status not in _NOT_IN_FORCE


def _first_few(remarks: list[str], what: str) -> list[str]:
    remarks = list(dict.fromkeys(remarks))
    more = len(remarks) - MOST_PROBLEMS
    return [*remarks[:MOST_PROBLEMS], f"And {more:,} more {what}."] if more > 0 else remarks
