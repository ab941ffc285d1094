"""Every PDF that the site gives is PDF/UA and PDF/A. veraPDF checks too, where it is on PATH."""

import io

import pytest
from django.core.management import call_command
from django.db import transaction
from django.urls import reverse
from pypdf import PdfReader

from aer.core import fonts
from aer.core.typesetting import html_to_pdf
from emissions.models import FacilityDetails
from facilities.jobs import run_waiting_jobs
from tests.support.files import EXAMPLES, pdf_text
from tests.support.pdf_tags import assert_accessible, verapdf_faults
from tests.support.people import client_for
from tests.whole_site.routes import routes

NAMES = "김 목장 陈氏牧场"

pytestmark = pytest.mark.any_database


def test_every_pdf_can_be_read_by_a_screen_reader(district, tmp_path):
    run_waiting_jobs()
    clients = {role: client_for(district.users[role]) for role in ("signer", "administrator")}
    paths = []
    for number, route in enumerate(routes(district)):
        if route.url.endswith("pdf"):
            with transaction.atomic():
                client = clients["signer" if "signer" in route.openers else "administrator"]
                response = client.get(route.url)
                transaction.set_rollback(True)
            if response["Content-Type"] == "application/pdf":
                assert_accessible(content := response.getvalue(), route.name)
                paths.append(tmp_path / f"{number}-{route.name.replace(':', '-')}.pdf")
                paths[-1].write_bytes(content)

    for command, example in (("screen", "screening-mixed-farm"), ("inventory", "inventory-2023")):
        paths.append(tmp_path / f"{command}.pdf")
        call_command(command, EXAMPLES / f"{example}.json", "--pdf", paths[-1])
        assert_accessible(paths[-1].read_bytes(), command)

    assert len(paths) >= 7
    assert verapdf_faults(paths) == []


def test_a_name_is_printed_in_a_font_that_has_it_or_else_as_its_code_numbers():
    content = html_to_pdf(f"<p>{NAMES} \U000f0041", ())

    text = "".join(pdf_text(content).split())
    assert fonts.with_stand_ins(NAMES).replace(" ", "") + "[U+F0041]" in text
    used = PdfReader(io.BytesIO(content)).pages[0]["/Resources"]["/Font"]
    assert len(used) > 1 or fonts.unprintable(NAMES)


def test_the_signer_is_told_of_a_name_that_no_font_has(dairy_report, signer, monkeypatch):
    FacilityDetails.objects.update(name=f"Peña’s {NAMES}")
    page = reverse("filing:submit", args=[dairy_report.pk])
    korean_and_latin = bytes(code < 0x300 or 0xAC00 <= code <= 0xD7A3 for code in range(0x10000))
    monkeypatch.setattr(fonts, "_installed", lambda: korean_and_latin)

    assert "no font for these characters: 陈 氏 牧 场." in client_for(signer).get(page).text
