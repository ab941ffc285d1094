"""Form X's people and mailing updates, and Form N."""

from dataclasses import replace

import pytest

from emissions.workspace import Workspace
from forms_reports.core.forms import lay_out, names_in_package
from forms_reports.core.printout import DECLARATION
from forms_reports.printing import form_pdf, package_pdf
from forms_reports.signers import signer_initial
from forms_reports.statements import printout_of
from tests.forms_reports.printouts import ATTACHMENT, SIGNATURE, everything, priced
from tests.support.files import pdf_pages, pdf_text
from tests.support.filing import sign
from tests.support.forms import submit
from tests.support.people import client_for
from tests.support.reports import data_with, process

SIGNER, PREPARER = "Declaration and authorized signature", "Preparer"
ALONE = replace(SIGNATURE, preparer_name="", ready_at=None)
OWNER = {"title": "Owner", "phone": "555-0101", "extension": "7", "fax": "555-0102"}


def section(printout, title):
    return next(dict(f.entries) for f in lay_out(printout, "X").fields if f.title == title)


def person(title, signature, **fields):
    shown = section(priced(data_with(process(), **fields), signature), title)
    return [shown[label] for label in ("Name", "Title", "Telephone", "Extension", "Fax")]


def test_the_signer_is_named_even_if_the_report_names_nobody():
    assert person(SIGNER, ALONE) == ["Example Signer", "", "555-0100 (facility)", "", ""]


@pytest.mark.parametrize("name", ["example  signer", ""])
def test_the_signer_has_the_details_that_the_report_gives(name):
    assert person(SIGNER, ALONE, signer={"name": name, **OWNER}) == [
        "Example Signer",
        *OWNER.values(),
    ]


def test_the_signer_never_gets_another_persons_title():
    shown = person(SIGNER, ALONE, signer={"name": "Someone Else", **OWNER})
    assert shown == ["Example Signer", "", "555-0100 (facility)", "", ""]


def test_what_was_typed_at_signing_comes_first():
    typed = replace(ALONE, signer_title="Trustee", signer_phone="555-0199")
    assert person(SIGNER, typed, signer=OWNER)[1:4] == ["Trustee", "555-0199", ""]


@pytest.mark.parametrize(
    ("signature", "preparer", "expected"),
    [
        (SIGNATURE, {"name": "Named Preparer", **OWNER}, ["Named Preparer", "Owner"]),
        (SIGNATURE, OWNER, ["Example Preparer", "Owner"]),
        (ALONE, {}, ["Example Signer", ""]),
        (ALONE, OWNER, ["", "Owner"]),
    ],
)
def test_the_preparer_is_named_or_marked_it_ready_or_signed(signature, preparer, expected):
    assert person(PREPARER, signature, preparer=preparer)[:2] == expected


def test_form_x_is_one_page_with_the_factors_declared_and_the_audit_notice():
    former = dict.fromkeys(["owner", "mailing_address", "mailing_city", "contact_name"], "Old")
    [page] = pdf_pages(form_pdf(priced(everything().but(former_mailing=former), SIGNATURE), "X"))
    assert "emission factors used" in page
    assert "may audit" in page


def test_a_signed_version_keeps_the_declaration_that_it_was_signed_under():
    printout = priced(everything(), replace(SIGNATURE, declaration="An earlier wording."))
    preambles = [fields.preamble for fields in lay_out(printout, "X").fields]
    assert "An earlier wording." in preambles
    assert DECLARATION not in preambles


def test_mailing_updates_are_what_differs_from_the_start(dairy_report, signer):
    client, url = client_for(signer), f"/reports/{dairy_report.pk}/facility/"
    submit(client, url, mailing_address="PO Box 22", contact_name="Someone Else")
    submit(client, url, mailing_address="PO Box 2", contact_name="Example Contact", city="Newtown")
    printout = printout_of(Workspace.open(signer, dairy_report.pk))
    assert section(printout, "Mailing information updates") == {
        "Street address": "PO Box 2 (was PO Box 1)"
    }


def test_a_signers_title_is_remembered_for_them_alone(dairy_report, signer, neighbor):
    sign(dairy_report, signer, title="Owner", phone="555-0101")
    assert signer_initial(signer, data_with()) == {"title": "Owner", "phone": "555-0101"}
    assert signer_initial(neighbor, data_with()) == {"title": "", "phone": ""}


def notes(printout):
    tables = lay_out(printout, "N").tables
    return [[cell.text for cell in row.cells] for table in tables for row in table.rows]


def test_explanations_stand_beside_the_warnings_that_the_signer_saw():
    data = data_with(process(), explanations={"grew": "Bought a herd", "gone": "Stale"})
    warnings = {"grew": "The herd doubled.", "other": "No calves."}
    assert notes(priced(data, replace(SIGNATURE, warnings=warnings))) == [
        ["The herd doubled.", "Bought a herd"],
        ["No calves.", "None given"],
    ]


def test_the_package_carries_explanations_even_where_the_warnings_are_not_known():
    printout = priced(data_with(process(), explanations={"herd_grew:ES1-P1": "Bought <b>cows"}))
    assert notes(printout) == [["Herd grew: ES1-P1 58a Milking cows", "Bought <b>cows"]]
    assert "Bought <b>cows" in pdf_text(package_pdf(printout))
    assert "N" not in names_in_package(priced(data_with(process())).statement)


def test_flocks_and_destinations_are_printed():
    flocks = [{"head": 7300, "placed": "2025-01-05", "removed": "2025-02-19"}]
    recycled = [{"pollutant": "NH3", "recycled_lb": 5, "recycled_to": "Example Recycler"}]
    data = data_with(
        process("59a", 900, animal_class="broilers", flocks=flocks, pollutants=recycled),
        manure_evidence={"birds": {"destination": "Example Orchard", "attachments": [ATTACHMENT]}},
    )
    flock, average, manure, waste = notes(priced(data))
    assert "7,300 × 45 days" in flock[2]
    assert average[2:] == ["328,500 ÷ 365 days = 900", "900"]
    assert manure[1:] == ["Example Orchard", "stack test.pdf"]
    assert waste[:2] == ["B4-1: Ammonia (NH3) recycled", "Example Recycler"]
