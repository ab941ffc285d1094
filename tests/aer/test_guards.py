"""What the database itself refuses, whatever program asks."""

from decimal import Decimal

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, migrations, models, transaction
from django.db.migrations.loader import MigrationLoader

from aer import guards
from emissions.models import StoredFile
from facilities.models import LogEntry, User
from forms_reports.filing.review import add_comment
from forms_reports.models import Comment, Submission
from inventory.models import Inventory
from tests.district.busy_district import make_busy_district, put_bills_right
from tests.support.filing import attach, sign
from tests.support.paper import key_in
from tests.support.people import make_facility

# Every other table of filing holds records, and must be guarded.
WORKING_TABLES = {"Filing", "PublicRecord", "Reminder", "Ruling", "Tally"}


def is_refused(sql):
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(sql)
            transaction.set_rollback(True)
    except IntegrityError as error:
        return "permanent records" in str(error)
    return False


def attacks_on(model):
    table, key = model._meta.db_table, model._meta.pk.column
    yield f"UPDATE {table} SET {key} = {key}"
    yield f"DELETE FROM {table}"
    if connection.vendor == "postgresql":
        yield f"TRUNCATE {table} CASCADE"
    else:
        yield f"INSERT OR REPLACE INTO {table} SELECT * FROM {table}"


def test_no_statement_changes_or_removes_a_guarded_row(db, quick_pdf):
    make_busy_district()
    put_bills_right()
    key_in(make_facility("Paper Farm", "999900"), User.objects.administrators().get())
    connection.check_constraints()

    attacks = [sql for label in guards.GUARDED for sql in attacks_on(apps.get_model(label))]

    assert [sql for sql in attacks if not is_refused(sql)] == []


def test_every_table_of_records_is_guarded():
    tables = apps.get_app_config("forms_reports").get_models()
    unguarded = {model.__name__ for model in tables if model._meta.label not in guards.GUARDED}
    assert unguarded == WORKING_TABLES


def test_saving_a_submission_again_is_refused(submitted_report):
    signed = Submission.objects.get()
    signed.fee = Decimal(1)
    with pytest.raises(IntegrityError, match="forms_reports_submission holds permanent records"):
        signed.save()


def test_a_row_cannot_be_displaced_through_another_key(dollar_report, signer):
    if connection.vendor != "sqlite":
        pytest.skip("Only SQLite has OR REPLACE")
    signed = attach(dollar_report).file
    sign(dollar_report, signer)
    unsigned = StoredFile.keep(b"Other bytes")
    columns = ", ".join(f.column for f in Submission._meta.concrete_fields if not f.primary_key)
    table = Submission._meta.db_table

    assert is_refused(f"REPLACE INTO {table} ({columns}) SELECT {columns} FROM {table}")
    assert is_refused(
        f"UPDATE OR REPLACE emissions_storedfile SET sha256 = '{signed.pk}' "
        f"WHERE sha256 = '{unsigned.pk}'"
    )


def test_what_is_not_yet_signed_sent_or_final_can_still_change(submitted_report, reviewer):
    add_comment(submitted_report, reviewer, "Not sent yet")
    Inventory.objects.create(name="A draft", year=2024)
    StoredFile.keep(b"Never signed")

    for rows in (
        StoredFile.objects.filter(signed_attachments=None),
        Comment.objects.filter(sent_with=None),
        Inventory.objects.filter(finalized_at=None),
    ):
        assert rows.update(**{rows.model._meta.pk.name: models.F("pk")})
        assert rows.delete()[0]


def test_a_later_migration_can_remake_and_fill_a_table_that_is_guarded_again(
    transactional_db, monkeypatch
):
    def fill(apps, editor):
        apps.get_model("facilities", "LogEntry").objects.update(source="migrated")

    def load_disk(loader):
        from_disk(loader)
        latest = max(key for key in loader.disk_migrations if key[0] == "facilities")
        later = migrations.Migration("9999_later", "facilities")
        later.dependencies, later.operations = [latest], operations
        loader.disk_migrations["facilities", later.name] = later

    operations = [
        migrations.AddField("LogEntry", "source", models.TextField(default="")),
        migrations.RunPython(fill, migrations.RunPython.noop),
        migrations.RemoveField("LogEntry", "source"),
    ]
    LogEntry.objects.create(text="Kept")
    from_disk = MigrationLoader.load_disk
    monkeypatch.setattr(MigrationLoader, "load_disk", load_disk)

    try:
        call_command("migrate", verbosity=0, skip_checks=True)
    finally:
        with connection.cursor() as cursor:
            cursor.execute("DELETE FROM django_migrations WHERE name = '9999_later'")

    assert all(map(is_refused, attacks_on(LogEntry)))
    assert LogEntry.objects.get().text == "Kept"


def test_flush_asks_first_and_leaves_the_guards_in_place(transactional_db, monkeypatch):
    LogEntry.objects.create(text="Kept")
    monkeypatch.setattr("builtins.input", lambda question: "no")
    with pytest.raises(CommandError, match="Nothing was erased"):
        call_command("flush")
    assert LogEntry.objects.exists()

    call_command("flush", interactive=False, inhibit_post_migrate=True)

    assert (LogEntry.objects.exists(), guards.unguarded_tables()) == (False, [])
