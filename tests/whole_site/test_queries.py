"""No page takes more queries at ten times the rows or facilities."""

from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from emissions.editing import editing
from emissions.models import Report
from emissions.workspace import Workspace
from emissions.writing import replace_contents
from facilities.invitations import invite
from facilities.membership import ask_for_access
from facilities.models import Membership, Role
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.ledger import record_payment
from forms_reports.filing.review import add_comment
from tests.support.filing import accept, sign
from tests.support.people import client_for, make_facility, make_user
from tests.support.reports import data_with, process, store_report
from tests.whole_site.routes import routes

# These read one stored file or one signed record at a time, so that memory stays flat.
STREAMED = {"district:archive_file", "district:workbook_file", "emissions:export"}

pytestmark = pytest.mark.any_database


def query_counts(district):
    counts = {}
    for role in ("signer", "administrator"):
        client = client_for(district.users[role])
        for route in routes(district):
            if role in route.openers and route.name not in STREAMED:
                with CaptureQueriesContext(connection) as queries:
                    client.get(route.url).getvalue()
                counts[role, route.name] = len(queries)
    return counts


def grow(district, numbers):
    signer, reviewer = district.users["signer"], district.users["reviewer"]
    report = Report.objects.get(pk=district.report)
    with editing(Workspace(report, signer), "Added sources") as workspace:
        data = workspace.data
        copies = tuple(data.sources[0].but(number=10 + number) for number in numbers)
        replace_contents([(workspace.report, data.but(sources=data.sources + copies))])
    district.substance = report.substances.get().pk
    sign(report, signer)
    for number in numbers:
        add_comment(report, reviewer, "A note", internal=True)
        record_payment(report, reviewer, Decimal(1))
        invite(f"invited{number}@example.com", report.facility, Role.VIEWER, by=signer)
        make_user(f"member{number}", report.facility, Role.VIEWER)
        ask_for_access(make_user(f"asker{number}"), report.facility, Role.VIEWER, "")
        farm = make_facility(f"Farm {number}", f"{number}")
        Membership.objects.create(facility=farm, user=signer, role=Role.SIGNER)
        sign(filed := store_report(farm, data_with(process())), signer)
        accept(filed, reviewer)
    start_amendment(report, signer, "More sources")


def test_ten_times_as_much_takes_no_more_queries(district, unprinted):
    grow(district, range(1))
    few = query_counts(district)
    grow(district, range(1, 20))
    more = {page: (few[page], n) for page, n in query_counts(district).items() if n > few[page]}
    assert more == {}
