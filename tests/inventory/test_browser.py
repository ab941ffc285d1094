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


@pytest.fixture
def herd_file(tmp_path, request):
    """The water board's own file where it is to be had."""
    try:
        return request.getfixturevalue("reference_dir") / "data" / "herds-2023.csv"
    except pytest.skip.Exception:
        (tmp_path / "herds.csv").write_text(INVENTED_HERDS)
        return tmp_path / "herds.csv"


def test_an_analyst_rebuilds_the_published_inventory(page, reviewer, signer, facility, herd_file):
    def follow(name, picture=None):
        page.get_by_role("link", name=name).click()
        if picture:
            audit(page, f"inventory-{picture}")

    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    facility.place_id = "900004"
    facility.save()
    cows = process("58a", 900, disposal={"land_application": 100})
    report = store_report(facility, data_with(cows, year="2023"))
    sign(report, signer)
    accept(report, reviewer)

    sign_in(page, reviewer)
    page.goto("/inventories/")
    follow("Start an inventory", "create")
    page.get_by_label("Calendar year").fill("2023")
    press("Start")
    follow("Take counts from a herd file", "herd-file")
    page.get_by_label("Herd file").set_input_files(herd_file)
    press("Take the counts")
    for place_id in ("900054", "900064"):
        page.get_by_label("Name, ID or county").fill(place_id)
        press("Find")
        follow(f"Leave out Farm {place_id[-2:]}", "leave-out" if place_id == "900054" else None)
        page.get_by_label("Why is it left out?").fill("Not in the published herd")
        press("Leave out")
    audit(page, "inventory-inputs")
    for link, picture in (
        ("Type counts of dairy", "counts"),
        ("Change factors for dairy", "factors"),
        ("Take counts from accepted", "reports"),
        ("Change details", "details"),
        ("Delete", "delete"),
    ):
        follow(link, picture)
        follow("Cancel")

    follow("Other inventories", "earlier")
    follow("Farms' reports", "reported")
    expect(page.get_by_role("columnheader", name="Did not file")).to_be_visible()
    follow("Results", "results")
    expect(page.get_by_role("row", name="Dairy cattle 79,750 0.39 4.24 0.65")).to_be_visible()
    expect(page.get_by_text("0.65 here, 0.67 published")).to_be_visible()
    follow("Finalize", "finalize")
    press("Finalize")
    with page.expect_download() as ff10:
        follow("SMOKE FF10 nonpoint")
    assert ff10.value.path().read_text().startswith("#FORMAT=FF10_NONPOINT\n")
    page.goto("/inventories/")
    expect(page.get_by_role("row", name="2023 livestock inventory")).to_contain_text("Finalized")
    audit(page, "inventory-list")
