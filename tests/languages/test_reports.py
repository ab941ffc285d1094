"""A report's pages are all in Spanish, and what they store is not."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import translation
from lxml import html

from aer.core.messages import Message, in_words
from emissions.editing import start_report
from emissions.models import ReportingYear
from emissions.report_files import export_report, import_report
from emissions.workspace import Workspace
from facilities.models import LogEntry
from tests.support.filing import sign
from tests.support.forms import fields_of, submit
from tests.support.full_report import full_report
from tests.support.people import client_for
from tests.support.reports import data_with, process, store_report

CODES = re.compile(
    r"\b([A-Z][A-Z0-9]+|[NS]Ox|lb|Excel|Control|Factor|Sector|No|Total|Fax|fax|error|provisional"
    r"|kgal|gal|mmbtu|mmscf|ton|bytes|Example Dairy)\b|\S+@\S+|\S+\.txt"
)
ENGLISH_WORDS = re.compile(r"\b(the|of|and|is|to|for|your|not|with|head|from|months?)\b", re.I)
PAGES = [
    "report",
    "questions",
    "worksheet",
    "equipment",
    "add_equipment",
    "contact",
    "details",
    "people",
    "status",
    "fuels",
    "sources",
    "add_source",
    "processes",
    "substances",
    "add_substance",
    "validation",
    *(f"{page} 2" for page in ("source", "edit_source", "release_point", "delete_source")),
    *(f"{page} 2 3" for page in ("activity", "process", "process_months", "add_pollutant")),
    *("process 2 4", "process_flocks 2 5", "pollutant 2 3 NH3", "manure_evidence cattle"),
]


def speaking(language, user):
    client = client_for(user)
    client.post("/language/", {"language": language})
    return client


def url(report, page):
    name, *place = page.split()
    return reverse(f"emissions:{name}", args=[report.pk, *place])


def texts(response):
    main = html.fromstring(response.text).find(".//main")
    for county in main.xpath(".//select[@name='county']/option[@value!='']"):
        county.drop_tree()
    found = main.xpath(".//text() | .//@aria-label | .//@label")
    return {" ".join(text.split()) for text in found}


def english_left(spanish, english):
    same = {text for text in spanish & english if re.search("[A-Za-z]{2}", CODES.sub("", text))}
    return same | set(filter(ENGLISH_WORDS.search, spanish))


def test_no_english_is_left_on_a_reports_pages(facility, signer):
    engine = process("engine_diesel", 1200, unit="gal")
    sign(store_report(facility, data_with(process(), engine, year="2022")), signer)
    report = import_report(facility, signer, full_report(lambda words: "77"), replace=False)
    addresses = ["/", facility.get_absolute_url(), *(url(report, page) for page in PAGES)]

    def read(language):
        client = speaking(language, signer)
        return set().union(*(texts(client.get(address)) for address in addresses))

    spanish = read("es")

    assert "¿Adónde va el estiércol del ganado?" in spanish
    assert english_left(spanish, read("en")) == set()


def test_what_is_stored_does_not_depend_on_the_language(facility, signer):
    def filled_in(language):
        client = speaking(language, signer)
        with translation.override(language):
            report = start_report(facility, ReportingYear.objects.get(key="2023"), signer)
        logged = set(LogEntry.objects.values_list("pk", flat=True))
        for page, typed in {
            "questions": {"operated": "all_year", "permit": "yes", "equipment": "yes"},
            "worksheet": {"milking_cows": "12,000", "practice": "digester"},
            "add_equipment": {
                "activity": "engine_diesel",
                "amount": "1,200.5",
                "unit": "gal",
                "permit": "no",
            },
            "status": {"facility_state": "sold", "state_since": "2023-03-04"},
        }.items():
            assert submit(client, url(report, page), **typed).status_code == 302
        with translation.override(language):
            now = Workspace.open(signer, report.pk)
            stored = export_report(now.data), [(f.key, f"{f.message}") for f in now.findings]
        log = set(LogEntry.objects.exclude(pk__in=logged).values_list("text", flat=True))
        status = fields_of(client.get(url(report, "status")))
        del status["csrfmiddlewaretoken"]
        return report, (stored, status, log)

    report, (*spanish, log) = filled_in("es")
    report.delete()
    _, (*english, _) = filled_in("en")

    assert spanish == english
    assert "Changed the status update in the 2023 report" in log


def test_what_changed_since_last_year_is_read_in_either_language(dairy_report, signer):
    sign(dairy_report, signer)
    year = ReportingYear.objects.get(key="2022")
    with translation.override("es"):
        report = start_report(dairy_report.facility, year, signer, from_previous=True)

    note = "58a Milking cows: the default NH3 factor was 51 lb/head, now 74 lb/head."
    assert note in texts(speaking("en", signer).get(report.get_absolute_url()))
    assert (
        "58a Vacas en ordeña: factor predeterminado de NH3, antes 51 lb/cabeza, ahora 74 lb/cabeza."
    ) in texts(speaking("es", signer).get(report.get_absolute_url()))


def test_last_years_figures_are_given_in_spanish(facility, signer):
    engine = process("engine_diesel", 1200, unit="gal")
    sign(store_report(facility, data_with(process("58a", 900), engine, year="2024")), signer)
    report = store_report(facility, data_with(process("58a", 950), engine, year="2025"))
    client = speaking("es", signer)

    assert "En 2024: 900." in client.get(url(report, "worksheet")).text
    assert "En 2024: 1,200 galones." in client.get(url(report, "equipment")).text


def test_a_doubt_about_an_import_is_shown_in_the_readers_language(facility, signer):
    doubt = Message("This cannot be negative.")
    data = data_with(process(), import_warnings=[{"message": doubt}])
    report = store_report(facility, data, origin_notes=[doubt])

    with translation.override("es"):
        shown = [in_words(each.message) for each in Workspace.open(signer, report.pk).warnings]

    assert "Del archivo importado: No puede ser negativo." in shown


@pytest.mark.parametrize(
    ("typed", "answer"),
    [("1.200", "¿Quiere decir 1,200 o 1.2?"), ("-1", "No puede ser negativo.")],
)
def test_a_number_is_questioned_in_spanish(dairy_report, signer, typed, answer):
    page = submit(speaking("es", signer), url(dairy_report, "worksheet"), milking_cows=typed)

    assert answer in page.text


def test_a_bad_report_file_is_refused_in_spanish(facility, signer):
    file = SimpleUploadedFile("report.json", b'{"format": 1, "sources": [{"capacity": -1}]}')

    page = speaking("es", signer).post(
        reverse("emissions:import", args=[facility.pk]), {"file": file}
    )

    assert "year: es obligatorio, pero falta" in page.text
    assert "sources[0].capacity: no puede ser negativo, pero es -1" in page.text
