import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from aer.core.errors import BadInput, Refused
from emissions.editing import start_report
from emissions.models import DeviceSheet, Report, ReportingYear
from emissions.reading import report_data
from emissions.report_files import export_report, import_report
from emissions.workspace import Workspace
from enrolling import devices
from enrolling.core.device_sheet import read_devices
from facilities.jobs import run_waiting_jobs
from herds.core.matching import Directory, KnownFacility
from herds.staging import receive_file
from herds.tasks import start_import
from tests.support.filing import set_throughput
from tests.support.people import client_for
from tests.support.reports import data_with, process

HEADINGS = "Facility ID,Device,Fuel,Permit No.,Device ID,Capacity\n"
HERD = "999001,Dairy herd,,G100,D1,\n"
PUMP = '999001,Well pump engine,Diesel,G100,D2,"1,250 hp"\n'
BOOTH = "999001,Spray booth,,G200,D3,\n"
DIRECTORY = Directory([KnownFacility(1, "Example Dairy", "", "700001", "999001")])


def read(text, **options):
    return read_devices(text.encode(), DIRECTORY, **options)


def load(rows, staff):
    sheet = devices.receive_sheet(
        "d.csv", (HEADINGS + rows).encode(), skip_unlisted=False, by=staff
    )
    devices.load_sheet(sheet, by=staff)
    run_waiting_jobs()
    return sheet


def import_herd(year, staff):
    counts = b"Facility ID,Facility Name,Milking cows\n999001,Example Dairy,900\n"
    start_import(receive_file(staff, "herds.csv", counts, year), staff)
    run_waiting_jobs()


def stored(year):
    return report_data(Report.objects.get(year=year))


def listed(year):
    return [(source.name, source.device_id) for source in stored(year).sources]


@pytest.fixture
def year(db):
    return ReportingYear.objects.get(key="2025")


def test_a_permit_systems_export_is_read():
    found, notes = read(
        "Permits as of May\n\nPlace ID;Equipment Description;A/N;Status;Inspector\n"
        "700001;I C E (50-500 HP) EM ELEC GEN-DIESEL;512345;Active;X\n"
        "700001;Boiler, nat gas;512346;CANCELLED;X\n"
        "700002;Boiler;512347;Active;X\n"
        "Total;;;;\n",
        skip_unlisted=True,
    )
    ((engine,),) = found.values()
    assert (engine.equipment_type, engine.fuel) == ("Stationary engine", "diesel")
    assert engine.application_number == "512345"
    assert notes == [
        "Columns that were not read: Inspector.",
        "Row 5 is cancelled, and was left out.",
        "700002 is not on the list of facilities, and was left out.",
        "Row 7 names no permit, and was left out.",
    ]


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("5,Pump,,G1,,", "Row 3: 5 is not on the list of facilities."),
        (",Pump,,G1,,", "Row 3: give the facility's ID."),
        ("999001,Pump,,,,", "Row 3: give a permit number"),
        ("999001,Pump,,G1,d1,", "Row 3: an earlier row gives this facility another device"),
        ("999001,Pump,,G1,,big", 'Row 3, Capacity: "big" is not a number.'),
        ("999001,Pump,,G1,,1.200", 'Row 3, Capacity: "1.200" could be 1200 or 1.2'),
    ],
)
def test_a_bad_row_is_named(row, problem):
    with pytest.raises(BadInput) as error:
        read(HEADINGS + HERD + row)
    assert [said[: len(problem)] for said in error.value.problems] == [problem]


def test_nothing_is_listed_until_the_preview_is_loaded(facility, signer, reviewer, year):
    def upload(text):
        file = SimpleUploadedFile("devices.csv", text.encode())
        return staff.post(reverse("enrolling:devices"), {"file": file}, follow=True).text

    staff, report = client_for(reviewer), start_report(facility, year, signer)
    assert "No row of headings" in upload("Name,Cows\nA,5")
    assert "add 3 and remove 0" in upload(HEADINGS + HERD + PUMP + BOOTH)
    assert listed(year) == []
    url = reverse("enrolling:load_devices", args=[DeviceSheet.objects.get().pk])
    assert [staff.post(url).status_code for _ in range(2)] == [302, 409]
    run_waiting_jobs()

    herd, pump, booth = stored(year).sources
    assert (herd.equipment_type, booth.category) == ("Livestock", "spray_coating")
    (fuel,) = pump.processes
    assert (pump.capacity, fuel.activity, fuel.unit) == (1250, "engine_diesel", "gal")
    unanswered = {finding.check for finding in Workspace.open(signer, report.pk).errors}
    assert unanswered == {"nothing_reported", "throughput_missing", "source_without_process"}
    assert "add 0 and remove 2" in upload(HEADINGS + HERD)


