"""Markup, formulas and line breaks, followed from every text field to wherever text comes out."""

import csv
import io
import zipfile

import pytest
from django.core import mail
from django.db import transaction
from django.urls import reverse
from lxml import etree, html
from openpyxl import load_workbook

from district.exports.archives import archive_bytes, request_archive
from emissions.models import ReportingYear
from facilities.jobs import run_waiting_jobs
from tests.support.files import pdf_text
from tests.support.people import client_for
from tests.whole_site.district import AWKWARD, INTERNAL_NOTE
from tests.whole_site.routes import routes

FORMS = ("B4U", "TAC", "TACS", "C", "CU", "S", "X", "ES")


def everything_open_to(district, role):
    """Each page and file, and each table download that a page links to."""
    client = client_for(district.users[role])
    urls = [route.url for route in routes(district) if role in route.openers]
    urls += [reverse("forms_reports:form", args=[district.report, name]) for name in FORMS]
    for url in urls:
        response = client.get(url)
        content = response.getvalue()
        yield url, response, content
        if response.status_code == 200 and "html" in response["Content-Type"] and "?" not in url:
            links = html.fromstring(content).xpath("//a[contains(@href, 'export=')]/@href")
            urls += {url + link if link.startswith("?") else link for link in links}.difference(
                urls
            )


def cells_of(workbook):
    sheets = load_workbook(io.BytesIO(workbook))
    return [cell for sheet in sheets for row in sheet.iter_rows() for cell in row if cell.value]


@pytest.mark.parametrize("role", ["signer", "administrator"])
def test_text_stays_text_in_every_page_and_file(district, unprinted, role):
    reached = set()
    for url, response, content in everything_open_to(district, role):
        kind = response["Content-Type"].partition(";")[0]
        assert not set("<>\r\n").intersection(response.get("Content-Disposition", "")), url
        text = content.decode(errors="replace")
        if kind in ("text/html", "application/pdf") and content:
            assert not html.fromstring(content).xpath("//blink | //script[not(@src)]"), url
        elif "spreadsheet" in kind:
            cells = cells_of(content)
            assert all(cell.data_type != "f" for cell in cells), url
            text = " ".join(str(cell.value) for cell in cells)
        elif kind == "text/csv":
            rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
            assert not any(cell.startswith("=") for row in rows for cell in row), url
        elif kind.endswith("/xml"):
            assert not etree.fromstring(content).xpath("//*[local-name()='blink']"), url
        if "blink" in text:
            reached.add(kind.rpartition(".")[2])
        assert role != "signer" or INTERNAL_NOTE not in text, url
    assert reached >= {"text/html", "application/pdf", "sheet", "text/csv", "application/xml"}


def test_a_signed_pdf_shows_the_text_as_typed(district):
    url = reverse("filing:signed_pdf", args=[district.report, 2])
    text = pdf_text(client_for(district.users["viewer"]).get(url).content)
    assert " ".join(AWKWARD.split()) in text


def test_mail_headers_take_no_line_break_and_no_internal_note(district):
    run_waiting_jobs()
    assert len(mail.outbox) >= 8
    for sent in mail.outbox:
        assert sent.message()["Bcc"] is None
        assert "\n" not in sent.subject
        assert INTERNAL_NOTE not in sent.body
    assert any("<blink" in sent.subject for sent in mail.outbox)


def test_file_names_in_the_years_zip_are_plain(district, unprinted):
    archive = request_archive(ReportingYear.objects.get(key="2025"), district.users["reviewer"])
    run_waiting_jobs()
    names = zipfile.ZipFile(io.BytesIO(b"".join(archive_bytes(archive)))).namelist()
    assert any("blink" in name for name in names)
    assert not set('<>\r\n"/\\:').intersection("".join(names))


@pytest.mark.parametrize("junk", ["9" * 30, f"\x00{AWKWARD}"], ids=["huge", "awkward"])
def test_junk_in_every_field_and_query_is_never_a_server_error(district, unprinted, junk):
    queries = "q search year page sort version figure table export activity county status group"
    clients = {role: client_for(district.users[role]) for role in ("signer", "administrator")}
    for route in routes(district):
        client = clients["signer" if "signer" in route.senders else "administrator"]
        with transaction.atomic():
            page = client.get(route.url)
            assert client.get(route.url, dict.fromkeys(queries.split(), junk)).status_code < 500
            if page.status_code == 200 and "html" in page["Content-Type"]:
                names = html.fromstring(page.content).xpath("//main//form//*[@name]/@name")
                assert client.post(route.url, dict.fromkeys(names, junk)).status_code < 500
            transaction.set_rollback(True)
