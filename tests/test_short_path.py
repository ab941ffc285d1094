"""Three farms, each from its home page to its receipt, on a phone."""

import re
from decimal import Decimal

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from emissions.models import Report, ReportingYear
from emissions.workspace import Workspace
from facilities.models import Agency, Facility
from forms_reports.filing.references import reference_of
from forms_reports.models import Submission
from tests.support.browser import PHONE, Person, audit
from tests.support.filing import sign
from tests.support.reports import data_with, process, set_illustrative_rates, store_report

pytestmark = [pytest.mark.browser, pytest.mark.usefixtures("quick_pdf")]

SPREAD = {"disposal": {"land_application": 100}}
HERD = {
    "name": "Herd",
    "processes": [
        process(code, head, **SPREAD)
        for code, head in {"58a": 900, "58b": 150, "58c": 400, "58d": 200}.items()
    ],
}
PUMP = {"name": "Well pump", "processes": [process("engine_diesel", 1200, unit="gal")]}


@pytest.fixture
def year(transactional_db):
    year = ReportingYear.objects.in_season()
    set_illustrative_rates(year.key)
    return year


@pytest.fixture
def file_last_year(year, facility, signer):
    def file(*sources, **fields):
        key = ReportingYear.objects.filter(starts__lt=year.starts).first().key
        sign(store_report(facility, data_with(year=key, sources=sources, **fields)), signer)

    return file


def answer(farmer, question, choice):
    farmer.main.get_by_role("group", name=question).get_by_label(choice, exact=True).check()


def signed_report(year):
    return Submission.objects.get(report__year=year).statement.report


def test_a_first_dairy(new_page, year, signer):
    Facility.objects.update(contact_phone="", hours_per_day=None, days_per_week=None)
    Agency.objects.create(pk=1, name="Example Valley Air", payment_url="https://pay.example.com/")
    farmer = Person(page := new_page(viewport=PHONE), signer)

    farmer.press(f"Start the {year} report")
    answer(farmer, "operate for all of", "Yes")
    answer(farmer, "have a permit", "No")
    answer(farmer, "engines, boilers", "No")
    audit(page, "first-questions")
    farmer.press("Save and continue")

    farmer.enter("Milking cows", "1.200")
    farmer.sees("Do you mean 1,200")
    farmer.enter("Milking cows", "1,200")
    page.get_by_role("radio", name="Spread on land").first.check()
    farmer.press("Save and continue")

    farmer.enter("Phone", "951-555-0142")
    audit(page, "first-contact")
    farmer.press("Save and continue")

    farmer.follow("Change Milking cows")
    expect(page.locator("#id_milking_cows")).to_be_in_viewport()
    farmer.save_herd("1,250")
    farmer.sees("Check your answers", "1,250")
    audit(page, "first-check")
    farmer.sign()

    expect(page.get_by_text(reference_of(Report.objects.get()), exact=True)).to_be_in_viewport()
    expect(page.get_by_role("link", name="Pay online")).to_be_in_viewport()
    audit(page, "first-receipt")
    (herd,) = signed_report(year).sources
    assert (herd.permitted, herd.processes[0].throughput) == (False, 1250)


@pytest.mark.parametrize("javascript", [True, False])
def test_a_returning_dairy_changes_one_count_in_ten_clicks_and_entries(
    new_page, year, file_last_year, signer, javascript
):
    file_last_year(HERD)
    farmer = Person(new_page(viewport=PHONE, java_script_enabled=javascript), signer)

    farmer.press("from the last report")
    farmer.press("Save and continue")
    farmer.save_herd("950")
    farmer.tick("Every marked answer above is right")
    farmer.sign()

    assert farmer.steps <= 10
    assert signed_report(year).sources[0].processes[0].throughput == 950


