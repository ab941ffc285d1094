import gc
import io
import re
from collections import Counter
from dataclasses import replace

import pytest
from pypdf import PdfReader

from emissions.core.pollutants import CRITERIA
from forms_reports.core.forms import lay_out
from forms_reports.core.printout import Printout
from forms_reports.printing import form_pdf, package_pdf
from tests.forms_reports.printouts import (
    AWKWARD_NAME,
    SIGNATURE,
    everything,
    example,
    own,
    priced,
)
from tests.support.files import pdf_pages, pdf_text
from tests.support.reports import data_with, process, statement_of


@pytest.fixture(scope="module")
def signed_pages():
    return pdf_pages(package_pdf(priced(everything(), SIGNATURE)))


def test_the_worked_dairys_package_is_us_letter_with_its_figures_as_text():
    content = package_pdf(example("2007-dairy"))
    pages, reader = pdf_pages(content), PdfReader(io.BytesIO(content))
    assert {tuple(sorted(page.mediabox[2:])) for page in reader.pages} == {(612, 792)}
    forms = [mark for mark in reader.outline if not isinstance(mark, list)]  # Lists are sections.
    assert [mark.title.partition(":")[0] for mark in forms] == [
        f"Form {name}" for name in ("S", "X", "C", "CU", "B4", "TAC", "TACS", "ES")
    ]
    assert ("4,144.38" in pages[0], "17,137.00" in pages[4], "66,198" in pages[6]) == (True,) * 3
    for number, page in enumerate(pages, start=1):
        for text in ("ABC", "999999", "July 2006 to June 2007", "Draft", f"Page {number} of 8"):
            assert text in page
        assert "Illustrative" not in page
    assert gc.isenabled()


def test_every_signed_page_carries_the_signature_and_the_illustrative_label(signed_pages):
    for page in signed_pages:
        assert "Version 2, signed by Example Signer on May 1, 2026, 23:59:00 Pacific time" in page
        assert SIGNATURE.sha256 in page
        assert "Illustrative fee rates" in page
        assert "Draft" not in page


def test_an_awkward_name_stays_text_on_every_page(signed_pages):
    assert all(AWKWARD_NAME in page for page in signed_pages)


def test_a_long_table_repeats_its_head_and_says_whose_it_is():
    data = data_with(*[process(throughput=100)] * 18, abbreviated=True)
    first, second = pdf_pages(form_pdf(priced(data), "B4"))
    for text in ("Example Dairy", "999001", "January 2025", "(k)", "Abbreviated", "Illustrative"):
        assert text in first
        assert text in second
    assert "Form B4, continued" in second
    assert "continued" not in first
    assert "B4-18" in second
    assert "Subtotal" not in first


def test_the_longest_name_and_figures_stay_on_the_paper():
    most = "999999999.999999999999"
    factors = [own(key, most) for key in ("VOC", "CH4", "SPOG", "NOx", "SOx", "CO", "PM")]
    data = data_with(process("custom", most, unit="hour", pollutants=factors))
    data = data.but(facility=data.facility.but(name="W" * 120))
    page = PdfReader(io.BytesIO(form_pdf(priced(data), "B4"))).pages[0]
    text = re.sub(r"\s", "", page.extract_text())
    assert "W" * 120 in text
    assert text.count("1,000,000,000,000,000,000.00") == 3 * len(factors)
    # Neither fits on one line, so each is whole only if it has wrapped.
    assert "W" * 120 not in page.extract_text()
    assert "1,000,000,000,000,000,000.00" not in page.extract_text()


@pytest.mark.parametrize("factor", ["0.123456", "1234.5678", "123456.78"])
def test_estimated_widths_keep_each_figure_on_one_line_as_measured_widths_would(factor):
    factors = [own(key, factor) for key in CRITERIA]
    printout = priced(data_with(process("custom", 10**6, unit="hour", pollutants=factors)))
    cells = [c for t in lay_out(printout, "B4").tables for row in t.rows for c in row.cells]
    figures = Counter(cell.text for cell in cells if cell.is_figure and cell.text)
    text = pdf_text(form_pdf(printout, "B4"))
    assert figures.total() > 3 * len(CRITERIA)
    assert [figure for figure, count in figures.items() if text.count(figure) < count] == []


def test_making_a_pdf_fetches_nothing_on_a_users_say(tmp_path, monkeypatch):
    from weasyprint.urls import URLFetcher

    fetched = []
    monkeypatch.setattr(URLFetcher, "fetch", lambda self, url, *more, **kw: fetched.append(url))
    address = (tmp_path / "private.txt").as_uri()
    markup = f'"><img src="{address}"><link rel="attachment" href="{address}">'
    data = data_with(process(name=markup, comment=markup))
    printout = Printout(statement_of(data.but(facility=data.facility.but(name=markup))))
    content = form_pdf(replace(printout, agency_name=markup), "ES")
    assert fetched == []
    assert "<img" in pdf_text(content)
    assert not PdfReader(io.BytesIO(content)).attachments
