import pytest
from playwright.sync_api import expect

from tests.forms_reports.printouts import everything
from tests.support.browser import audit, sign_in
from tests.support.reports import set_illustrative_rates, store_report

pytestmark = pytest.mark.browser


def test_a_fee_is_traced_down_to_the_herd_without_javascript(new_page, signer, dairy_report):
    page = new_page(java_script_enabled=False)
    sign_in(page, signer)
    page.goto(f"/reports/{dairy_report.pk}/forms/S/")
    for figure in (
        "$4,144.38",
        "$2,820.42",
        "$2,820.42",
        "9 tons",
        "8.57 tons",
        "8.57 tons",
        "17,137.00 lb",
        "10,197.00 lb",
    ):
        page.get_by_role("link", name=figure).first.click()
    expect(page.get_by_text("900 × 11.33 = 10,197.00 lb")).to_be_visible()
    page.get_by_role("link", name="See it on Form B4").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Form B4")


def test_the_pages_are_accessible_and_fit_a_phone(page, signer, submitted_report):
    set_illustrative_rates("2025")
    report = store_report(submitted_report.facility, everything(attachments=()))
    sign_in(page, signer)
    pages = {
        "summary": "summary/",
        "compare": "compare/",
        "print": "print/",
        "working": "explain/?figure=fee.VOC",
        **{f"form-{name}": f"forms/{name}/" for name in ("S", "X", "B4")},
    }
    for name, path in pages.items():
        page.goto(f"/reports/{report.pk}/{path}")
        audit(page, name)
