"""Warnings, summaries and the list of forms, in the reader's language."""

import io
import re

import openpyxl
import pytest
from django.urls import reverse
from django.utils import translation
from lxml import html

from aer.core.messages import in_words
from emissions.core.checks import CheckedReport, validate
from emissions.core.editions import shipped_edition
from forms_reports.core.forms import TITLES
from tests.languages.test_reports import speaking
from tests.support.reports import data_with, process


def warned(check, before, now):
    """In English, as it is stored, and in Spanish."""
    previous, report = (CheckedReport(each, shipped_edition("2022")) for each in (before, now))
    (message,) = (found.message for found in validate(report, previous) if found.check == check)
    with translation.override("es"):
        return f"{message}", in_words(message)


def test_a_change_in_emissions_names_toxics_as_other_pages_do():
    with_engine = data_with(process(), process("engine_diesel", 10, unit="gal"))

    english, spanish = warned("emissions_changed", with_engine, data_with(process()))

    assert re.search(r"; Benzene fell 100%, from 0\.\d+ to 0 lb; 1,3-Butadiene fell", english)
    assert "NOx fell 100%, from 6.04 to 0.00 lb" in english
    assert re.search(r"; Benceno bajó 100%, de 0\.\d+ a 0 lb; 1,3-Butadieno bajó", spanish)


@pytest.mark.parametrize(("head", "unit"), [("1", "cabeza"), ("1.5", "cabezas"), ("0", "cabezas")])
def test_one_head_is_singular(head, unit):
    english, spanish = warned("herd_changed", data_with(process()), data_with(process("58a", head)))

    assert f"from 900 to {head} head," in english
    assert f"de 900 a {head} {unit}" in spanish
    assert ("cabezas" in spanish) == (unit == "cabezas")


def test_a_summary_downloads_in_the_pages_language(dairy_report, signer):
    def downloaded(language, kind, page="summary", *args):
        address = reverse(f"forms_reports:{page}", args=[dairy_report.pk, *args])
        return speaking(language, signer).get(address, {"export": kind, "table": 1}).getvalue()

    spanish = downloaded("es", "csv").decode("utf-8-sig")
    sheet = openpyxl.load_workbook(io.BytesIO(downloaded("es", "xlsx"))).active

    assert spanish.startswith("Contaminante,Libras,Toneladas,Cuota,")
    assert "\nGases orgánicos (VOC)," in spanish
    assert "Contaminante" in [cell.value for cell in sheet["A"]]
    assert b"\nOrganic gases (VOC)," in downloaded("en", "csv")
    assert downloaded("es", "csv", "compare") != downloaded("en", "csv", "compare")
    assert downloaded("es", "csv", "form", "S") == downloaded("en", "csv", "form", "S")


def test_the_list_of_forms_says_what_each_holds(dairy_report, signer):
    def hints(language):
        page = speaking(language, signer).get(
            reverse("forms_reports:print", args=[dairy_report.pk])
        )
        return set(html.fromstring(page.text).xpath("//li//span[contains(@class, 'hint')]/text()"))

    assert len(hints("es") - hints("en")) == len(TITLES)
