import pytest

from aer import pdf
from tests.whole_site.district import build_district


@pytest.fixture
def district(db):
    return build_district()


@pytest.fixture
def unprinted(monkeypatch):
    """A "PDF" is the HTML that it would be laid out from, which is much quicker."""
    monkeypatch.setattr(pdf, "html_to_pdf", lambda html, stylesheets: html.encode())
