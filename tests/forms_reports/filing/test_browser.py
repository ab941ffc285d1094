import pytest
from django.urls import reverse
from playwright.sync_api import expect

from forms_reports.filing.review import add_comment, return_report
from forms_reports.models import Submission
from tests.support.browser import audit, sign_in
from tests.support.filing import accept, attach, set_throughput
from tests.support.people import PASSWORD

pytestmark = [pytest.mark.browser, pytest.mark.usefixtures("quick_pdf")]


def sign_on(page):
    """Four actions."""
    page.get_by_label("I accept this declaration").check()
    page.get_by_label("Your full name").fill("Example Signer")
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_role("button", name="Sign and submit").click()
    expect(page.get_by_role("heading", name="Receipt")).to_be_visible()


def test_signing_correcting_amending_and_paying(new_page, dollar_report, signer, reviewer):
    report, farm, staff = dollar_report, new_page(), new_page()
    attach(report)
    sign_in(farm, signer)
    submit = reverse("filing:submit", args=[report.pk])
    farm.goto(submit)
    audit(farm, "filing-submit")
    sign_on(farm)
    audit(farm, "filing-receipt")
    farm.get_by_role("link", name="check it").click()
    expect(farm.get_by_text("belongs to a signed report")).to_be_visible()
    audit(farm, "filing-verify")

    add_comment(report, reviewer, "The board has more cows than this.", reference="ES1-P1")
    return_report(report, reviewer, 1, "Please recount the herd.")
    farm.goto(report.get_absolute_url())
    audit(farm, "filing-returned")
    farm.goto(submit)
    sign_on(farm)
    accept(report, reviewer)

    farm.get_by_role("link", name="Amend this report").click()
    audit(farm, "filing-amend")
    farm.get_by_label("Why does the report need to change?").fill("We missed a barn.")
    farm.get_by_role("button", name="Start the amendment").click()
    farm.get_by_role("link", name="discard the amendment").click()
    audit(farm, "filing-discard")
    set_throughput(report, signer, 2000)
    farm.get_by_role("link", name="changes made since").click()
    audit(farm, "filing-changes")
    farm.get_by_role("link", name="Go on to signing").click()
    sign_on(farm)
    farm.get_by_role("link", name="All versions").click()
    audit(farm, "filing-history")

    last = Submission.objects.get(version=3)
    sign_in(staff, reviewer)
    staff.goto(reverse("filing:account", args=[report.pk]))
    staff.get_by_label("Amount, in dollars").fill(str(last.fee + last.surcharge))
    staff.get_by_label("Check number").fill("7001")
    staff.get_by_role("button", name="Record it").click()
    expect(staff.locator("#balance")).to_contain_text("$0.00")
    audit(staff, "filing-account")
    staff.get_by_role("link", name="Reverse Payment").click()
    audit(staff, "filing-reverse")
    staff.goto("/reminders/2024/")
    audit(staff, "filing-reminders")
