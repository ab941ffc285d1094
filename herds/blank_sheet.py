"""The workbook that a farm fills in and uploads."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

import xlsxwriter

from emissions.core.terms import AnimalClass
from facilities.models import Facility
from herds.core.details import PRACTICE_NAMES
from herds.core.equipment import FUELS, TYPES, UNITS

FACILITY_COLUMNS = {
    "district_id": "Facility ID",
    "place_id": "Place ID",
    "name": "Facility name",
    "address": "Street address",
    "city": "City",
    "county": "County",
}
HERD_HEADINGS = (
    *FACILITY_COLUMNS.values(), "Milking cows", "Dry cows", "Heifers", "Calves", "Layers",
    "Broilers", "Swine", "Bird feed (tons)", "Flushed lanes", "Manure practice",
    "Best management practices", "Contact name", "Phone", "Email", "Mailing address",
    "Mailing city", "Mailing state", "Mailing ZIP code",
)  # fmt: skip
EQUIPMENT_HEADINGS = (
    "Facility ID", "Facility name", "Equipment name", "Equipment type", "Fuel", "Amount used",
    "Unit", "Permit number",
)  # fmt: skip
HERD_ADVICE = (
    "Enter the year's average head count of each class. Calves are under 3 months old. "
    "Leave a cell blank where there are none. Manure may be split, as in "
    "60% Spread on land; 40% Sent to a digester."
)
EQUIPMENT_ADVICE = (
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
        herds = _sheet(workbook, "Herds", HERD_ADVICE, headings)
        equipment = _sheet(workbook, "Equipment", EQUIPMENT_ADVICE, EQUIPMENT_HEADINGS)
        for row, facility in enumerate(facilities, FIRST_ROW):
            for column, field in enumerate(FACILITY_COLUMNS):
                herds.write_string(row, column, getattr(facility, field))
            equipment.write_string(row, 0, facility.district_id)
            equipment.write_string(row, 1, facility.name)
        for heading, options in (("Equipment type", TYPES), ("Fuel", FUELS), ("Unit", UNITS)):
            _menu(equipment, EQUIPMENT_HEADINGS.index(heading), options)
        for heading in ("Flushed lanes", "Best management practices"):
            _menu(herds, headings.index(heading), ("Yes", "No"))
        _menu(herds, headings.index("Manure practice"), PRACTICE_NAMES.values(), only=False)
    return file.getvalue()


def _menu(sheet: Any, column: int, options: Iterable[str], *, only: bool = True) -> None:
    words = [word.replace(",", "") for word in options]  # A spreadsheet's menu is split at commas.
    menu = {"validate": "list", "source": words, "show_error": only}
    sheet.data_validation(FIRST_ROW, column, ROWS_WITH_MENUS, column, menu)


def _sheet(workbook: Any, name: str, advice: str, headings: Sequence[str]) -> Any:
    sheet = workbook.add_worksheet(name)
    sheet.write_string(0, 0, advice)
    sheet.write_row(FIRST_ROW - 1, 0, headings, workbook.add_format({"bold": True, "bottom": 1}))
    as_text = workbook.add_format({"num_format": "@"})  # So that an ID keeps its leading zeros.
    for column, heading in enumerate(headings):
        width = 28 if heading.endswith(("name", "address", "practice", "practices")) else 16
        sheet.set_column(
            column, column, width, as_text if "ID" in heading or "ZIP" in heading else None
        )
    sheet.freeze_panes(FIRST_ROW, 0)
    return sheet
