import errno
import gzip
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import connection, models
from django.db.migrations.executor import MigrationExecutor

from district.backups import backing_up, schema
from district.integrity import all_faults
from emissions.models import Report, StoredFile
from facilities.models import Facility, LogEntry, User
from forms_reports.filing.ledger import balance, record_payment
from forms_reports.models import Payment
from tests.district.busy_district import accounts, put_bills_right
from tests.district.small_district import INSTANT, make_small_district, signed_reports
from tests.support.people import make_facility

RELEASES = sorted((Path(__file__).parent / "releases").glob("*.backup"))

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def backup(tmp_path):
    make_small_district()
    call_command("backup", tmp_path / "aer.backup")
    return tmp_path / "aer.backup"


def everything():
    return {
        model._meta.label: list(models.QuerySet(model).order_by("pk").values_list())
        for model in apps.get_models(include_auto_created=True)
    }


def refusal(*arguments):
    with pytest.raises(CommandError) as raised:
        call_command(*arguments)
    assert raised.value.returncode == 2
    return str(raised.value)


def rewritten(backup, old, new):
    content = gzip.decompress(backup.read_bytes())
    assert old in content
    return gzip.compress(content.replace(old, new, 1))


def test_every_row_comes_back_exactly_but_only_when_forced(backup):
    before = everything()
    make_facility("Added later", "2")
    assert "--force" in refusal("restore", backup)
    assert Facility.objects.count() == 2

    call_command("restore", backup, "--force")

    assert everything() == before
    assert User.objects.get(email="signer@example.com").date_joined == INSTANT
    assert make_facility("Added after", "3").pk > before["facilities.Facility"][-1][0]
    assert backup.stat().st_mode & 0o777 == 0o600


def test_a_bad_file_changes_nothing(backup, tmp_path):
    whole, before = backup.read_bytes(), everything()
    middle = len(whole) // 2
    lines = gzip.decompress(whole).splitlines(keepends=True)
    files = {
        b"": "not an AER backup",
        b"SQLite format 3\0": "not an AER backup",
        whole[:middle]: "damaged",
        whole[:-1]: "damaged",
        whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]: "damaged",
        gzip.compress(b"".join(lines[:-9])): "damaged",
        rewritten(backup, b'"aer_backup":1', b'"aer_backup":2'): "newer release",
        rewritten(backup, b'"migrations":[', b'"migrations":[["herds","0099_x"],'): "newer release",
        rewritten(backup, b'"table":"facilities_user"', b'"table":"other"'): "tables are not",
        rewritten(backup, b"2026-03-02T01:02:03", b"2026-13-02T01:02:03"): "cannot hold a row",
        rewritten(backup, b"AAECAwQF", b"AAECAwQG"): "test.bin of version 1",
    }
    for content, cause in files.items():
        backup.write_bytes(content)
        assert cause in refusal("restore", backup, "--force")
    assert "No such file" in refusal("restore", tmp_path / "absent")
    assert everything() == before

    call_command("restore", backup, "--force", "--allow-altered")
    assert StoredFile.objects.get().content[5] == 6


def test_writers_neither_wait_for_a_backup_nor_tear_it(backup, monkeypatch):
    def pay():
        try:
            staff = User.objects.get(email="administrator@example.com")
            record_payment(Report.objects.get(year="2025"), staff, Decimal(1))
        finally:
            connection.close()

    def table_after_a_payment(name, model):
        if name in ("forms_reports_payment", "forms_reports_filing", "facilities_logentry"):
            writer.submit(pay).result(timeout=20)
        return table_of(name, model)

    log, table_of = LogEntry.objects.count(), backing_up._table
    monkeypatch.setattr(backing_up, "_table", table_after_a_payment)
    with ThreadPoolExecutor(1) as writer:
        call_command("backup", backup)
    assert Payment.objects.count() == 4

    call_command("restore", backup, "--force")
    assert (Payment.objects.count(), LogEntry.objects.count()) == (1, log)
    assert balance(Report.objects.get(year="2025")).paid == 0


def test_a_failed_backup_leaves_the_last_one_and_no_other_file(backup, monkeypatch, tmp_path):
    def full_disk(handle):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    earlier = backup.read_bytes()
    assert "No such file" in refusal("backup", tmp_path / "absent" / "aer.backup")
    assert "not a backup" in refusal("backup", tmp_path)
    monkeypatch.setattr(os, "fsync", full_disk)
    assert "No space left" in refusal("backup", backup)
    assert (list(tmp_path.iterdir()), backup.read_bytes()) == ([backup], earlier)

    backup.write_text("Something else")
    assert "not a backup" in refusal("backup", backup)


def test_a_backup_of_an_earlier_schema_is_migrated_after_it_is_loaded(tmp_path):
    make_small_district()
    before, present = signed_reports(), schema.applied_migrations()
    MigrationExecutor(connection).migrate([("district", None)])
    call_command("backup", tmp_path / "earlier")
    call_command("migrate", verbosity=0)
    assert b"district_editiondraft" not in gzip.decompress((tmp_path / "earlier").read_bytes())

    call_command("restore", tmp_path / "earlier", "--force")

    assert (signed_reports(), schema.applied_migrations()) == (before, present)


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_each_releases_sqlite_backup_restores_with_every_signed_report_unchanged(release):
    """Where the tests run on PostgreSQL, this is also how a district moves up to it."""
    call_command("restore", release)
    assert signed_reports() == json.loads(release.with_suffix(".json").read_text())
    if (owed := release.with_suffix(".accounts.json")).exists():
        assert accounts() == json.loads(owed.read_text())
        assert list(all_faults()) == []
        put_bills_right()
    assert make_facility("Added after", "2").pk == Facility.objects.count()
    assert list(all_faults()) == []


@pytest.mark.processes
def test_the_command_restores_into_a_new_data_folder(backup, tmp_path):
    settings = {"AER_DATA_DIR": str(tmp_path / "new"), "DJANGO_SETTINGS_MODULE": "aer.settings"}
    done = subprocess.run(
        [sys.executable, "manage.py", "restore", backup],
        env=os.environ | settings | {"DATABASE_URL": ""},
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert "Checked 3 signed versions: every hash matches" in done.stdout
