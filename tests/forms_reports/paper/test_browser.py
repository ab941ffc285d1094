import pytest

from tests.support.browser import Person, audit
from tests.support.filing import set_ammonia_rate
from tests.support.paper import scan

pytestmark = pytest.mark.browser


def test_a_posted_report_is_keyed_mended_and_accepted(new_page, facility, reviewer, administrator):
    set_ammonia_rate(1)
    clerk = Person(new_page(), reviewer)
    clerk.follow("Paper")
    clerk.enter("Facility name", "999001")
    clerk.press("Find the facility")
    audit(clerk.page, "paper-list")
    clerk.follow("Key in its")
    clerk.enter("Postmark date", "2026-06-01")
    clerk.enter("Name of the person", "Pat Example")
    name, content = scan()
    file = {"name": name, "mimeType": "application/pdf", "buffer": content}
    clerk.main.get_by_label("Scan of the paper").set_input_files(file)
    audit(clerk.page, "paper-envelope")
    clerk.press("Go on to the figures")
    clerk.follow("Animals")
    clerk.save_herd("10")
    clerk.follow("Check and enter")
    audit(clerk.page, "paper-enter")
    clerk.press("Enter the report")
    clerk.sees("Entered from paper by", "$851.00")
    audit(clerk.page, "paper-receipt")

    clerk.follow("2025 report")
    audit(clerk.page, "paper-overview")
    clerk.follow("Mend a keying mistake")
    clerk.enter("Postmark date", "2026-05-01")
    clerk.enter("What was keyed wrongly?", "The month of the postmark")
    clerk.press("Go on to the figures")
    clerk.press("Enter the report")
    clerk.sees("Version 2 submitted", "$740.00")

    second = Person(new_page(), administrator)
    second.follow("Queue")
    second.follow(facility.name)
    audit(second.page, "paper-review")
    second.press("Accept version 2")
    second.sees("accepted by")