def test_a_herd_file_fills_in_the_permitted_herd(facility, reviewer, year):
    load(HERD + PUMP, reviewer)
    import_herd(year, reviewer)
    assert listed(year) == [("Dairy herd", "D1"), ("Well pump engine", "D2")]
    assert stored(year).sources[0].processes[0].throughput == 900


def test_taking_sheets_back_leaves_an_imported_draft_as_it_was(facility, reviewer, year):
    import_herd(year, reviewer)
    before = stored(year)
    right, wrong = load(HERD + PUMP, reviewer), load(BOOTH, reviewer)
    assert listed(year) == [("Livestock", ""), ("Spray booth", "D3")]
    devices.undo_sheet(wrong, by=reviewer)
    run_waiting_jobs()
    assert listed(year) == [("Livestock", "D1"), ("Well pump engine", "D2")]
    devices.undo_sheet(right, by=reviewer)
    run_waiting_jobs()
    assert stored(year) == before
    with pytest.raises(Refused, match="already been taken back"):
        devices.undo_sheet(right, by=reviewer)


def test_the_farms_own_work_stays_and_carries_over_once(facility, signer, reviewer, year):
    last_year = ReportingYear.objects.get(key="2024")
    load(PUMP, reviewer)
    set_throughput(start_report(facility, last_year, signer), signer, 500)
    load(PUMP + BOOTH, reviewer)
    assert listed(last_year) == [("Well pump engine", "D2")]
    start_report(facility, year, signer, from_previous=True)
    assert listed(year) == [("Well pump engine", "D2"), ("Spray booth", "D3")]


def test_none_empties_a_list(facility, signer, reviewer, year):
    load(PUMP, reviewer)
    load("999001,None,,,,", reviewer)
    start_report(facility, year, signer)
    assert listed(year) == []


def test_listed_devices_are_no_draft_that_a_report_file_must_replace(facility, signer, reviewer):
    load(PUMP, reviewer)
    file = export_report(data_with(process()).but(year="2025"))
    assert import_report(facility, signer, file, replace=False).sources.get().device_id == ""


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("Diesel tank for generator", "Fuel dispensing"),
        ("Generator for the boiler house", "Stationary engine"),
        ("Permit for a boiler", "Boiler"),
        ("Ice builder", "Other equipment"),
        ("Emergency ICE", "Stationary engine"),
    ],
)
def test_a_devices_type_is_what_it_is_and_not_what_it_serves(name, kind):
    found, _ = read(f"{HEADINGS}999001,{name},,G1,,\n")
    assert found[1][0].equipment_type == kind


def test_a_row_of_sums_and_a_retired_permit_are_left_out():
    found, notes = read(
        "Facility ID,Device,A/N,Status\n"
        "999001,Boiler,1,Active\n999001,Heater,2,Not active\nTotal,2,3,\n"
    )
    assert [device.name for device in found[1]] == ["Boiler"]
    assert len(notes) == 2


@pytest.mark.parametrize(
    ("heading", "kept", "left_out"),
    [
        ("Status", "A", "I"),
        ("Status", "ACT", "INACT"),
        ("Active", "Y", "N"),
        ("Is active?", "TRUE", "0"),
        ("Inactive (Y/N)", "No", "Yes"),
        ("Status,Active", "Issued,Y", "Issued,N"),
    ],
)
def test_a_status_may_be_a_code_or_a_yes_or_no(heading, kept, left_out):
    found, notes = read(f"Facility ID,Permit,{heading}\n999001,G1,{kept}\n999001,G2,{left_out}")
    assert [device.permit_number for device in found[1]] == ["G1"]
    assert notes == ["Row 3 is inactive, and was left out."]


def test_none_beside_a_device_is_remarked_on():
    found, notes = read(f"{HEADINGS}999001,None,,,,\n{BOOTH}")
    assert len(found[1]) == 1
    assert notes == ["Row 2 says None, but other rows give that facility devices. Those were kept."]
