import pytest

from facilities.accounts.changes import change_staff_role, set_active
from facilities.models import LogEntry, StaffRole
from forms_reports.filing.review import start_review
from tests.support.filing import filing_of


@pytest.mark.parametrize(
    ("change", "to", "has_gone"),
    [
        (set_active, False, True),
        (change_staff_role, None, True),
        (change_staff_role, StaffRole.ADMINISTRATOR, False),
    ],
)
def test_a_reviewer_who_has_gone_keeps_no_report(
    submitted_report, reviewer, administrator, change, to, has_gone
):
    start_review(submitted_report, reviewer)

    change(reviewer, to, by=administrator)

    assert filing_of(submitted_report).assignee == (None if has_gone else reviewer)
    assert LogEntry.objects.filter(text__startswith="Assigned the 1 report of").exists() == has_gone