def test_a_returning_dairy_with_an_engine(new_page, year, file_last_year, signer):
    file_last_year(HERD, PUMP, fuels=["diesel"])
    farmer = Person(page := new_page(viewport=PHONE), signer)
    questions = []
    page.on("dialog", lambda dialog: (questions.append(dialog.type), dialog.dismiss()))

    farmer.press("from the last report")
    farmer.press("Save and continue")
    farmer.save_herd("1,200")
    farmer.sees("Well pump (engine, diesel) Copied")
    audit(page, "returning-equipment")
    farmer.press("Save and continue")

    page.get_by_label("Your explanation").first.fill("We bought 300 cows in March.")
    page.get_by_label("Confirm Dry cows").check()
    audit(page, "returning-check")
    farmer.follow("Change Well pump")
    farmer.enter("Amount used in the year", "1,350")
    farmer.press("Save and continue")

    expect(page.get_by_label("Your explanation").first).to_have_value(
        "We bought 300 cows in March."
    )
    expect(page.get_by_label("Confirm Dry cows")).to_have_count(0)
    expect(page.get_by_label("Confirm Well pump")).to_have_count(0)
    farmer.press("Sign and submit")
    farmer.sees("Confirm or change: Heifers, Calves")
    audit(page, "returning-check-errors")
    farmer.tick("Every marked answer above is right")
    farmer.sign()

    signed = signed_report(year)
    assert signed.sources[1].processes[0].throughput == 1350
    assert "We bought 300 cows in March." in signed.explanations.values()
    assert questions == []


def test_a_broiler_grower(new_page, year, signer):
    farmer = Person(page := new_page(viewport=PHONE), signer)
    farmer.press(f"Start the {year} report")
    answer(farmer, "operate for all of", "Yes")
    answer(farmer, "have a permit", "Yes")
    answer(farmer, "engines, boilers", "Yes")
    farmer.press("Save and continue")

    page.locator("summary", has_text="Poultry").click()
    farmer.enter("Tons of bird feed", "400")
    farmer.follow(re.compile("flock.*Broilers"))
    for number, placed, removed in ((1, "01-05", "02-19"), (2, "03-01", "04-15")):
        flock = page.get_by_role("group", name=f"Flock {number}", exact=True)
        flock.get_by_label("Head").fill("73,000")
        flock.get_by_label("Placed").fill(f"{year}-{placed}")
        flock.get_by_label("Removed").fill(f"{year}-{removed}")
    audit(page, "broilers-flocks")
    farmer.press("Save and use the average")
    page.get_by_role("radio", name="Spread on land").check()
    farmer.press("Save and continue")

    farmer.tick("Boiler or heater, propane")
    farmer.enter("What do you call it?", "Brooders")
    farmer.enter("Amount used in the year", "4,000")
    page.get_by_label("Measured in").select_option(label="gallons")
    answer(farmer, "have a permit", "No")
    audit(page, "broilers-equipment")
    farmer.press("Add it")
    farmer.press("Save and continue")

    farmer.sees("Average of 2 flocks", "Bird manure", "4,000 gallons")
    audit(page, "broilers-check")
    farmer.sign()

    birds, heater = signed_report(year).sources
    broilers = next(process for process in birds.processes if process.flocks)
    days = (year.ends - year.starts).days + 1
    assert broilers.throughput == round(Decimal(73_000 * 90) / days, 2)
    assert (heater.name, heater.permitted) == ("Brooders", False)


def test_typing_is_saved_when_a_link_or_another_button_is_pressed(page, dairy_report, signer):
    farmer = Person(page, signer)
    page.on("dialog", lambda dialog: dialog.dismiss())
    page.goto(reverse("emissions:worksheet", args=[dairy_report.pk]))

    page.locator("#id_milking_cows").press_sequentially("1")
    farmer.follow("Processes")
    farmer.follow("ES1-P1")
    expect(page.get_by_label("Annual throughput")).to_have_value("1,900")
    farmer.enter("Annual throughput", "950")
    farmer.press("Mark as completed")

    saved = Workspace.open(signer, dairy_report.pk).result(1, 1).process
    assert (saved.throughput, saved.completed) == (950, True)
