"""A district's first season in a browser: 65 farms, from an empty site to the last check."""

import re
from datetime import date

import pytest
from django.core.management import call_command

from emissions.models import Report, ReportingYear
from emissions.reading import WITH_HEADINGS, reports_data
from facilities.jobs import run_waiting_jobs
from facilities.models import Facility, Invitation, Role, User
from forms_reports.filing.bulk import DraftToFile, file_in_bulk
from forms_reports.filing.references import reference_of
from forms_reports.filing.tallies import rebuild_tallies
from forms_reports.models import Filing
from herds.models import Choice
from herds.staging import choose_for_rows, receive_file
from herds.tasks import start_import
from tests.billing.bank import HEADINGS, as_csv, check
from tests.support.browser import Person, audit
from tests.support.files import pdf_text
from tests.support.filing import pacific
from tests.support.mail import delivered, path_in
from tests.support.paper import scan
from tests.support.people import PASSWORD, PROFILE, client_for, make_user
from tests.support.reports import set_illustrative_rates

pytestmark = pytest.mark.browser

FARMS = range(1, 66)
WITHOUT_EMAIL = (1, 2, 3)
MOST_ACTIONS = 10


def test_a_first_season(new_page, administrator, quick_pdf):
    set_illustrative_rates("2025")
    import_the_water_boards_list(administrator)
    staff = Person(new_page(), administrator)

    letters = enroll_everyone(staff)
    assert staff.steps <= MOST_ACTIONS
    assert Invitation.objects.count() + len(letters) == len(FARMS)
    assert not Facility.objects.filter(district_id="").exists()

    farm, owner = enroll_by_code(new_page(), letters[0])
    key_in_paper(staff, Facility.objects.get(name="Farm 02"))
    file_the_rest(owner)

    staff.steps = 0
    bank_every_check(staff)
    assert staff.steps <= MOST_ACTIONS
    assert Filing.objects.filter(paid__gt=0, balance=0).count() == len(FARMS)

    buyer = sell(staff, farm)
    report = farm.reports.get().get_absolute_url()
    assert client_for(owner).get(report).status_code == 200
    assert client_for(owner).get(buyer.get_absolute_url()).status_code == 404
    assert client_for(make_user("buyer", buyer, Role.SIGNER)).get(report).status_code == 404
    call_command("verify")


def import_the_water_boards_list(administrator):
    rows = [["Place ID", "Facility Name", "Address", "City", "Email", "Milking Cows"]]
    for n in FARMS:
        email = "" if n in WITHOUT_EMAIL else f"farm{n}@example.com"
        rows.append(
            [700_000 + n, f"Farm {n:02}", f"{n} Example Road", "Exampleton", email, 900 + n]
        )
    year = ReportingYear.objects.get(key="2025")
    upload = receive_file(administrator, "board.csv", as_csv(rows), year)
    choose_for_rows(upload, upload.rows.all(), Choice.CREATE)
    start_import(upload, administrator)
    run_waiting_jobs()


def enroll_everyone(staff):
    """Returns the access codes, as printed."""
    permits = [["Place ID", "Device", "Permit"], *([700_000 + n, "Herd", f"G{n}"] for n in FARMS)]
    staff.follow("Facilities")
    staff.follow("Enrolling")
    staff.enter("First ID", "1001")
    staff.press("Give 65 IDs")
    staff.follow("Load them from a sheet")
    staff.choose_file("Sheet of permitted devices", "permits.csv", as_csv(permits))
    staff.press("Preview")
    staff.press("Load 65 devices")
    audit(staff.page, "enrolling")
    staff.press("Invite 65 facilities")
    staff.sees("Making the PDF: 0 of 3 letters")
    assert len(delivered()) == len(FARMS) - len(WITHOUT_EMAIL)
    return re.findall(r"(?:\w{4}-){3}\w{4}", pdf_text(staff.download("Download the letters")))


def enroll_by_code(page, code):
    page.goto(f"/enroll/?code={code}")
    page.get_by_role("button", name="Continue").click()
    page.get_by_label("Full name").fill("Example Owner")
    page.get_by_label("Email address").fill("owner@example.com")
    page.get_by_label("Choose a password").fill(PASSWORD)
    audit(page, "enroll-confirm")
    with page.expect_navigation():
        page.get_by_role("button", name="Create account and enroll").click()
    page.goto(path_in(delivered()[0].body))
    page.get_by_role("main").get_by_role("button").click()
    page.get_by_role("link", name="Continue the 2025 report").wait_for()
    owner = User.objects.get(email="owner@example.com")
    farm = Facility.objects.signable_by(owner).get()
    assert (farm.name, farm.reports.get().sources.get().permit_number) == ("Farm 01", "G1")
    return farm, owner


def key_in_paper(staff, farm):
    Facility.objects.filter(pk=farm.pk).update(**PROFILE)
    staff.page.goto(farm.get_absolute_url())
    staff.follow("Key in paper for 2025")
    staff.enter("Postmark date", "2026-04-01")
    staff.enter("Name of the person", "Example Poster")
    staff.choose_file("Scan of the paper", *scan())
    staff.press("Go on to the figures")
    staff.follow("Animals")
    staff.save_herd("900")
    staff.follow("Check and enter")
    staff.press("Enter the report")
    staff.sees("Entered from paper by")


def file_the_rest(signer):
    """Signing in the browser is test_season's."""
    drafts = list(Report.objects.filter(filing=None).select_related(*WITH_HEADINGS))
    at = pacific(2026, 3, 2)
    pairs = zip(drafts, reports_data(drafts), strict=True)
    file_in_bulk([DraftToFile(report, data, signer, at) for report, data in pairs])
    rebuild_tallies()


def bank_every_check(staff):
    checks = [
        check(5000 + each.pk, each.balance, reference_of(each.report), day=date(2026, 4, 20))
        for each in Filing.objects.select_related("report")
    ]
    staff.follow("Billing")
    staff.choose_file("Bank or lockbox file", "bank.csv", as_csv([HEADINGS, *checks]))
    staff.press("Upload and preview")
    staff.press("Record 65 rows")
    staff.sees("Recorded by")


def sell(staff, farm):
    staff.page.goto(farm.get_absolute_url())
    staff.follow("Register")
    staff.follow("Record a sale")
    staff.enter("The day of the sale", "2026-06-01")
    staff.enter(re.compile(r"^\s*The buyer\s*$"), "Example Buyer")
    staff.main.locator("[name=reason]").fill("Deed recorded")
    staff.press("See what this would do")
    staff.press("Record the sale")
    staff.sees("Now invite the buyer's first signer")
    return farm.buyers.get()
