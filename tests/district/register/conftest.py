import pytest

from district.integrity import all_faults
from emissions.models import ReportingYear
from tests.support.people import client_for
from tests.support.reports import set_illustrative_rates


@pytest.fixture
def staff(reviewer):
    return client_for(reviewer)


@pytest.fixture(autouse=True)
def year(db):
    """Whatever a test does to the register, `aer verify` must find nothing afterward."""
    set_illustrative_rates("2025")
    yield ReportingYear.objects.get(key="2025")
    assert list(all_faults()) == []
