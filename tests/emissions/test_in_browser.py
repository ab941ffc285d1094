"""The district's worked examples, entered as a farmer would."""

from pathlib import Path

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from emissions.models import Report
from tests.support.browser import audit, sign_in
from tests.support.files import pdf_text

pytestmark = pytest.mark.browser


def start(page, user, facility, year):
    sign_in(page, user)
    page.goto(facility.get_absolute_url())
    page.get_by_role("button", name=f"Start the {year} report").click()
    follow(page, "Animals")


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name).click()


def follow(page, name):
    with page.expect_navigation():
        page.get_by_role("main").get_by_role("link", name=name).first.click()


def row(page, pollutant):
    return page.get_by_role("row").filter(has_text=pollutant)


def add_source(page, name, permitted):
    follow(page, "Emission sources")
    follow(page, "Add an emission source")
    page.get_by_label("Name", exact=True).fill(name)
    page.get_by_label("Other process equipment").check()
    page.get_by_label("Equipment type").select_option("Livestock")
    page.get_by_label("has issued a permit").set_checked(permitted)


def enter_throughput(page, amount, kind):
    press(page, "Save and enter the throughput")
    page.get_by_label("Annual throughput").fill(amount)
    page.get_by_label("Throughput type").select_option(kind)
    press(page, "Save and work out the pounds")


def test_the_2007_dairy_from_sign_in_to_its_pdf(page, signer, facility):
    start(page, signer, facility, "2006-07")
    page.get_by_label("Milking cows").fill("900")
    page.get_by_label("Dry cows").fill("two hundred")
    page.get_by_text("Or count heifers by age").click()
    expect(page.locator("#id_dry_cows_error")).to_contain_text("Enter a number")
    audit(page, "worksheet-error")
    page.get_by_label("Dry cows").fill("200")
    for band, head in (("4 to 6", "300"), ("7 to 14", "300"), ("15 to 24", "400")):
        page.get_by_label(f"{band} months", exact=True).fill(head)
    page.get_by_role("radio", name="Spread on land").check()
    expect(page.locator("#totals")).to_contain_text("$4,144.38")
    audit(page, "worksheet")

    follow(page, "Form S")
    expect(page.get_by_role("main")).to_contain_text("$4,144.38")
    with page.expect_download() as download:
        package = reverse("forms_reports:package", args=[Report.objects.get().pk])
        follow(page, "Print")
        page.locator(f"a[href='{package}']").click()
    text = pdf_text(Path(download.value.path()).read_bytes())
    assert all(figure in text for figure in ("17,137.00", "66,198", "4,144.38"))


def test_the_2022_dairy_takes_four_clicks_and_entries(page, signer, facility):
    start(page, signer, facility, "2022")
    page.get_by_label("Milking cows").fill("900")
    page.get_by_label("Heifers, 4 to 24 months").fill("300")
    page.get_by_role("radio", name="Sent out of the basin").check()
    expect(page.locator("#totals")).to_contain_text("6,675.00")
    page.reload()
    expect(page.locator("#totals")).to_contain_text("37,470")


