import pytest
from playwright.sync_api import expect

from facilities.jobs import run_waiting_jobs
from forms_reports.models import FeeSchedule, SignedPdf
from tests.support.browser import audit, sign_in

pytestmark = pytest.mark.browser


def follow(page, link, name=None):
    page.get_by_role("main").get_by_role("link", name=link, exact=True).first.click()
    if name:
        audit(page, name)


def press(page, button, name=None):
    page.get_by_role("button", name=button).click()
    if name:
        audit(page, name)


def test_an_administrator_sets_up_a_year_with_rates_and_factors(page, administrator):
    sign_in(page, administrator)
    page.goto("/district/")
    audit(page, "setup")
    follow(page, "Enter the details", "agency")
    page.get_by_label("Agency name").fill("Example Air District")
    press(page, "Save")

    follow(page, "Years and rates", "years")
    follow(page, "Open a year", "open-year")
    page.get_by_label("Due date", exact=True).fill("2028-04-17")
    page.get_by_label("Source of the due date").fill("Example notice")
    press(page, "Open the year")

    follow(page, "Enter the rates")
    page.get_by_text("Copy another year's rates").click()
    page.get_by_label("Increase, %").fill("4")
    press(page, "Fill in the form")
    page.get_by_label("VOC tier 2, $ a ton").fill("lots")
    press(page, "Preview on sample farms", "fees")
    page.get_by_label("VOC tier 2, $ a ton").fill("900")
    press(page, "Preview on sample farms", "fees-preview")
    page.get_by_label("I have checked").check()
    press(page, "Publish the 2027 rates", "year")
    assert str(FeeSchedule.objects.in_force("2027").scale("VOC").tiers[0].rate) == "537.76"

    page.goto("/district/editions/")
    follow(page, "Start a new edition", "new-edition")
    page.get_by_label("Name of the new edition").fill("Example 2027 guideline")
    page.get_by_label("Short key").fill("2027")
    press(page, "Start the draft")
    follow(page, "58a Milking cows", "activity")
    page.get_by_label("VOC, pounds").fill("11.5")
    page.get_by_label("Where the new figures come from").fill("Example study")
    page.get_by_label("Their standing").select_option("provisional")
    press(page, "Save to the draft", "draft")
    follow(page, "Manure and dust practices", "practices")
    follow(page, "Cancel")
    follow(page, "Add an activity", "add-activity")
    follow(page, "Cancel")
    follow(page, "Preview and publish", "draft-preview")
    page.get_by_label("2027", exact=True).check()
    press(page, "Publish the edition", "editions")

    page.goto("/reference/?year=2027")
    expect(page.get_by_role("row", name="Example study")).to_contain_text("11.5")
    follow(page, "Fee rates", "reference")
    page.goto("/guides/administration/")
    audit(page, "guide")


def test_a_reviewer_watches_the_zip_being_made(page, accepted_report, reviewer):
    SignedPdf.objects.create(submission=accepted_report.submissions.get(), content=b"%PDF")
    sign_in(page, reviewer)
    page.goto("/district/exports/2006-07/cers/")
    audit(page, "cers")
    follow(page, "Exports")
    press(page, "Make the zip", "exports")
    run_waiting_jobs()
    with page.expect_download() as download:
        follow(page, "Download signed-reports-2006-07.zip")
    assert download.value.path().read_bytes().startswith(b"PK")
