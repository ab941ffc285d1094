"""Adds this release's backups to `releases/`: python -m tests.district.make_release_backup"""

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
    from tests.district.busy_district import accounts, make_busy_district
    from tests.district.season_district import make_season_district
    from tests.district.small_district import signed_reports

    districts = {
        "busy": (make_busy_district, {".json": signed_reports, ".accounts.json": accounts}),
        "season": (make_season_district, {".json": signed_reports}),
    }
    version = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text())["project"]["version"]
    try:
        call_command("migrate", verbosity=0)
        call_command("backup", empty := settings.DATA_DIR / "empty.backup")
        for name, (make_district, expected) in districts.items():
            call_command("restore", empty, "--force")
            make_district()
            call_command("backup", backup := HERE / "releases" / f"{version}-{name}.backup")
            backup.chmod(0o644)
            for suffix, read in expected.items():
                backup.with_suffix(suffix).write_text(json.dumps(read(), indent=2) + "\n")
    finally:
        shutil.rmtree(settings.DATA_DIR)


if __name__ == "__main__":
    main()
