import threading

import pytest
from django.db import connection
from django.utils import timezone

from aer.core.errors import Refused
from emissions.core.herd import head_counts
from emissions.editing import editing, start_report
from emissions.models import Process, Report, ReportingYear
from emissions.reading import report_data
from emissions.workspace import Workspace
from facilities.jobs import run_waiting_jobs
from facilities.models import Facility, LogEntry
from herds import importing
from herds.models import BoardCount, Upload
from herds.staging import discard
from herds.tasks import clear_out_uploads, import_herds, start_import
from tests.herds.sheets import FARMS, HEADINGS, TABLE, imported, outcomes, post, uploaded
from tests.support.people import client_for
from tests.support.reports import data_with, example_data, process, store_report

OWN_ROW = [["Facility ID", "Milking cows", "Calves"], [999001, 1200, ""]]


@pytest.fixture
def staff(reviewer):
    return client_for(reviewer)


def report_of(facility, year="2025"):
    return Report.objects.get(facility=facility, year=year)


def herd_in(report):
    return head_counts(report_data(report), report.edition)


def everything():
    return [
        list(model.objects.values()) for model in (Facility, Report, Process, BoardCount, LogEntry)
    ]


def queued(staff, rows):
    upload = uploaded(staff, rows)
    post(staff, "choose_for_all", upload.pk, choice="create")
    post(staff, "start", upload.pk)
    return upload


def test_each_farm_gets_a_facility_a_draft_and_its_board_count(staff):
    upload = imported(staff, TABLE)
    facility = Facility.objects.get(place_id="900001")
    assert (facility.name, facility.district_id) == ("Peña Example Dairy", "")
    report = report_of(facility)
    assert (report.status, report.origin, report.edited_at) == ("draft", "water_board", None)
    expected = {"milking_cows": 1200, "dry_cows": 140, "heifers": 300, "calves": 0}
    assert herd_in(report) == facility.board_counts.get().head == expected
    assert [count.over_threshold for count in BoardCount.objects.order_by("pk")] == [True, False]
    assert "added the facility; filled in the 2025 draft" in facility.log.get().text
    assert (upload.facilities_created, outcomes(upload)) == (2, ["started", "started"])


@pytest.mark.parametrize("rows", [TABLE, [row[1:] for row in TABLE]], ids=["by ID", "by name"])
def test_importing_twice_changes_nothing(staff, rows):
    imported(staff, rows)
    before = everything()
    assert outcomes(imported(staff, rows)) == ["unchanged", "unchanged"]
    assert everything() == before


def test_two_previews_of_one_file_add_each_farm_once(staff):
    first, second = queued(staff, TABLE), queued(staff, TABLE)
    run_waiting_jobs()
    assert Facility.objects.count() == 2
    assert sorted(outcomes(first) + outcomes(second)) == ["started"] * 2 + ["unchanged"] * 2


def test_a_corrected_file_updates_an_untouched_draft(staff):
    imported(staff, TABLE)
    upload = imported(staff, [HEADINGS, [*FARMS[0][:3], 10, 140, 300, 0], FARMS[1]])
    assert outcomes(upload) == ["updated", "unchanged"]
    count = BoardCount.objects.get(facility__place_id="900001")
    assert (count.milking_cows, count.over_threshold) == (10, False)
    assert herd_in(report_of(count.facility))["milking_cows"] == 10


@pytest.mark.parametrize(
    "state",
    [
        {"edited_at": timezone.now()},
        {"ready_at": timezone.now()},
        {"status": "submitted"},
        {"status": "returned"},
        {"origin": "file"},
    ],
    ids=lambda state: next(iter(state)),
)
def test_a_farms_own_work_is_never_overwritten(staff, facility, state):
    report = store_report(facility, data_with(process("58a", 900)), **state)
    assert outcomes(imported(staff, OWN_ROW)) == ["protected"]
    assert herd_in(report) == {"milking_cows": 900}
    assert facility.board_counts.get().milking_cows == 1200


