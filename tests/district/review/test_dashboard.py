from datetime import UTC, date, datetime, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from emissions.models import ReportingYear
from facilities.models import AccessRequest, Role
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.review import return_report
from tests.district.review.farms import (
    YEAR,
    address,
    board_count,
    downloaded_rows,
    draft,
    farm,
    filed,
    names_listed,
    parsed,
    signer_of,
    words,
)
from tests.support.filing import accept, amend, pacific
from tests.support.people import client_for
from tests.support.reports import set_illustrative_rates


def counts(response):
    """Each count's label, with its number and its link."""
    links = parsed(response).xpath("//div[@class='season-counts']//a")
    return {a[0].tail.strip(): (int(a[0].text), a.get("href")) for a in links}


def names_behind(client, link):
    """From the download, which unlike a page does not rely on the count."""
    return sorted(row["Facility"] for row in downloaded_rows(client.get(f"{link}&export=csv")))


def test_each_count_links_to_exactly_the_farms_that_it_counts(staff, reviewer, rates):
    farm("Idle")
    draft(farm("Drafting"))
    filed(farm("Waiting"))
    filed(farm("Tardy"), at=pacific(2026, 6, 1, 9))
    accept(filed(farm("Done")), reviewer)
    return_report(filed(farm("Sent back")), reviewer, 1, "Recount")
    amending = filed(farm("Amending"))
    start_amendment(amending, signer_of(amending.facility), "Recount")
    filed(farm("Last year only"), year="2024")

    shown = counts(staff.get(address("dashboard")))
    lists = {label: names_behind(staff, link) for label, (_, link) in shown.items()}

    assert lists == {
        "Not started": ["Idle", "Last year only"],
        "In draft": ["Drafting"],
        "Late, in all": ["Drafting", "Idle", "Last year only"],
        "Filed, in all": ["Amending", "Done", "Sent back", "Tardy", "Waiting"],
        "Waiting for review": ["Tardy", "Waiting"],
        "Accepted": ["Done"],
        "Returned": ["Sent back"],
        "Being amended": ["Amending"],
        "Filed late": ["Tardy"],
    }
    assert {label: number for label, (number, _) in shown.items()} == {
        label: len(names) for label, names in lists.items()
    }


@pytest.mark.parametrize(("days_ago", "late"), [(0, False), (1, True)])
def test_nobody_is_late_until_the_due_date_has_passed(staff, days_ago, late):
    farm("Idle")
    ReportingYear.objects.filter(key=YEAR).update(due=timezone.localdate() - timedelta(days_ago))
    assert ("Late, in all" in counts(staff.get(address("dashboard")))) is late


def test_a_farm_that_closed_owes_no_report_until_it_files_as_operating(staff):
    closing = {"status": {"state": "shut_down", "since": date(2023, 6, 1)}}
    filed(farm("Closed"), year="2023", **closing)
    filed(reopened := farm("Reopened"), year="2023", **closing)
    filed(reopened, year="2024")
    draft(farm("Never signed"), year="2023", **closing)

    number, link = counts(staff.get(address("dashboard")))["Not started"]

    assert (number, names_behind(staff, link)) == (2, ["Never signed", "Reopened"])


def test_totals_leave_out_drafts_and_superseded_versions(staff, rates):
    draft(farm("Drafting"), 5000)
    amended = filed(farm("Amended"), 3000)
    amend(amended, signer_of(amended.facility), 1000)
    filed(farm("Elsewhere", county="San Bernardino"), 2000)

    by_county = downloaded_rows(staff.get(address("dashboard", **{"county-export": "csv"})))
    by_pollutant = downloaded_rows(staff.get(address("dashboard", **{"pollutant-export": "csv"})))

    # 12.8 lb of VOC and 3.56 lb of PM a head, less 11.5% of the VOC for spreading on land.
    assert [(row["County"], row["VOC, tons"], row["PM, tons"]) for row in by_county] == [
        ("Riverside", "5.66", "1.78"),
        ("San Bernardino", "11.33", "3.56"),
    ]
    assert (by_pollutant[0]["Pollutant"], by_pollutant[0]["Tons"]) == (
        "Organic gases (VOC)",
        "16.99",
    )
    assert {row["Note on rates"] for row in by_county + by_pollutant} == {"Illustrative rates."}
    assert "illustrative rates" in words(staff.get(address("dashboard")))


def test_fees_without_rates_are_never_shown_as_zero(staff):
    filed(farm("Unpriced"))
    text = words(staff.get(address("dashboard")))
    assert "1 report needs a fee rate that is not set" in text
    assert "rate not set Fees" in text


def test_fees_say_at_least_while_one_report_waits_for_a_rate(staff):
    filed(farm("Unpriced"))
    set_illustrative_rates(YEAR)
    fee = filed(farm("Priced")).filing.fee
    assert f"at least ${fee:,} Fees" in words(staff.get(address("dashboard")))


def test_surcharges_wait_for_a_rate_only_once_a_report_is_late(staff):
    filed(farm("On time"), at=datetime(2026, 2, 1, tzinfo=UTC))
    assert "$0.00 Surcharges" in words(staff.get(address("dashboard")))
    filed(farm("Late"), at=datetime(2026, 11, 1, tzinfo=UTC))
    assert "rate not set Surcharges" in words(staff.get(address("dashboard")))


def test_names_the_farms_over_the_threshold_that_have_not_filed(staff):
    assert "have not been uploaded" in words(staff.get(address("dashboard")))
    board_count(farm("At the threshold"), 625)
    board_count(farm("Just under"), 624)
    board_count(draft(farm("Large draft")).facility, 900)
    board_count(filed(farm("Large and filed")).facility, 900)

    text = words(staff.get(address("dashboard")))
    listed = names_listed(staff.get(address("not_filed", group="over_threshold")))

    assert listed == ["At the threshold", "Large draft"]
    assert "See all 2 farms" in text
    assert "Large draft" in text
    assert "Just under" not in text


def test_points_to_waiting_access_requests(staff, facility, neighbor):
    assert "for access" not in words(staff.get(address("dashboard")))
    AccessRequest.objects.create(facility=facility, user=neighbor, role=Role.VIEWER)
    assert "1 request for access to a facility is waiting" in words(staff.get(address("dashboard")))


def test_only_an_administrator_is_pointed_to_unfinished_set_up(staff, administrator):
    setup = f"//main//a[@href='{reverse('district:setup')}']"
    assert parsed(client_for(administrator).get(address("dashboard"))).xpath(setup)
    assert not parsed(staff.get(address("dashboard"))).xpath(setup)


def test_opens_on_the_year_in_season(staff):
    response = staff.get(reverse("review:dashboard"))
    assert response.context["year"] == ReportingYear.objects.in_season()


@pytest.mark.parametrize("page", ["dashboard", "queue", "not_filed"])
def test_season_pages_are_for_staff_and_for_real_years(staff, signer, page):
    assert client_for(signer).get(address(page)).status_code == 403
    assert staff.get(address(page, year="1900")).status_code == 404
    assert staff.get(address(page, year="\0")).status_code == 404


def test_those_who_have_not_filed_can_be_searched_and_downloaded(staff):
    farm("=Idle")
    wanted = draft(farm("Drafting")).facility
    assert names_listed(staff.get(address("not_filed", q=wanted.district_id))) == ["Drafting"]
    assert names_listed(staff.get(address("not_filed", q="IDLE"))) == ["=Idle"]
    rows = downloaded_rows(staff.get(address("not_filed", export="csv")))
    assert {row["Facility"]: row["Report"] for row in rows} == {
        "'=Idle": "Not started",
        "Drafting": "In draft",
    }
