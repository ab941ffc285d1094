from pathlib import Path

import pytest
from django.conf import settings
from django.db import transaction

from aer.locks import lock, lock_against_deletion, lock_row
from emissions.models import Process, Report, ReportingYear
from facilities.models import Facility

ROOT = Path(__file__).parents[2]


def test_only_the_helper_locks_rows():
    apps = [app for app in settings.INSTALLED_APPS if (ROOT / app).is_dir()]
    words = ("select_for_update", "FOR UPDATE", "FOR NO KEY UPDATE", "FOR SHARE", "FOR KEY SHARE")
    locking = [
        path.relative_to(ROOT).as_posix()
        for app in apps
        for path in (ROOT / app).rglob("*.py")
        if any(word in path.read_text(encoding="utf-8") for word in words)
    ]
    assert locking == ["aer/locks.py"]


def test_rows_are_locked_by_key_whatever_their_usual_order(db):
    years = ReportingYear.objects.filter(pk__in=["2025", "2022", "1900"])
    with transaction.atomic():
        assert lock(years) == lock_against_deletion(years) == ["2022", "2025"]


def test_a_model_with_no_place_in_the_order_cannot_be_locked(db):
    with pytest.raises(LookupError, match="Process has no place"):
        lock(Process.objects.all())


def test_a_lock_needs_a_transaction(transactional_db):
    with pytest.raises(transaction.TransactionManagementError):
        lock(Facility.objects.all())


@pytest.mark.parametrize(
    ("second", "fault"),
    [
        (lambda: lock_row(Facility.objects.all()), "Facility was locked after emissions.Report"),
        (lambda: Facility.objects.update(name="New"), "Facility was locked after emissions.Report"),
        (lambda: lock(ReportingYear.objects.filter(pk="2022")), "2022 was locked after"),
        (lambda: lock(ReportingYear.objects.filter(pk="2025")), None),
    ],
)
def test_the_tests_notice_a_lock_out_of_order(dairy_report, lock_faults, second, fault):
    with transaction.atomic():
        lock(ReportingYear.objects.filter(pk="2025"))
        lock(Report.objects.all())
        second()

    assert fault is None or fault in lock_faults.pop()
