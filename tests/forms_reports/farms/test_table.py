import csv
import io
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from emissions.models import Report
from facilities.models import Role
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.relief import grant_extension
from forms_reports.models import FeeSchedule
from tests.support.filing import filing_of, set_throughput, sign
from tests.support.people import client_for
from tests.support.reports import data_with, process, store_report

URL = "/farms/"


def names(site, **query):
    return [row.farm.facility.name for row in site.get(URL, query).context["rows"]]


def notices(response):
    return [" ".join(str(message).split()) for message in response.context["messages"]]


def downloaded(site, **query):
    content = site.get(URL, {"export": "csv", **query}).getvalue().decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(content)))


@pytest.fixture
def three(add_farm, consultant, neighbor):
    sign(signed := add_farm("Alder", 1000), consultant)
    return signed, add_farm("Birch", 1000, county="Kern"), add_farm("=Cedar")


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ({}, {"Alder", "Birch", "=Cedar"}),
        ({"q": "bir"}, {"Birch"}),
        ({"q": "Other Farm"}, set()),
        ({"county": "Kern"}, {"Birch"}),
        ({"status": "not_started"}, {"=Cedar"}),
        ({"only": "payment"}, {"Alder"}),
        ({"only": "work"}, {"Birch", "=Cedar"}),
        ({"year": "2024", "status": "not_started"}, {"Alder", "Birch", "=Cedar"}),
        ({"status": "junk", "q": "\x00", "sort": "fee"}, {"Alder", "Birch", "=Cedar"}),
    ],
)
def test_search_and_filters(site, three, query, found):
    assert set(names(site, **query)) == found


def test_totals_and_the_download_follow_the_filter(site, three):
    fee = filing_of(three[0]).fee
    context = site.get(URL).context
    assert (context["totals"].fee, context["totals"].tons["VOC"]) == (2 * fee, Decimal("12.80"))
    assert context["billed"].owed == fee
    assert site.get(URL, {"county": "Kern"}).context["totals"].fee == fee
    [row] = downloaded(site, county="Kern")
    assert (row["Farm"], row["Status"], row["Fee"], row["To pay"]) == (
        "Birch",
        "Draft",
        f"{fee:.2f}",
        "",
    )
    assert row["Note on the fee"] == "not signed; illustrative rates"
    assert downloaded(site, q="cedar")[0]["Farm"] == "'=Cedar"


def test_every_column_sorts(site, three):
    for column in site.get(URL).context["table"].columns:
        assert site.get(URL, {"sort": column.name}).status_code == 200
    rows = site.get(URL, {"sort": "-owed"}).context["table"].rows
    assert rows[0].record.farm.facility.name == "Alder"


def test_a_fee_without_its_rates_is_never_zero(site, add_farm):
    add_farm("Alder", 1000, year="2024")
    assert not FeeSchedule.objects.filter(year="2024")
    page = site.get(URL, {"year": "2024"})
    assert page.context["totals"].fee_text == "rate not set"
    assert '<td class="figure">rate not set</td>' in page.text
    assert downloaded(site, year="2024")[0]["Fee"] == ""


def test_more_farms_take_no_more_queries(site, add_farm, consultant):
    def counts_with(numbers):
        for number in numbers:
            sign(add_farm(f"Signed {number}", 900), consultant)
            sign(earlier := add_farm(f"Draft {number}", 900, year="2024"), consultant)
            store_report(earlier.facility, data_with(process()))
            add_farm(f"New {number}")
        found = []
        for page in ("", "?export=xlsx", "sign/", "signed/"):
            with CaptureQueriesContext(connection) as queries:
                site.get(URL + page).getvalue()
            found.append(len(queries))
        return found

    assert counts_with([0]) == counts_with([1, 2, 3])


