import pytest
from playwright.sync_api import expect

from tests.support.browser import audit, sign_in
from tests.support.filing import accept, sign
from tests.support.reports import data_with, process, store_report

pytestmark = pytest.mark.browser

# The published herd on one invented farm, and the two farms that the district left out.
INVENTED_HERDS = """Facility name,Place ID,County,Milking cows,Dry cows,Heifers,Calves
Example Dairy,900004,Riverside,40446,9048,16480,13776
Farm 54,900054,Riverside,10,0,0,0
Farm 64,900064,Riverside,20,0,0,0
"""
DAIRY_RESULT = "Dairy cattle 79,750 0.39 4.24 0.65"


def follow(page, name, picture=None):
    page.get_by_role("link", name=name).click()
    if picture:
        audit(page, f"inventory-{picture}")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def start_from_herd_file(page, herd_file, audited):
    page.goto("/inventories/")
    follow(page, "Start an inventory", audited and "create")
    page.get_by_label("Calendar year").fill("2023")
    press(page, "Start")
    follow(page, "Take counts from a herd file", audited and "herd-file")
    page.get_by_label("Herd file").set_input_files(herd_file)
    press(page, "Take the counts")
    for farm in ("54", "64"):
        page.get_by_label("Name, ID or county").fill(f"9000{farm}")
        press(page, "Find")
        follow(page, f"Leave out Farm {farm}", audited and farm == "54" and "leave-out")
        page.get_by_label("Why is it left out?").fill("Not in the published herd")
        press(page, "Leave out")


def test_the_water_boards_file_gives_the_published_herd(page, reviewer, reference_dir):
    sign_in(page, reviewer)
    start_from_herd_file(page, reference_dir / "data" / "herds-2023.csv", audited=False)
    follow(page, "Results")
    expect(page.get_by_role("row", name=DAIRY_RESULT, exact=True)).to_be_visible()


def test_an_analyst_rebuilds_the_published_inventory(page, reviewer, signer, facility, tmp_path):
    facility.place_id = "900004"
    facility.save()
    cows = process("58a", 900, disposal={"land_application": 100})
    report = store_report(facility, data_with(cows, year="2023"))
    sign(report, signer)
    accept(report, reviewer)

    sign_in(page, reviewer)
    (tmp_path / "herds.csv").write_text(INVENTED_HERDS)
    start_from_herd_file(page, tmp_path / "herds.csv", audited=True)
    audit(page, "inventory-inputs")
    for link, picture in (
        ("Type counts of dairy", "counts"),
        ("Change factors for dairy", "factors"),
        ("Take counts from accepted", "reports"),
        ("Change details", "details"),
        ("Delete", "delete"),
    ):
        follow(page, link, picture)
        follow(page, "Cancel")

    follow(page, "Other inventories", "earlier")
    follow(page, "Farms' reports", "reported")
    expect(page.get_by_role("columnheader", name="Did not file")).to_be_visible()
    follow(page, "Results", "results")
    expect(page.get_by_role("row", name=DAIRY_RESULT, exact=True)).to_be_visible()
    expect(page.get_by_text("0.65 here, 0.67 published")).to_be_visible()
    follow(page, "Finalize", "finalize")
    press(page, "Finalize")
    with page.expect_download() as ff10:
        follow(page, "SMOKE FF10 nonpoint")
    assert ff10.value.path().read_text().startswith("#FORMAT=FF10_NONPOINT\n")
    page.goto("/inventories/")
    expect(page.get_by_role("row", name="2023 livestock inventory")).to_contain_text("Finalized")
    audit(page, "inventory-list")
