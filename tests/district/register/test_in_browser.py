from decimal import Decimal

import pytest

from forms_reports.filing.ledger import record_payment
from tests.district.review.farms import draft, farm, filed
from tests.support.browser import Person, audit

pytestmark = pytest.mark.browser


def test_staff_merge_two_entries_and_then_record_a_sale(page, reviewer):
    kept, twin = farm("Twin Gates Dairy"), farm("Twin Gates Ranch", place_id="900002")
    filed(kept, year="2024")
    record_payment(filed(twin, 950, year="2024"), reviewer, Decimal(500))
    draft(kept)
    staff = Person(page, reviewer)
    page.goto(kept.get_absolute_url())
    staff.follow("Register")
    staff.follow("Merge it with a duplicate")
    staff.follow("Compare")
    audit(page, "register-merge")
    staff.enter("Reason", "Entered twice")
    staff.press("Merge them")
    staff.sees("moved its $500.00")
    audit(page, "register-overview")

    staff.follow("Record a sale")
    staff.enter("The day of the sale", "2025-06-01")
    page.locator("[name=owner]").fill("Buyer Holdings")
    staff.enter("Reason", "The deed was recorded")
    staff.press("See what this would do")
    audit(page, "register-sale")
    staff.press("Record the sale")
    staff.sees("Nobody has access yet")
