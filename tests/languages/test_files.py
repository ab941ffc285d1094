"""What a farm downloads and uploads in Spanish."""

import io
import json
import re

import openpyxl
import pytest
from django.urls import reverse
from django.utils import translation
from pypdf import PdfReader

from aer.core.messages import Message, in_words
from emissions.models import Report
from emissions.report_files import import_report
from emissions.workspace import Workspace
from herds.blank_sheet import EQUIPMENT_HEADINGS, HERD_HEADINGS
from herds.core.details import PRACTICE_NAMES
from herds.core.equipment import FUELS, TYPES, UNITS
from tests.herds.sheets import as_xlsx, farms_in, imported
from tests.languages.leftovers import english_in_text
from tests.languages.test_reports import speaking
from tests.support.people import PROFILE


@pytest.mark.parametrize(
    ("language", "footer"),
    [("es", r"Hecho con AER.*Página 1 de 1"), ("en", r"Made with AER.*Page 1 of 1")],
)
def test_a_pdfs_footer_is_in_its_language(facility, signer, language, footer):
    printed = speaking(language, signer).get(f"/billing/statements/{facility.pk}/statement.pdf")

    assert re.search(footer, PdfReader(io.BytesIO(printed.content)).pages[0].extract_text(), re.S)


def template_for(client):
    return openpyxl.load_workbook(io.BytesIO(client.get(reverse("herds:template")).content))


def saved(workbook):
    workbook.save(file := io.BytesIO())
    return file.getvalue()


def fill_in(sheet, row, typed):
    columns = {cell.value: cell.column for cell in sheet[3]}
    for heading, value in typed.items():
        sheet.cell(row, columns[heading], value)


def test_the_herd_template_is_in_spanish_and_is_read_back(facility, signer):
    client = speaking("es", signer)
    herds, equipment = workbook = template_for(client)
    texts = [cell for sheet in workbook for row in sheet.values for cell in row if cell]
    manure = "60% Aplicado a la tierra; 40% Enviado a un digestor"
    fill_in(
        herds,
        4,
        {
            "Vacas en ordeña": 900,
            "Pasillos lavados con agua (flush)": "Sí",
            "Práctica de estiércol": manure,
        },
    )
    pump = {
        "Tipo de equipo": "Motor",
        "Combustible": "Diésel",
        "Cantidad usada": 2,
        "Unidad": "galones",
    }
    fill_in(equipment, 4, {"Nombre del equipo": "Bomba", **pump})

    upload = imported(client, saved(workbook))

    assert english_in_text(" ".join(texts), {"Example Dairy", *map(str, PROFILE.values())}) == set()
    assert upload.warnings == []
    herd, engine = Workspace.open(signer, Report.objects.get().pk).data.sources
    cows, diesel = herd.processes[0], engine.processes[0]
    assert (cows.activity, cows.throughput) == ("58e", 900)
    assert cows.disposal == {"land_application": 60, "digester": 40}
    assert (engine.name, diesel.activity, diesel.throughput) == ("Bomba", "engine_diesel", 2)


def test_every_heading_and_menu_choice_of_the_template_means_the_same_in_spanish():
    gas = (FUELS["Natural gas"].label, [unit for unit in UNITS if "gallons" not in unit])
    liquids = [(fuel, ["gallons"]) for fuel in FUELS if fuel != gas[0]]
    machines = [
        (kind, "Gasoline" if "ank" in kind else "Diesel", "1,000 gallons") for kind in TYPES
    ]
    machines += [
        ("Boiler" if fuel == "Propane" else "Engine", fuel, unit)
        for fuel, units in (gas, *liquids)
        for unit in units
    ]
    counts, contact = (
        [9] * 8,
        ["A", "951-555-0100", "a@example.org", "PO Box 1", "B", "CA", "92500"],
    )
    sheets = {
        "1": [HERD_HEADINGS]
        + [
            [
                n,
                n + 10,
                f"F{n}",
                "1 Road",
                "Chino",
                "Kern",
                *counts,
                "Yes",
                practice,
                "No",
                *contact,
            ]
            for n, practice in enumerate(PRACTICE_NAMES.values(), 1)
        ],
        "2": [EQUIPMENT_HEADINGS]
        + [
            [1, "F1", f"M{n}", kind, fuel, 5, unit, "G1"]
            for n, (kind, fuel, unit) in enumerate(machines)
        ],
    }

    def farms(language):
        with translation.override(language):
            worded = {
                name: [[in_words(Message(str(cell))) for cell in row] for row in rows]
                for name, rows in sheets.items()
            }
        return farms_in(as_xlsx(sheets=worded))

    assert farms("es") == farms("en")
    assert len(farms("es")[0]["equipment"]) == len(machines)


def test_a_doubt_about_a_report_file_is_shown_in_spanish(facility, signer):
    herd = {"category": "other", "processes": [{"activity": "58a", "throughput": "3.000"}]}
    content = json.dumps({"format": 1, "year": "2025", "facility": {}, "sources": [herd]}).encode()
    report = import_report(facility, signer, content, replace=False)

    page = speaking("es", signer).get(reverse("emissions:validation", args=[report.pk]))

    assert "3.000 vacas en ordeña se leyó como 3. ¿Quiere decir 3,000?" in page.text
