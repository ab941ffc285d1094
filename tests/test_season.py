"""A filing season in a browser, from the first head count to the last check."""

from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from emissions.models import Origin, Report, ReportingYear, Status
from facilities.jobs import run_waiting_jobs
from forms_reports.filing.records import all_record_faults
from herds.importing import run_import
from herds.models import Stage
from herds.staging import receive_file
from tests.district.review.farms import board_count, farm, filed
from tests.support.browser import Person, audit
from tests.support.filing import accept, filing_of
from tests.support.reports import set_illustrative_rates

pytestmark = pytest.mark.browser

NOTE = "Worth an inspection in May"
# 1,100 cows: 6 tons of VOC, 3 of them free, at $700; and 72,039 lb of ammonia at $0.03.
FEE = "4,261.17"


@pytest.fixture
def year(transactional_db):
    """The year in season, priced, and not yet due."""
    year = ReportingYear.objects.in_season()
    year.due = timezone.localdate() + timedelta(days=7)
    year.save()
    set_illustrative_rates(year.key)
    return year


@pytest.fixture
def last_year(year):
    return ReportingYear.objects.filter(starts__lt=year.starts).first().key


def test_one_whole_season(
    new_page, year, last_year, facility, signer, preparer, reviewer, mailoutbox
):
    accept(filed(facility, 700, year=last_year), reviewer)
    board_count(facility, 1000, year.key)
    board_count(farm("Sample Holsteins"), 1500, year.key)
    filed(farm("Invented Acres", county="San Bernardino"), 1600, year=year.key, at=timezone.now())
    farmhand, owner, staff = (Person(new_page(), user) for user in (preparer, signer, reviewer))

    prepare(farmhand)
    owner.page.reload()
    owner.follow(f"Open the {year} report")
    owner.follow("Look it over and sign")
    owner.sign()
    report = Report.objects.get(facility=facility, year=year)

    send_back(staff)
    correct(owner, report)
    staff.page.reload()
    staff.sees("What changed since version 1")
    staff.press("Accept version 2")
    amend(owner)
    accept_amendment_and_the_rest(staff)
    pay(staff, owner)

    assert (filing_of(report).status, filing_of(report).balance) == (Status.ACCEPTED, 0)
    assert [v.kind for v in report.submissions.all()] == ["original", "correction", "amendment"]
    assert list(all_record_faults()) == []
    run_waiting_jobs()
    mail = "".join(message.body for message in mailoutbox if signer.email in message.to)
    assert "The water board has 1,000" in mail
    assert NOTE not in mail


def prepare(farmhand):
    farmhand.press("from the last report")
    farmhand.press("Save and continue")
    farmhand.save_herd("900")
    farmhand.sees("Milking cows rose 29%")
    farmhand.main.get_by_role("textbox").first.fill("We bought 200 cows in March.")
    farmhand.tick("Every marked answer above is right")
    farmhand.press("Mark ready to sign")


def send_back(staff):
    staff.page.reload()
    staff.sees("2 Waiting for review", "Sample Holsteins")
    audit(staff.page, "dashboard")
    staff.follow("Not started")
    audit(staff.page, "not-filed")
    staff.follow("Review queue")
    expect(staff.main.get_by_role("row").nth(1)).to_contain_text("Example Dairy")
    audit(staff.page, "queue")
    staff.follow("Example Dairy")
    staff.press("Start reviewing version 1")
    staff.sees("The farm says: We bought 200 cows in March.", "+28.6%", "-100")
    staff.page.locator("#comments").get_by_label("About").select_option("ES1-P1")
    staff.enter("Comment for the farm", "The water board has 1,000. Which is right?")
    staff.press("Add the comment")
    staff.enter("Internal note", NOTE)
    staff.press("Add the internal note")
    audit(staff.page, "review")
    staff.enter("Message to the farm", "Please check the head count.")
    staff.press("Return version 1")


def correct(owner, report):
    owner.follow("Your facilities")
    owner.follow(f"Open the {report.year} report")
    owner.sees("Please check the head count.", "The water board has 1,000")
    assert NOTE not in owner.page.content()
    owner.follow("Animals")
    owner.save_herd("1,000")
    owner.sign()


def amend(owner):
    owner.follow("Amend this report")
    owner.enter("Why does the report need to change?", "We missed a pen of 100.")
    owner.press("Start the amendment")
    owner.follow("Animals")
    owner.save_herd("1,100")
    owner.sign()


def accept_amendment_and_the_rest(staff):
    staff.follow("Review queue")
    staff.follow("Select the clean reports")
    staff.press("Accept selected reports")
    audit(staff.page, "accept-together")
    staff.press("Accept these reports")
    staff.sees("Accepted 1 report.")
    staff.follow("Example Dairy")
    staff.sees("What changed since version 2", "We missed a pen of 100.")
    staff.press("Accept version 3")


def pay(staff, owner):
    owner.page.reload()
    owner.sees(f"${FEE} to pay")
    staff.follow("See or record payments")
    staff.enter("Amount, in dollars", FEE)
    staff.enter("Check number", "1042")
    staff.press("Record it")
    owner.page.reload()
    owner.sees("Paid in full")


def test_a_returning_dairy_files_an_imported_draft_in_ten_steps(
    page, year, last_year, facility, signer, reviewer
):
    accept(filed(facility, 900, year=last_year), reviewer)
    facility.place_id = "700001"
    facility.save()
    board_file = b"Place ID,Facility Name,Milking Cows\n700001,Example Dairy,950\n"
    upload = receive_file(reviewer, "board.csv", board_file, year)
    upload.stage = Stage.IMPORTING
    upload.save()
    run_import(upload)
    report = Report.objects.get(facility=facility, year=year)
    assert report.origin == Origin.WATER_BOARD

    owner = Person(page, signer)
    owner.follow(f"Continue the {year} report")
    owner.press("Save and continue")
    expect(page.get_by_label("Milking cows")).to_have_value("950")
    owner.press("Save and continue")
    owner.tick("Every marked answer above is right")
    owner.sign()

    assert filing_of(report).status == Status.SUBMITTED
    assert owner.steps <= 10
