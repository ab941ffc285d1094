import gc
import os
import shutil
from pathlib import Path

import pytest
from django.conf import settings as django_settings
from django.core.cache import caches
from django.utils import translation
from hypothesis import settings as hypothesis_settings

pytest_plugins = [
    "tests.support.people",
    "tests.support.reports",
    "tests.support.filing",
    "tests.support.browser",
    "tests.support.locks",
]

DEPENDS_ON_THE_DATABASE = {
    "django_db",
    "django_db_setup",
    "db",
    "transactional_db",
    "live_server",
    "skipif",
}

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """By these marks, CI's second run leaves out whatever would only be the same again."""
    for test in items:
        needs = {*test.fixturenames, *(mark.name for mark in test.iter_markers())}
        if needs & DEPENDS_ON_THE_DATABASE and "any_database" not in needs:
            test.add_marker("database")
        if "reference_dir" in needs:
            test.add_marker("reference")


def pytest_collection_finish():
    """As in aer/wsgi.py. The collector would otherwise take about a tenth of the run."""
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_unconfigure():
    shutil.rmtree(django_settings.DATA_DIR, ignore_errors=True)


@pytest.fixture(autouse=True)
def english_afterward():
    """A request leaves its language on the thread that served it."""
    yield
    translation.deactivate()


@pytest.fixture(autouse=True)
def no_pdfs_afterward():
    yield
    caches["pdfs"].clear()


@pytest.fixture(scope="session")
def reference_dir():
    """The agencies' own files, which the project does not carry."""
    if not os.environ.get("AER_REFERENCE_DIR"):
        pytest.skip("AER_REFERENCE_DIR does not name the folder of agency reference files")
    return Path(os.environ["AER_REFERENCE_DIR"])
