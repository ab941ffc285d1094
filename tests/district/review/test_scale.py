from django.db import connection
from django.test.utils import CaptureQueriesContext

from emissions.reading import report_data
from forms_reports.filing.bulk import Signed, file_in_bulk
from forms_reports.filing.tallies import rebuild_tallies
from forms_reports.models import Filing
from tests.district.review.farms import address, board_count, draft, farm, names_listed
from tests.support.filing import noon_on_due_date

PAGES = [
    address("dashboard"),
    address("queue"),
    address("queue", q="Farm", sort="-fee"),
    address("queue", export="csv"),
    address("not_filed"),
    address("not_filed", group="over_threshold", export="csv"),
]


def add_farms(numbers, signer, reviewer):
    """For each number, one farm that has filed and one that has not."""
    reports = [draft(farm(f"Farm {number}", county=f"County {number % 7}")) for number in numbers]
    file_in_bulk([Signed(r, report_data(r), signer, noon_on_due_date(r)) for r in reports])
    rebuild_tallies()
    Filing.objects.update(assignee=reviewer)
    for number in numbers:
        board_count(farm(f"Idle {number}"), 900)


def queries_for(client, page):
    with CaptureQueriesContext(connection) as queries:
        client.get(page).getvalue()
    return len(queries)


def test_ten_times_the_facilities_take_no_more_queries(staff, signer, reviewer, rates):
    add_farms(range(3), signer, reviewer)
    for page in PAGES:
        staff.get(page)
    few = [queries_for(staff, page) for page in PAGES]
    add_farms(range(3, 30), signer, reviewer)
    assert [queries_for(staff, page) for page in PAGES] == few


def test_paging_shows_each_of_many_equal_reports_once(staff, signer, reviewer, rates):
    add_farms(range(27), signer, reviewer)
    for order in ("-attention", "fee", "-submitted_at"):
        first, second = (
            names_listed(staff.get(address("queue", sort=order, page=page))) for page in (1, 2)
        )
        assert (len(first), len({*first, *second})) == (25, 27)