def test_the_2022_dairy_the_districts_way_with_an_own_factor(page, signer, facility):
    start(page, signer, facility, "2022")
    add_source(page, "AGOPS Dairy", permitted=True)
    page.get_by_label("Application number").fill("445819")
    page.get_by_label("Permit number").fill("F86880")
    audit(page, "source-form")
    press(page, "Save")

    for step, choice in (
        ("Sector", "Manufacturing"),
        ("Industry", "Food and Agricultural"),
        ("Operation", "Dairy Farms / Waste Handling"),
        ("Process or activity code", "58a"),
    ):
        with page.expect_response("**/processes/new/?*"):
            page.get_by_label(step, exact=True).select_option(choice)
        expect(page.locator(".htmx-request, .htmx-settling")).to_have_count(0)
    expect(page.locator("#id_activity option[value='59a']")).to_have_count(0)
    expect(row(page, "(VOC)")).to_contain_text("AQMD default")
    audit(page, "activity")
    enter_throughput(page, "900", "existing")
    for pollutant, pounds in (("(VOC)", "11,520.00"), ("(PM)", "3,204.00"), ("(NH3)", "66,600")):
        expect(row(page, pollutant)).to_contain_text(pounds)

    follow(page, "Organic gases")
    expect(page.get_by_label("Emission factor")).to_be_hidden()
    page.get_by_label("Use default").uncheck()
    page.get_by_label("Emission factor").fill("10")
    page.get_by_label("Control efficiency").fill("50")
    page.get_by_label("Data source").select_option("source_test")
    evidence = {"name": "test.pdf", "mimeType": "application/pdf", "buffer": b"%PDF"}
    page.get_by_label("Attachments").set_input_files(evidence)
    audit(page, "pollutant")
    press(page, "Save")
    expect(row(page, "(VOC)")).to_contain_text("4,500.00")
    audit(page, "process")
    press(page, "Mark as completed")

    follow(page, "Add a process")
    page.get_by_label("Process or activity code").select_option("58c")
    enter_throughput(page, "300", "existing")
    expect(row(page, "(VOC)")).to_contain_text("1,830.00")
    follow(page, "Data validation")
    expect(page.get_by_role("main")).to_contain_text("cannot be an abbreviated report")


def test_the_2022_poultry_farm_the_districts_way_without_javascript(new_page, signer, facility):
    page = new_page(java_script_enabled=False)
    start(page, signer, facility, "2022")
    add_source(page, "Chicken Manure", permitted=False)
    press(page, "Save")
    page.get_by_label("Process or activity code").select_option("59a")
    enter_throughput(page, "5,000", "existing")
    expect(row(page, "(VOC)")).to_contain_text("128.25")
    expect(row(page, "(NH3)")).to_contain_text("960")
    follow(page, "Add another process")
    page.get_by_label("Process or activity code").select_option("59b")
    enter_throughput(page, "100", "input")
    expect(row(page, "(PM)")).to_contain_text("10.80")

    page.goto(reverse("forms_reports:form", args=[Report.objects.get().pk, "B4U"]))
    expect(page.get_by_role("main")).to_contain_text("164.80")


def test_two_tabs_on_the_worksheet(page, dairy):
    sign_in(page, dairy.user)
    page.goto(dairy.url("worksheet"))
    dairy.save("worksheet", milking_cows="950")
    page.get_by_label("Dry cows").fill("210")
    expect(page.get_by_role("main")).to_contain_text("Now saved as: 950")
    page.get_by_label("Milking cows").fill("950")
    press(page, "Save and continue")
    assert dairy.rows()[:2] == [("58a", 950), ("58b", 210)]


def test_a_clash_keeps_what_was_typed_while_it_was_on_its_way(page, dairy):
    sign_in(page, dairy.user)
    page.goto(dairy.url("worksheet"))
    dairy.save("worksheet", milking_cows="950")
    held = []
    page.route("**/herd/", lambda route: held.append(route), times=1)
    with page.expect_request("**/herd/"):
        page.get_by_label("Dry cows").fill("210")
    page.get_by_label("Calves").fill("77")
    held[0].continue_()
    expect(page.get_by_role("main")).to_contain_text("Now saved as: 950")
    expect(page.get_by_label("Calves")).to_have_value("77")
    press(page, "Save and continue")
    assert ("58d", 77) in dairy.rows()


def test_the_other_pages_are_accessible(page, equipped):
    equipped.save("fuels", fuels=["diesel"])
    equipped.save("details", county="")
    sign_in(page, equipped.user)
    audit(page, "home")
    page.goto(equipped.report.facility.get_absolute_url())
    audit(page, "facility")
    follow(page, "Start from a report file")
    audit(page, "report-file")
    whole = (
        "report details people status fuels sources processes substances add_substance validation"
    )
    parts = [("source", 2), ("add_pollutant", 2, 1), ("delete_source", 2)]
    for name, *place in [*zip(whole.split()), *parts]:
        page.goto(equipped.url(name, *place))
        audit(page, name)
