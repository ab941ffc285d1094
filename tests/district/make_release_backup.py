"""Adds this release's backup to `releases/`: python -m tests.district.make_release_backup"""

import json
import os
import shutil
import tomllib
from pathlib import Path

import django
from django.conf import settings
from django.core.management import call_command

HERE = Path(__file__).parent


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"  # A new, temporary data folder.
    os.environ.pop("DATABASE_URL", None)
    django.setup()
    from tests.district.small_district import make_small_district, signed_reports

    version = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text())["project"]["version"]
    try:
        call_command("migrate", verbosity=0)
        make_small_district(make_pdf=True)
        call_command("backup", HERE / "releases" / f"{version}.backup")
        expected = json.dumps(signed_reports(), indent=2)
        (HERE / "releases" / f"{version}.json").write_text(expected + "\n")
    finally:
        shutil.rmtree(settings.DATA_DIR)


if __name__ == "__main__":
    main()
