"""Reports that stretch the forms, and reading back a workbook or an XML file."""

import io
from datetime import UTC, datetime
from decimal import Decimal

import openpyxl
from lxml import etree

from emissions.core.pollutants import POLLUTANTS
from forms_reports.core.printout import DECLARATION, Printout, Signature
from forms_reports.core.schedules import illustrative_schedule
from tests.support.people import PROFILE
from tests.support.reports import data_with, example_data, process, statement_of

AWKWARD_NAME = '=1+1 "Peña" & O\'Neil <b>Dairy</b> --'
ATTACHMENT = {"name": "stack test.pdf", "sha256": "0" * 64, "size": 1}
CERS = {"c": "http://www.exchangenetwork.net/schema/cer/2"}

SIGNATURE = Signature(
    version=2,
    signer_name="Example Signer",
    signer_email="signer@example.com",
    signed_at=datetime(2026, 5, 2, 6, 59, tzinfo=UTC),
    declaration=DECLARATION,
    sha256="0123456789abcdef" * 4,
    preparer_name="Example Preparer",
    ready_at=datetime(2026, 1, 15, 17, 0, tzinfo=UTC),
    amendment_reason="Recounted the herd",
    amount_enclosed=Decimal("100.50"),
    check_number="1234",
)


def priced(data, signature=None):
    return Printout(statement_of(data, illustrative_schedule()), "Example Air District", signature)


def example(name):
    return Printout(statement_of(example_data(name)))


def own(pollutant, factor, **fields):
    reference = {"source": "source_test", "comment": "Test of May 2025"}
    return {"pollutant": pollutant, "factor": factor, **reference, **fields}


def every_pollutant():
    rows = [own(key, "1.5") for key in POLLUTANTS]
    return data_with(process("custom", 100, unit="hour", pollutants=rows))


def everything(attachments=(ATTACHMENT,)):
    """A late report with one of each thing that a form can show."""
    herd = [
        process(
            disposal={"land_application": 60, "out_of_basin": 40},
            bmp=True,
            pollutants=[own("CH4", "240", attachments=attachments)],
        ),
        process("58c", 400, age_bands={"4-6": 100, "7-14": 300}, name=AWKWARD_NAME),
    ]
    solvent = [
        own("VOC", "6.5", controlled=True, control="0.3"),
        own("SPOG", "0.2"),
        own("benzene", "0.05", recycled_lb="4.25"),
    ]
    return data_with(
        submitted_on="2026-06-15",
        facility={"id": "999001", "name": AWKWARD_NAME, **PROFILE},
        status={"state": "sold", "since": "2025-11-03", "other_name": "Example Buyer"},
        installments={"criteria": "500", "toxics": "250.25"},
        substances=[{"name": "Chlorine", "cas": "7782505", "used_lb": "12.5"}],
        signer={"name": "Example Signer", "title": "Owner", "phone": "555-0101"},
        preparer={"name": "Example Preparer", "organization": "Example Consulting"},
        fuels=["diesel"],
        sources=[
            {"name": AWKWARD_NAME, "permit_number": "G1234", "processes": herd},
            {
                "name": "Well pump",
                "perp": True,
                "processes": [process("engine_diesel", 18000, unit="gal", upset=True)],
            },
            {
                "name": "Parts washer",
                "category": "other_organics",
                "permitted": False,
                "processes": [process("custom", 200, unit="gal", pollutants=solvent)],
            },
        ],
    )


def workbook_rows(content):
    """Each sheet's rows, by its name. No cell may be a formula."""
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    assert not [
        cell for sheet in workbook for row in sheet for cell in row if cell.data_type == "f"
    ]
    return {sheet.title: list(sheet.values) for sheet in workbook}


def cers_texts(content, path):
    """`cers_texts(xml, "//c:PollutantCode")`."""
    return [node.text for node in etree.fromstring(content).xpath(path, namespaces=CERS)]
