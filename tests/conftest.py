import os
import shutil
from pathlib import Path

import pytest
from django.conf import settings as django_settings
from hypothesis import settings as hypothesis_settings

pytest_plugins = [
    "tests.support.people",
    "tests.support.reports",
    "tests.support.filing",
    "tests.support.browser",
    "tests.support.locks",
]

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")


def pytest_unconfigure():
    shutil.rmtree(django_settings.DATA_DIR, ignore_errors=True)


@pytest.fixture(scope="session")
def reference_dir():
    """The agencies' own files, which the project does not carry."""
    if not os.environ.get("AER_REFERENCE_DIR"):
        pytest.skip("AER_REFERENCE_DIR does not name the folder of agency reference files")
    return Path(os.environ["AER_REFERENCE_DIR"])
