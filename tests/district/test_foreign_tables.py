"""A restore never harms what is not AER's."""

from contextlib import contextmanager
from pathlib import Path

import pytest
from django.contrib.contenttypes.models import ContentType
from django.db import connection, transaction

from aer import guards
from aer.core.errors import BadInput
from district.backups import schema
from district.backups.backing_up import back_up
from district.backups.ownership import survey
from district.backups.restoring import restore
from facilities.models import Facility
from tests.support.people import make_facility

pytestmark = pytest.mark.django_db(transaction=True)

RELEASED = Path(__file__).parent / "releases" / "1.0.0.backup"
MIGRATED = "INSERT INTO django_migrations (app, name, applied) VALUES ('{}', '{}', '2026-01-01')"

# What somebody else might add, by the name that the refusal must give it.
APART = {
    "inventory_item": "CREATE TABLE inventory_item (name text)",
    "auth_user": "CREATE TABLE auth_user (name text)",
    "answer": "CREATE VIEW answer AS SELECT 42 AS number",
}
ENTANGLED = {
    "farm_names": "CREATE VIEW farm_names AS SELECT name FROM facilities_facility",
    "visits": "CREATE TABLE visits (farm bigint REFERENCES facilities_facility (id))",
    "by_city": "CREATE INDEX by_city ON facilities_facility (city)",
    "inspector": "ALTER TABLE facilities_facility ADD COLUMN inspector text",
    "shop.0001_initial": MIGRATED.format("shop", "0001_initial"),
}
if connection.vendor == "postgresql":
    APART |= {
        "tickets": "CREATE SEQUENCE tickets",
        "mood": "CREATE TYPE mood AS ENUM ('calm')",
        "payroll.wages": "CREATE SCHEMA payroll CREATE TABLE wages (cents int)",
    }
    ENTANGLED |= {
        "bi.farms": "CREATE SCHEMA bi CREATE VIEW farms AS SELECT name FROM facilities_facility",
        "totals": "CREATE MATERIALIZED VIEW totals AS SELECT fee FROM forms_reports_filing",
        "old_mail": "CREATE TABLE old_mail () INHERITS (facilities_outgoingmail)",
        "own_rows": "CREATE POLICY own_rows ON facilities_facility USING (true)",
        "audit": "CREATE TRIGGER audit BEFORE UPDATE ON facilities_user FOR EACH ROW "
        "EXECUTE FUNCTION suppress_redundant_updates_trigger()",
    }
else:
    ENTANGLED["audit"] = "CREATE TRIGGER audit AFTER UPDATE ON facilities_user BEGIN SELECT 1; END"


def run(sql):
    with connection.cursor() as cursor:
        cursor.execute(sql)
        return cursor.fetchall() if cursor.description else None


@contextmanager
def undone():
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield
        transaction.set_rollback(True)
    ContentType.objects.clear_cache()


def refusal(backup, **options):
    with pytest.raises(BadInput) as raised:
        restore(backup, **options)
    return str(raised.value)


@pytest.fixture
def backup(tmp_path):
    back_up(tmp_path / "empty.backup")
    return tmp_path / "empty.backup"


def test_everything_that_our_migrations_make_is_known_as_ours():
    contents = survey([])
    assert (contents.foreign, contents.entangled) == ([], [])


def test_anything_foreign_is_refused_by_name(backup):
    for name, sql in APART.items():
        with undone():
            run(sql)
            assert name in refusal(backup)


def test_force_is_refused_where_it_would_harm_something_foreign(backup):
    for name, sql in ENTANGLED.items():
        with undone():
            run(sql)
            message = refusal(backup, force=True)
            assert (name in message, "never drops" in message) == (True, True), message


def test_another_django_projects_tables_are_not_taken_for_ours(backup):
    with undone():
        schema.rebuild_tables({("contenttypes", "0001_initial")})
        run(MIGRATED.format("facilities", "0001_initial"))
        run("CREATE TABLE facilities_facility (name text)")

        message = refusal(backup, force=True)

        assert "table django_migrations" in message
        assert "table facilities_facility" in message


def test_force_replaces_a_later_releases_tables_and_leaves_foreign_ones():
    with undone():
        make_facility("Replaced")
        run(MIGRATED.format("herds", "0099_later"))
        run("CREATE TABLE herds_later (farm bigint REFERENCES facilities_facility (id))")
        ContentType.objects.create(app_label="herds", model="later")
        for sql in APART.values():
            run(sql)
        run("INSERT INTO inventory_item VALUES ('Hay')")
        connection.check_constraints()

        restore(RELEASED, force=True)

        left = " ".join(survey([]).foreign)
        assert [name for name in [*APART, "herds_later"] if name in left] == list(APART)
        assert run("SELECT name FROM inventory_item") == [("Hay",)]
        assert not Facility.objects.filter(name="Replaced").exists()


def test_a_restore_that_fails_after_dropping_the_tables_loses_nothing(monkeypatch):
    def fail(migrations):
        assert not schema.our_tables()
        raise BadInput("the disk is full")

    make_facility("Kept")
    monkeypatch.setattr(schema, "apply", fail)

    assert "disk is full" in refusal(RELEASED, force=True)

    assert (Facility.objects.get().name, guards.unguarded_tables()) == ("Kept", [])
