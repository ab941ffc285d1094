import io
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from district.review.queue import QueueTable
from emissions.models import Status
from forms_reports.filing.ledger import record_payment
from forms_reports.filing.review import add_comment, assign
from tests.district.review.farms import (
    address,
    board_count,
    downloaded_rows,
    farm,
    filed,
    names_listed,
    parsed,
    signer_of,
    words,
)
from tests.support.filing import accept, amend, filing_of
from tests.support.people import client_for

pytestmark = pytest.mark.usefixtures("rates")


def select(client, action, *reports, **data):
    data = {"action": action, "reports": [report.pk for report in reports], **data}
    return client.post(address("queue"), data, follow=True)


def test_the_reports_most_worth_a_look_come_first_and_say_why(staff):
    filed(farm("Plain"))
    filed(farm("Tested"), own_factor=True)
    filed(grown := farm("Grown"), 500, year="2024")
    filed(grown, 1000)

    rows = downloaded_rows(staff.get(address("queue", export="csv")))

    assert [(row["Facility"], row["Worth a look"]) for row in rows] == [
        ("Grown", "2 warnings, 100% change since the last report"),
        ("Tested", "1 own factor"),
        ("Plain", "Clean"),
    ]
    assert names_listed(staff.get(address("queue"))) == ["Grown", "Tested", "Plain"]


def test_filters_search_and_sorting(staff, reviewer, administrator):
    small = filed(farm("Small 100%", county="Kern"), 700)
    large = filed(farm("Large"), 2000, own_factor=True)
    accept(done := filed(farm("Done"), 1000), reviewer)
    assign(small, reviewer, reviewer)
    assign(done, reviewer, administrator)
    record_payment(large, reviewer, filing_of(large).fee + Decimal(1))

    def listed(**query):
        response = staff.get(address("queue", **query))
        names = names_listed(response)
        assert response.context["table"].paginator.count == len(names)
        return names

    assert listed() == ["Large", "Small 100%"]
    assert listed(status="all", sort="fee") == ["Small 100%", "Done", "Large"]
    assert listed(status="all", sort="-name") == ["Small 100%", "Large", "Done"]
    assert listed(status="accepted") == listed(status="all", assignee=administrator.pk) == ["Done"]
    assert listed(county="Kern") == listed(assignee="me") == listed(kind="clean") == ["Small 100%"]
    assert listed(q="%") == listed(kind="owing") == ["Small 100%"]
    assert listed(q="lARG") == listed(q=large.facility.district_id) == ["Large"]
    assert listed(assignee="nobody") == listed(kind="own_factors") == ["Large"]
    assert listed(kind="credit") == ["Large"]
    assert listed(kind="late") == []


def test_every_column_can_be_asked_for_as_the_order(staff):
    filed(farm("Only"))
    for column in [*QueueTable.base_columns, "junk", "\0", "-", ","]:
        assert names_listed(staff.get(address("queue", sort=column, page="junk"))) == ["Only"]


@pytest.mark.parametrize("name", ["q", "status", "kind", "county", "assignee"])
def test_a_junk_filter_is_named_and_matches_nothing(staff, name):
    filed(farm("Only"))
    response = staff.get(address("queue", **{name: "9" * 30 + "\0"}))
    assert "There is a problem" in words(response)
    assert names_listed(response) == []


def test_the_workbook_holds_numbers_and_plain_text(staff):
    report = filed(farm("=<b>Farm</b>"))
    response = staff.get(address("queue", export="xlsx"))
    book = CalamineWorkbook.from_filelike(io.BytesIO(b"".join(response.streaming_content)))
    row = dict(zip(*book.get_sheet_by_index(0).to_python(), strict=True))
    assert (row["Facility"], row["Status"]) == ("=<b>Farm</b>", "Submitted")
    assert row["Fee"] == float(filing_of(report).fee)
    assert "=<b>Farm</b>" in words(staff.get(address("queue")))


def test_selected_reports_are_assigned_together(staff, administrator, signer):
    first, second, other = (filed(farm(name)) for name in "ABC")
    response = select(staff, "assign", first, second, assignee=administrator.pk)
    assert "Assigned 2 reports to Example Administrator" in words(response)
    assert "not on the district's staff" in words(
        select(staff, "assign", other, assignee=signer.pk)
    )
    select(staff, "assign", second, assignee="")
    assert [filing_of(each).assignee for each in (first, second, other)] == [
        administrator,
        None,
        None,
    ]


def test_accepting_together_first_shows_what_speaks_against_each_report(staff, reviewer):
    clean, differing, commented = (filed(farm(name)) for name in ("Clean", "Differs", "Asked"))
    tested = filed(farm("Tested"), own_factor=True)
    board_count(clean.facility, 900)
    board_count(differing.facility, 1800)
    add_comment(commented, reviewer, "Check the count")

    response = select(staff, "accept", clean, differing, commented, tested)

    boxes = {box.get("value"): box.checked for box in parsed(response).xpath("//td/input")}
    assert boxes == {f"{clean.pk}:1": True, f"{differing.pk}:1": False}
    assert "Milking cows: 900 reported, 1,800 counted" in words(response)
    assert "Asked: a comment is waiting" in words(response)
    assert "Tested: 1 own factor" in words(response)
    assert filing_of(clean).status == Status.SUBMITTED


def test_only_clean_reports_still_at_the_version_seen_are_accepted(staff):
    clean, changed = filed(farm("Clean")), filed(farm("Changed"))
    tested = filed(farm("Tested"), own_factor=True)
    amend(changed, signer_of(changed.facility), 950)
    versions = [f"{report.pk}:1" for report in (clean, changed, tested)]

    response = staff.post(address("accept_together"), {"versions": versions}, follow=True)

    assert "Accepted 1 report. Did not accept 2 reports" in words(response)
    assert [filing_of(report).status for report in (clean, changed, tested)] == [
        Status.ACCEPTED,
        Status.SUBMITTED,
        Status.SUBMITTED,
    ]


@pytest.mark.parametrize(
    ("keys", "message"),
    [([], "at least one"), (["9" * 40], "could not be read"), (["1"] * 26, "at most 25")],
)
def test_a_bad_selection_is_explained(staff, keys, message):
    for page, field in (("queue", "reports"), ("accept_together", "versions")):
        response = staff.post(address(page), {"action": "accept", field: keys}, follow=True)
        assert message in words(response)


def test_a_farm_cannot_accept_its_own_report():
    report = filed(farm("Own"))
    client = client_for(signer_of(report.facility))
    response = client.post(address("accept_together"), {"versions": f"{report.pk}:1"})
    assert response.status_code == 403