def test_starting_many_says_what_was_and_was_not_done(site, add_farm, consultant, neighbor):
    sign(earlier := add_farm("Returning", 777, year="2024"), consultant)
    closed = add_farm("Closed")
    status = {"state": "shut_down", "since": "2024-03-01"}
    sign(store_report(closed, data_with(process(), year="2024", status=status)), consultant)
    farms = [
        earlier.facility,
        add_farm("New"),
        add_farm("Started", 5).facility,
        add_farm("Watched", role=Role.VIEWER),
        closed,
        neighbor.memberships.get().facility,
    ]
    page = site.post(f"{URL}start/?q=e", {"farm": [f.pk for f in farms]}, follow=True)
    done, refused, gone = notices(page)
    assert done == "2 reports started."
    assert "3 reports were not started" in refused
    assert "Started</a>: Already started." in refused
    assert gone.startswith("1 report left out")
    assert "Other Farm" not in page.text
    assert page.redirect_chain[0][0] == f"{URL}?q=e"
    started = Report.objects.filter(year="2025").values_list("facility__name", "origin")
    assert dict(started) == {"Returning": "last_year", "New": "blank", "Started": "blank"}


def test_one_unfit_report_does_not_stop_the_others_being_marked_ready(site, add_farm):
    reports = [add_farm("<Alder>", 900, city=""), add_farm("Birch", 900)]
    ticked = {"farm": [report.facility_id for report in reports]}
    page = site.post(f"{URL}ready/", ticked, follow=True)
    done, refused = notices(page)
    assert done == "1 report marked ready."
    assert "&lt;Alder&gt;</a>: Fix the report&#x27;s errors first." in page.text
    assert "1 report was not" in refused
    assert names(site, status="ready") == ["Birch"]
    [again] = notices(site.post(f"{URL}ready/", ticked, follow=True))
    assert "Already marked ready" in again


def test_reports_that_nobody_has_opened_are_not_marked_ready(site, add_farm, consultant):
    sign(earlier := add_farm("Alder", 900, year="2024"), consultant)
    sign(amended := add_farm("Birch", 900), consultant, at=timezone.now())
    start_amendment(amended, consultant, "Recounted")
    ticked = {"farm": [earlier.facility_id, amended.facility_id]}
    site.post(f"{URL}start/", ticked, follow=True)
    [refused] = notices(site.post(f"{URL}ready/", ticked, follow=True))
    assert "not looked over yet" in refused
    assert "Nothing has changed since it was signed" in refused
    for report in Report.objects.filter(year="2025"):
        set_throughput(report, consultant, 950)
    assert notices(site.post(f"{URL}ready/", ticked, follow=True)) == ["2 reports marked ready."]


def test_the_districts_counts_are_not_marked_ready_unseen(site, add_farm):
    report = add_farm("Alder", 900)
    Report.objects.update(origin="water_board", edited_at=None)
    [refused] = notices(site.post(f"{URL}ready/", {"farm": report.facility_id}, follow=True))
    assert "Filled in by the district, and not looked over yet" in refused


def test_the_signing_button_counts_no_report_with_errors(site, add_farm):
    add_farm("Alder", 900, city="")
    add_farm("Birch", 900)
    assert "Check and sign 1 report<" in site.get(URL).text


def test_nothing_ticked_is_said(site):
    assert "Tick the farms first" in site.post(f"{URL}start/", follow=True).text


def test_the_next_farm_is_the_next_one_with_work_to_do(site, add_farm, consultant):
    first = add_farm("Alder", 900, role=Role.PREPARER)
    receipt = sign(add_farm("Birch", 900), consultant).get_absolute_url()
    add_farm("Cedar", 900, role=Role.VIEWER)
    assert "Next farm: Alder" in site.get(receipt).text
    add_farm("Dogwood")
    assert "Next farm: start Dogwood" in site.get(receipt).text
    assert "Next farm: start Dogwood" in site.get(f"/reports/{first.pk}/submit/").text


def test_someone_with_one_farm_is_offered_no_others(submitted_report, signer):
    client = client_for(signer)
    for page in ("/", f"/reports/{submitted_report.pk}/versions/1/"):
        assert 'href="/farms/' not in client.get(page).text


def test_a_farms_own_extension_is_shown(site, three, administrator):
    grant_extension(three[2], three[0].year, administrator, date(2026, 6, 15), "Flooding")
    assert site.get(URL).text.count("Due Jun 15, 2026") == 1
