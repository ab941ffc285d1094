"""An administrator puts one late bill right in every way, on a phone."""

import pytest

from tests.support.browser import PHONE, Person, audit
from tests.support.filing import accept, pacific, sign
from tests.support.people import make_facility
from tests.support.reports import data_with, process, set_illustrative_rates, store_report

pytestmark = pytest.mark.browser


def test_each_correction(new_page, facility, signer, administrator):
    set_illustrative_rates("2025")
    report = store_report(facility, data_with(process(), process("58c", 300)))
    store_report(make_facility("Other Farm", "999002"), data_with(process()))
    sign(report, signer, pacific(2026, 6, 20))
    accept(report, administrator)
    page = new_page(viewport=PHONE)
    staff, account = Person(page, administrator), f"/reports/{report.pk}/account/"

    page.goto(account)
    staff.enter("Amount, in dollars", "298,050")
    staff.press("Record it")
    staff.sees("This is not recorded yet")
    audit(page, "payment-question")
    staff.enter("Amount, in dollars", "298.05")
    staff.press("Record it, corrected")
    staff.follow("Move Payment")
    staff.enter("Which facility is it for?", "other farm")
    staff.enter("Reason", "Meant for another farm")
    staff.press("Find the report")
    audit(page, "move-payment")
    staff.press("Move the payment")

    staff.follow("Waive a surcharge")
    audit(page, "waive")
    staff.tick("Part of them")
    staff.enter("the amount to waive", "100")
    staff.enter("Reason", "Its first late report")
    staff.press("Waive it")
    staff.follow("Give this farm an extension")
    staff.enter("New due date", "2062-06-01")
    staff.enter("Reason", "A flood")
    staff.press("Give the extension")
    audit(page, "extension-unlikely")
    staff.enter("New due date", "2026-06-01")
    staff.press("Give the extension")

    staff.follow("Assess it after an audit")
    page.locator("[name=ES1-P1-amount]").fill("1,400")
    staff.enter("Reason", "Counted on site")
    staff.press("See the effect")
    audit(page, "audit-preview")
    staff.press("Issue this assessment")
    audit(page, "audit-issued")
    staff.follow("Form S as assessed")
    staff.sees("waived by the district")
    audit(page, "form-s-as-assessed")

    page.goto("/district/years/2025/fees/")
    page.locator("[name=VOC_rate_1]").fill("70")
    staff.enter("Where the rates come from", "Invented")
    staff.press("Preview")
    staff.sees("Check these rates", "Example Dairy")
    staff.tick("I have checked the thresholds")
    staff.press("Publish the 2025 rates")
    audit(page, "rates-unlikely")
    staff.tick("I have checked it, and it is right")
    staff.press("Publish the 2025 rates")
    staff.follow("See what correcting them would do")
    audit(page, "rate-correction")
    staff.enter("Reason", "The board's table")
    staff.press("Correct the signed bills")
    staff.sees("1 report put on these rates")

    page.goto("/district/years/2025/edit/")
    page.locator("[name=due]").fill("2026-07-01")
    staff.enter("Source of the due date", "A notice")
    staff.press("See what would change")
    audit(page, "due-date-preview")
    staff.press("Save these changes")
    page.goto(account)
    staff.sees("July 1, 2026", "Correction of the fee rates")
    audit(page, "account-adjusted")
