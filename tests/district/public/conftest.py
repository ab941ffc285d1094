import pytest

from facilities.models import Agency


@pytest.fixture
def lookup(db):
    Agency(pk=1, name="Example Air District", public_lookup=True).save()