def test_a_returning_dairy_keeps_everything_but_its_counts(staff, facility):
    earlier = example_data("priced-equipment").but(year="2024", fuels=("diesel",))
    store_report(facility, earlier, status="accepted")
    Facility.objects.update(contact_phone="")
    imported(staff, OWN_ROW)
    report = report_of(facility)
    data = report_data(report)
    assert herd_in(report)["milking_cows"] == 1200
    assert (data.facility.contact_phone, data.fuels) == ("555-0100", ("diesel",))
    assert [source.name for source in data.sources] == [source.name for source in earlier.sources]
    for (_, now), (_, before) in zip(data.processes(), earlier.processes(), strict=True):
        assert now.but(throughput=None) == before.but(throughput=None)
    assert any("The earlier figures were kept" in note for note in report.origin_notes)


def test_a_list_of_facilities_needs_no_counts(staff, facility):
    rows = [["Facility ID", "Place ID", "Name"], [999001, 900001, "Renamed"], [999007, "", "New"]]
    assert outcomes(imported(staff, rows)) == ["no_counts", "no_counts"]
    assert list(Facility.objects.values_list("name", "district_id", "place_id")) == [
        ("Example Dairy", "999001", "900001"),
        ("New", "999007", ""),
    ]
    assert not Report.objects.exists()


def test_a_failure_saves_nothing_and_can_be_tried_again(staff, monkeypatch):
    upload = queued(staff, TABLE)
    with monkeypatch.context() as patch:
        patch.setattr(importing, "BATCH", 1)
        write, calls = importing._write, iter([True, False])
        patch.setattr(importing, "_write", lambda *what: write(*what) if next(calls) else 1 / 0)
        run_waiting_jobs()
    assert everything() == [[]] * 5
    assert "nothing was imported" in staff.get(upload.get_absolute_url()).text
    post(staff, "start", upload.pk)
    run_waiting_jobs()
    assert Report.objects.count() == 2


def test_a_second_click_or_a_second_run_does_nothing(staff):
    upload = queued(staff, TABLE)
    job = Upload.objects.get().job_id
    post(staff, "start", upload.pk)
    assert Upload.objects.get().job_id == job
    run_waiting_jobs()
    before = everything()
    import_herds.call(upload.pk)
    assert everything() == before


def test_progress_shows_before_anything_is_saved(staff, monkeypatch):
    upload, seen = queued(staff, TABLE), []
    plan = importing.plan_import

    def watch(*what):
        seen.append(staff.get(upload.get_absolute_url(), headers={"HX-Request": "true"}).text)
        return plan(*what)

    monkeypatch.setattr(importing, "BATCH", 1)
    monkeypatch.setattr(importing, "plan_import", watch)
    run_waiting_jobs()
    assert len(seen) == 2
    assert "prepared 1 of 2 farms" in seen[1]


def test_a_farm_that_is_typing_as_the_import_saves_keeps_its_work(
    transactional_db, staff, facility, signer, monkeypatch
):
    report = start_report(facility, ReportingYear.objects.get(key="2025"), signer)
    upload = queued(staff, OWN_ROW)
    typing, save = threading.Event(), importing._save

    def type_slowly():
        with editing(Workspace(report, signer), "Typed"):
            typing.set()
            threading.Event().wait(0.3)
        connection.close()

    farm = threading.Thread(target=type_slowly)

    def save_meanwhile(*what):
        farm.start()
        typing.wait(20)
        save(*what)

    monkeypatch.setattr(importing, "_save", save_meanwhile)
    import_herds.call(upload.pk)
    farm.join()
    assert (outcomes(upload), herd_in(report)) == (["protected"], {})


def test_old_uploads_are_cleared_out(staff):
    old, new = uploaded(staff, TABLE), uploaded(staff, TABLE)
    Upload.objects.filter(pk=old.pk).update(uploaded_at=old.uploaded_at.replace(year=2000))
    clear_out_uploads.call()
    assert list(Upload.objects.all()) == [new]


def test_a_file_discarded_a_moment_ago_is_refused(staff, reviewer):
    upload = uploaded(staff, TABLE)
    discard(Upload.objects.get(pk=upload.pk))
    with pytest.raises(Refused, match="moved on"):
        discard(upload)
    with pytest.raises(Refused, match="discarded"):
        start_import(upload, reviewer)
