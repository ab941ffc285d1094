"""The workbook that a farm fills in and uploads, in its own language."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

import xlsxwriter

from aer.core.messages import Message, in_words
from emissions.core.terms import AnimalClass
from facilities.models import Facility
from herds.core.details import PRACTICE_NAMES
from herds.core.equipment import FUELS, TYPES, UNITS

FACILITY_COLUMNS = {
    "district_id": Message("Facility ID"),
    "place_id": Message("Place ID"),
    "name": Message("Facility name"),
    "address": Message("Street address"),
    "city": Message("City"),
    "county": Message("County"),
}
HERD_HEADINGS: tuple[str, ...] = (
    *FACILITY_COLUMNS.values(),
    Message("Milking cows"),
    Message("Dry cows"),
    Message("Heifers"),
    Message("Calves"),
    Message("Layers"),
    Message("Broilers"),
    Message("Swine"),
    Message("Bird feed (tons)"),
    Message("Flushed lanes"),
    Message("Manure practice"),
    Message("Best management practices"),
    Message("Contact name"),
    Message("Phone"),
    Message("Email"),
    Message("Mailing address"),
    Message("Mailing city"),
    Message("Mailing state"),
    Message("Mailing ZIP code"),
)
EQUIPMENT_HEADINGS = (
    Message("Facility ID"),
    Message("Facility name"),
    Message("Equipment name"),
    Message("Equipment type"),
    Message("Fuel"),
    Message("Amount used"),
    Message("Unit"),
    Message("Permit number"),
)
HERD_ADVICE = Message(
    "Enter the year's average head count of each class. Calves are under 3 months old. "
    "Leave a cell blank where there are none. Manure may be split, as in "
    "60% Spread on land; 40% Sent to a digester."
)
EQUIPMENT_ADVICE = Message(
    "Use one row for each engine, boiler, heater or gasoline tank, with the fuel that it used in "
    "the year. Leave the permit number blank if it has no permit."
)
FIRST_ROW = 3
ROWS_WITH_MENUS = 1000


def blank_sheet(facilities: Iterable[Facility], added: Iterable[AnimalClass] = ()) -> bytes:
    """Each class that an edition adds has a column, after the others."""
    headings, after = list(HERD_HEADINGS), HERD_HEADINGS.index("Swine") + 1
    headings[after:after] = [animals.label for animals in added]
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        herds = _sheet(workbook, Message("Herds"), HERD_ADVICE, headings)
        equipment = _sheet(workbook, Message("Equipment"), EQUIPMENT_ADVICE, EQUIPMENT_HEADINGS)
        for row, facility in enumerate(facilities, FIRST_ROW):
            for column, field in enumerate(FACILITY_COLUMNS):
                herds.write_string(row, column, getattr(facility, field))
            equipment.write_string(row, 0, facility.district_id)
            equipment.write_string(row, 1, facility.name)
        for heading, options in (("Equipment type", TYPES), ("Fuel", FUELS), ("Unit", UNITS)):
            _menu(equipment, EQUIPMENT_HEADINGS.index(heading), options)
        for heading in ("Flushed lanes", "Best management practices"):
            _menu(herds, headings.index(heading), (Message("Yes"), Message("No")))
        _menu(herds, headings.index("Manure practice"), PRACTICE_NAMES.values(), only=False)
    return file.getvalue()


def _menu(sheet: Any, column: int, options: Iterable[str], *, only: bool = True) -> None:
    # A spreadsheet's menu is split at commas.
    words = [in_words(word).replace(",", "") for word in options]
    menu = {"validate": "list", "source": words, "show_error": only}
    sheet.data_validation(FIRST_ROW, column, ROWS_WITH_MENUS, column, menu)


def _sheet(workbook: Any, name: str, advice: str, headings: Sequence[str]) -> Any:
    sheet = workbook.add_worksheet(in_words(name))
    sheet.write_string(0, 0, in_words(advice))
    bold = workbook.add_format({"bold": True, "bottom": 1})
    sheet.write_row(FIRST_ROW - 1, 0, map(in_words, headings), bold)
    as_text = workbook.add_format({"num_format": "@"})  # So that an ID keeps its leading zeros.
    for column, heading in enumerate(headings):
        is_long = heading.endswith(("name", "address", "practice", "practices"))
        width = max(28 if is_long else 16, len(in_words(heading)))
        sheet.set_column(
            column, column, width, as_text if "ID" in heading or "ZIP" in heading else None
        )
    sheet.freeze_panes(FIRST_ROW, 0)
    return sheet
