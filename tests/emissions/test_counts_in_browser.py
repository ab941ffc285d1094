"""The worksheet on a phone: only what the farm needs, and the pages behind its counts."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, audit, sign_in

pytestmark = pytest.mark.browser


def test_a_mixed_farm_counts_by_month_and_by_flock(page, blank):
    sign_in(page, blank.user)
    page.set_viewport_size(PHONE)
    page.goto(blank.url("worksheet"))
    assert page.get_by_label("Milking cows").bounding_box()["y"] < PHONE["height"] / 2
    expect(page.get_by_role("radio")).to_have_count(0)

    page.get_by_label("Dry cows").fill("1.200")
    expect(page.locator("#id_dry_cows_error")).to_contain_text("1,200 or 1.2?")
    page.get_by_label("Dry cows").fill("120")
    page.get_by_role("radio", name="Sent to a digester").check()
    page.get_by_label("Who took the cattle manure?").fill("Example Digester")
    expect(page.locator("#totals")).to_contain_text("427.20")

    page.get_by_role("link", name="By month : Milking cows").click()
    expect(page.get_by_role("heading", name="Milking cows by month")).to_be_visible()
    for box in page.locator(".months input").all():
        box.fill("900")
    page.get_by_role("button", name="Save and show the working").click()
    expect(page.get_by_role("main")).to_contain_text("10,800 ÷ 12 monthly counts = 900")
    audit(page, "months")

    page.goto(blank.url("flocks", "broilers"))
    flock = page.get_by_role("group", name="Flock 1")
    for label, typed in (("Head", "36,500"), ("Placed", "2022-01-05"), ("Removed", "2022-02-19")):
        flock.get_by_label(label).fill(typed)
    audit(page, "flocks")
    page.get_by_role("button", name="Save and use the average").click()
    expect(page.get_by_label("Broilers")).to_have_value("4,500")
    expect(page.get_by_role("group", name="bird manure")).to_contain_text("Not answered yet")
    expect(page.get_by_role("group", name="swine manure")).to_be_hidden()
    audit(page, "worksheet-mixed")
    assert blank.now.data.manure_evidence["cattle"].destination == "Example Digester"


def test_mark_as_completed_saves_without_javascript(new_page, dairy):
    page = new_page(java_script_enabled=False)
    sign_in(page, dairy.user)
    page.goto(dairy.url("process", 1, 1))
    page.get_by_label("Annual throughput").fill("950")
    with page.expect_navigation():
        page.get_by_role("button", name="Mark as completed").click()
    saved = dairy.now.result(1, 1).process
    assert (saved.throughput, saved.completed) == (950, True)
