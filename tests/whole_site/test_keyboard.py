"""A whole filing, from sign-in to receipt, with no pointer."""

import pytest
from playwright.sync_api import expect

from emissions.models import Report, ReportingYear, Status
from tests.support.people import PASSWORD
from tests.support.reports import set_illustrative_rates

pytestmark = pytest.mark.browser

MOST_TABS = 60
FOCUS_SHOWS = """control => {
    const box = control.getBoundingClientRect();
    const onTop = document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2);
    return getComputedStyle(control).outlineStyle !== "none" && control.contains(onTop);
}"""


def tab_to(control):
    """Press Tab until the control has the focus, which must then be outlined and in sight."""
    for _ in range(MOST_TABS):
        if control.evaluate("control => control === document.activeElement"):
            control.page.wait_for_function(FOCUS_SHOWS, arg=control.element_handle())
            return
        control.page.keyboard.press("Tab")
    pytest.fail(f"Tab never reaches {control}")


def type_into(page, label, text):
    tab_to(page.get_by_label(label).and_(page.locator("input")))
    page.keyboard.type(text)


def press(page, button):
    tab_to(page.get_by_role("button", name=button))
    with page.expect_navigation():
        page.keyboard.press("Enter")


def test_a_farmer_files_by_keyboard_alone(new_page, signer):
    year = ReportingYear.objects.in_season()
    set_illustrative_rates(year.key)
    page = new_page(reduced_motion="reduce")
    main = page.get_by_role("main")

    page.goto("/")
    type_into(page, "Email", signer.email)
    type_into(page, "Password", PASSWORD)
    press(page, "Sign in")
    press(page, f"Start the {year} report")

    for question, key in (("operated", "Space"), ("permit", "Space"), ("equipment", "ArrowDown")):
        tab_to(page.locator(f"[name={question}]").first)
        page.keyboard.press(key)
    press(page, "Save and continue")

    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to content")).to_be_focused()
    page.keyboard.press("Enter")
    expect(main).to_be_focused()
    type_into(page, "Milking cows", "900")
    tab_to(page.locator("summary", has_text="Or count heifers by age"))
    page.keyboard.press("Space")
    type_into(page, "7 to 14 months", "300")
    practices = page.locator("[name=practice]")
    tab_to(practices.first)
    page.keyboard.press("ArrowDown")
    expect(page.locator("#save-state")).to_contain_text("Saved at")
    expect(practices.nth(1)).to_be_checked()
    expect(practices.nth(1)).to_be_focused()
    press(page, "Save and continue")

    tab_to(page.get_by_label("I accept this declaration"))
    page.keyboard.press("Space")
    type_into(page, "Your full name", signer.name)
    type_into(page, "Your password", PASSWORD)
    press(page, "Sign and submit")

    expect(main).to_contain_text("Keep this receipt")
    report = Report.objects.get()
    assert report.status == Status.SUBMITTED
    herds = report.sources.values_list("processes__throughput__amount", flat=True)
    assert sorted(herds) == [300, 900]
