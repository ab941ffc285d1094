import pytest
from playwright.sync_api import expect

from emissions.models import Report
from facilities.jobs import run_waiting_jobs
from facilities.models import Facility
from herds.models import BoardCount
from tests.support.browser import audit, sign_in
from tests.support.people import make_facility

pytestmark = pytest.mark.browser


def upload(page, content):
    page.goto("/herds/")
    file = {"name": "herds-2023.csv", "mimeType": "text/csv", "buffer": content}
    page.get_by_label("Herd file").set_input_files(file)
    page.get_by_role("button", name="Upload and check").click()


def test_staff_import_the_water_boards_file(page, reviewer, reference_dir):
    make_facility("Farm 03", "999003", place_id="900003")
    make_facility("Farm 04 LLC", "999004", address="1040 Example Rd")
    make_facility("Example Dairy", "999005", address="1050 Example Road")
    sign_in(page, reviewer)
    upload(page, (reference_dir / "data/herds-2023.csv").read_bytes())
    expect(page.locator(".stats")).to_contain_text("43,542 Milking cows")
    expect(page.get_by_role("heading", name="64 farms have no match")).to_be_visible()
    audit(page, "herds-preview")

    page.get_by_role("button", name="Link to Example Dairy").click()
    page.get_by_role("link", name="Other choices for Farm 04").click()
    audit(page, "herds-row")
    page.get_by_role("link", name="Back to the preview").click()
    page.get_by_role("button", name="Link 1 close match").click()
    page.get_by_role("button", name="Add all 62 as new facilities").click()
    page.get_by_role("button", name="Import 65 farms").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    audit(page, "herds-progress")

    run_waiting_jobs()
    expect(page.get_by_role("heading", name="The file has been imported")).to_be_visible()
    audit(page, "herds-result")
    assert Facility.objects.exclude(place_id="").count() == Facility.objects.count() == 65
    assert Report.objects.filter(year="2023", origin="water_board").count() == 65
    assert sum(count.milking_cows or 0 for count in BoardCount.objects.all()) == 43_542


def test_a_farm_maps_a_column_and_sees_its_bad_cells(page, preparer):
    sign_in(page, preparer)
    upload(page, b"Name,Milk cows,Springers\nExample Dairy,lots,-5\n")
    expect(page.get_by_label("Springers")).to_be_visible()
    page.get_by_text("How the other columns were read").click()
    audit(page, "herds-columns")
    page.get_by_label("Springers").select_option("heifers")
    page.get_by_role("button", name="Continue to the preview").click()
    expect(page.get_by_role("heading", name="2 problems")).to_be_visible()
    audit(page, "herds-problems")
    page.get_by_role("link", name="Upload a corrected file").click()
    audit(page, "herds-upload")


def test_a_farm_uploads_its_own_monthly_sheet(page, preparer):
    sign_in(page, preparer)
    upload(
        page,
        b"Herd counts\nMonth,Milk cows,Springers,Calves sold,Calves,Acres\n"
        b"Jan,900,60,12,100,300\nFeb,910,64,9,110,300\nMar,935,59,20,95,300\nAverage,915,61,,,\n",
    )
    audit(page, "herds-question")
    page.get_by_label("Springers").select_option("heifers")
    page.get_by_role("button", name="Continue to the preview").click()
    expect(page.get_by_text("(900 + 910 + 935) ÷ 3 months = 915")).to_be_visible()
    audit(page, "herds-monthly")
    page.get_by_role("link", name="See every row and sheet").click()
    expect(page.get_by_role("cell", name="935 Milking cows, Mar")).to_be_visible()
    audit(page, "herds-sheet")
    page.get_by_role("link", name="Back to the import").click()
    page.get_by_role("link", name="Choose the facility").click()
    page.get_by_role("button", name="Link to Example Dairy").click()
    expect(page.get_by_role("button", name="Import 1 farm")).to_be_visible()
    page.get_by_role("button", name="Import 1 farm").click()
    run_waiting_jobs()
    page.get_by_role("link", name="Undo this import").click()
    audit(page, "herds-undo")
    page.get_by_role("button", name="Undo the import").click()
    run_waiting_jobs()
    expect(page.get_by_role("heading", name="The import has been undone")).to_be_visible()
    audit(page, "herds-undone")
    assert not Report.objects.exists()
    page.get_by_role("link", name="Upload a corrected file").click()
    page.get_by_role("link", name="See or forget remembered answers").click()
    audit(page, "herds-answers")
    page.get_by_role("button", name="Forget Springers").click()
    expect(page.get_by_text("Nothing is remembered")).to_be_visible()
