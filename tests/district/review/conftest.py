import pytest

from tests.district.review.farms import YEAR
from tests.support.people import client_for
from tests.support.reports import set_illustrative_rates


@pytest.fixture
def staff(reviewer):
    return client_for(reviewer)


@pytest.fixture
def rates(db):
    return set_illustrative_rates(YEAR)
