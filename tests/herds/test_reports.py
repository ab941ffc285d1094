"""What a file's months, flocks, practices, contacts and warnings become in a report."""

import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from django.urls import reverse
from django.utils import timezone

from emissions.models import Report
from emissions.reading import report_data
from facilities.models import Facility
from forms_reports.filing.amending import start_amendment
from tests.herds.sheets import imported, outcomes, read, send
from tests.support.filing import fresh, set_throughput, sign
from tests.support.people import client_for, make_facility
from tests.support.reports import data_with, process, store_report

MONTHLY = [
    ["Facility ID", "Pen", "Class", "Jan", "Feb", "Mar"],
    [999001, 1, "Heifers", 100, 0, 150],
    [999001, 2, "Heifers", 10, 20, 30],
]


@pytest.fixture
def staff(reviewer):
    return client_for(reviewer)


def processes():
    return [each for _, each in report_data(Report.objects.get(year="2025")).processes()]


def test_months_arrive_as_months_and_a_later_plain_count_replaces_them(staff, facility):
    imported(staff, MONTHLY)
    [heifers] = processes()
    assert heifers.monthly_counts == (110, 20, 180, *[None] * 9)
    assert heifers.throughput == Decimal("103.33")
    assert outcomes(imported(staff, MONTHLY)) == ["unchanged"]
    imported(staff, [["Facility ID", "Heifers"], [999001, "103.33"]])
    assert processes()[0].monthly_counts == ()


@pytest.mark.parametrize("birds", ["Broilers", "Birds placed"])
def test_flocks_arrive_as_flocks(staff, facility, birds):
    rows = [
        ["Facility ID", "Flock", "Placed", "Removed", birds],
        [999001, 1, "12/22/2024", "1/11/2025", 36_500],
        [999001, 2, "3/1/2025", "4/15/2025", 73_000],
    ]
    imported(staff, rows)
    [flock] = processes()
    assert flock.throughput == 1000 + 9000
    assert [(each.name, each.head, each.placed) for each in flock.flocks] == [
        ("Flock 1", 36_500, date(2024, 12, 22)),
        ("Flock 2", 73_000, date(2025, 3, 1)),
    ]


def test_a_farms_warnings_reach_its_check_page_and_its_reviewer_and_no_other_farm(
    staff, facility, signer
):
    rows = [
        ["Herds in 2024"],
        ["Facility ID", "Cows", "Steers"],
        [999001, 900, 40],
        [999002, 300, 7777],
    ]
    imported(staff, rows)
    report = Report.objects.get(facility=facility)
    said = ("40 &quot;Other&quot; animals (Steers)", "does not say which class", "title is of 2024")
    page = client_for(signer).get(reverse("emissions:validation", args=[report.pk]), follow=True)
    assert all(words in page.text for words in said)
    assert "7,777" not in page.text
    sign(report, signer)
    review = staff.get(reverse("review:report", args=[report.pk])).text
    assert all(words in review for words in said)


def test_a_corrected_file_takes_its_warnings_away(staff, facility):
    imported(staff, [["Facility ID", "Cows"], [999001, 900]])
    imported(staff, [["Facility ID", "Milking cows"], [999001, 900]])
    assert Report.objects.get().import_warnings == []


def test_imported_figures_are_marked_apart_from_copied_ones(staff, facility):
    earlier = data_with(process("58a", 900), process("58c", 40), year="2024")
    store_report(facility, earlier, status="accepted")
    imported(staff, [["Facility ID", "Milking cows"], [999001, 950]])
    marks = Report.objects.get(year="2025").unconfirmed
    assert (marks["ES1-P1:throughput"], marks["ES1-P2:throughput"]) == ("imported", "copied")


def test_a_new_draft_starts_from_what_was_signed(staff, facility, signer):
    signed = store_report(facility, data_with(process("58c", 40), year="2023"))
    sign(signed, signer)
    amending = fresh(signed)
    start_amendment(amending, signer, "Recounted")
    set_throughput(fresh(signed), signer, 7)
    store_report(facility, data_with(process("58c", 9), year="2024"))
    imported(staff, [["Facility ID", "Milking cows"], [999001, 950]])
    assert [each.throughput for each in processes()] == [40, 950]


def test_contacts_build_the_list_and_fill_only_blanks(staff, facility):
    Facility.objects.update(contact_phone="951-555-0100", contact_email="", mailing_address="")
    headings = ["Facility ID", "Name", "Contact", "Phone", "E-mail", "Mailing address", "County"]
    details = ["Example Contact", "951-555-0199", "farm@example.com", "PO Box 1", "KERN CO."]
    imported(staff, [headings, [999001, "Example Dairy", *details], [999007, "New", *details]])
    fields = ("contact_phone", "contact_email", "mailing_address")
    assert list(Facility.objects.values_list(*fields)) == [
        ("951-555-0100", "farm@example.com", "PO Box 1"),
        ("951-555-0199", "farm@example.com", "PO Box 1"),
    ]
    new = Facility.objects.get(name="New")
    assert (new.contact_name, new.county) == ("Example Contact", "Kern")


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("Email", "ask at the gate", "is not one email address"),
        ("Flushed lanes", "sometimes", "is not yes or no"),
        ("Manure practice", "lagoon", "is not one of: No listed practice"),
        ("Manure practice", "60% digester", "add up to 100%"),
    ],
)
def test_a_bad_detail_is_left_out_with_a_warning(heading, cell, cause):
    herds = read([["Name", "Heifers", heading], ["A", 5, cell]])
    assert cause in herds.warnings[0]
    assert (herds.farms[0].contact, herds.farms[0].practices) == ({}, [])


def test_a_consultant_fills_a_whole_report_from_the_template(preparer, facility):
    client = client_for(preparer)
    workbook = openpyxl.load_workbook(io.BytesIO(client.get(reverse("herds:template")).content))
    columns = {cell.value: cell.column for cell in workbook["Herds"][3]}
    typed = {
        "Milking cows": 900, "Layers": 5000, "Bird feed (tons)": 100, "Flushed lanes": "Yes",
        "Manure practice": "60% Spread on land; 40% Sent to a digester",
        "Best management practices": "Yes",
    }  # fmt: skip
    for heading, value in typed.items():
        workbook["Herds"].cell(4, columns[heading], value)
    workbook.save(file := io.BytesIO())
    assert imported(client, file.getvalue()).warnings == []
    shares = {"land_application": 60, "digester": 40}
    assert [(p.activity, p.throughput, p.disposal, p.bmp) for p in processes()] == [
        ("58e", 900, shares, True),
        ("59a", 5000, shares, True),
        ("59b", 100, {}, True),
    ]


def test_the_button_counts_only_the_farms_that_will_be_imported(staff):
    for number in range(1, 5):
        farm = make_facility(f"Farm {number}", str(number))
        if number < 3:
            store_report(farm, data_with(process()), edited_at=timezone.now())
    rows = [["Facility ID", "Heifers"], [1, 5], [2, 6], [3, 9], [4, ""]]
    page = send(staff, rows).text
    assert "Import 1 farm<" in page
    assert "2 reports will be left alone" in page
    assert "1 farm has no counts" in page
    assert "Keep the water board's counts<" in send(staff, rows[:3]).text
    assert "There is nothing to import" in send(staff, [rows[0], rows[4]]).text
