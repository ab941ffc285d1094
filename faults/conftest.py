import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from django.conf import settings

from faults.farms import Farm, assert_district_is_sound
from faults.postgres import own_postgres
from faults.site import Site

pytest_plugins = ["tests.support.browser"]


def pytest_unconfigure():
    shutil.rmtree(settings.DATA_DIR, ignore_errors=True)


@pytest.fixture(scope="session", autouse=True)
def _real_databases(django_db_blocker):
    with django_db_blocker.unblock():
        yield


@pytest.fixture(scope="session")
def postgres():
    # Not under pytest's own folder, which only its owner may enter.
    with tempfile.TemporaryDirectory() as folder, own_postgres(Path(folder)) as instance:
        yield instance


@pytest.fixture(scope="session")
def sqlite_site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sqlite")
    with Site(folder / "data", folder / "log") as site:
        yield site


@pytest.fixture(scope="session")
def postgresql_site(tmp_path_factory, postgres):
    folder = tmp_path_factory.mktemp("postgresql")
    with Site(folder / "data", folder / "log", postgres.new_database()) as site:
        yield site


@pytest.fixture(params=["sqlite", "postgresql"])
def site(request):
    """One site on each database serves many tests, and so lives through one fault after another."""
    site = request.getfixturevalue(f"{request.param}_site")
    site.recover()
    with site.inspected():
        yield site
        assert_district_is_sound()


@pytest.fixture
def farm(site):
    return Farm(site)


@pytest.fixture
def meanwhile():
    """Starts a request that the test will interrupt, and returns its future."""
    threads = ThreadPoolExecutor()
    yield threads.submit
    threads.shutdown(wait=False)
