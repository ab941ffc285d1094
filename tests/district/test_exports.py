import io
import zipfile
from datetime import timedelta
from decimal import Decimal

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from lxml import etree

from district.exports import archives, views, workbook
from district.models import PdfArchive, PdfArchivePart
from facilities.jobs import run_waiting_jobs
from facilities.models import Facility, Role
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.ledger import record_payment, reverse_payment
from forms_reports.models import SignedPdf, Submission
from tests.support.filing import accept, amend, set_throughput, sign
from tests.support.people import client_for, make_facility, make_user
from tests.support.reports import data_with, example_data, process, store_report

EXPORTS = "/district/exports/"


def signed_by_another(name, number, data):
    facility = make_facility(name, str(number))
    report = store_report(facility, data)
    sign(report, make_user(f"signer{number}", facility, Role.SIGNER))
    return report


@pytest.fixture
def staff(reviewer):
    return client_for(reviewer)


@pytest.fixture
def season(accepted_report, signer):
    """2006-07: one accepted and then amended, one only signed, and one draft."""
    amend(accepted_report, signer, 1000)
    signed_by_another("=1+1/../Farm", 2, example_data("2007-dairy"))
    store_report(make_facility("Draft Farm", "3"), example_data("2007-dairy"))
    return accepted_report


@pytest.fixture
def stored_pdfs(season):
    SignedPdf.objects.bulk_create(
        SignedPdf(submission=signed, content=signed.sha256.encode())
        for signed in Submission.objects.all()
    )


def sheets(staff, name):
    book = openpyxl.load_workbook(io.BytesIO(staff.get(f"{EXPORTS}{name}.xlsx").getvalue()))
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    tables = {}
    for sheet in book:
        header, *rows = [row for row in sheet.values if any(row[1:])]
        tables[sheet.title] = [dict(zip(header, row, strict=True)) for row in rows]
    return tables


def test_exports_are_for_staff(signer):
    for page in ("", "2025.xlsx", "2025/cers/", "2025/pdfs/", "pdfs/1.zip"):
        assert client_for(signer).get(EXPORTS + page).status_code == 403


def test_the_workbook_holds_the_versions_in_force_and_nothing_else(staff, season, signer, reviewer):
    record_payment(season, reviewer, Decimal("100.05"), check_number="7")
    reverse_payment(record_payment(season, reviewer, Decimal(9)), reviewer, "Wrong farm")
    start_amendment(season, signer, "Again")
    set_throughput(season, signer, 7777)

    book = sheets(staff, "2006-07")

    other, amended = book["Reports"]
    assert (other["Facility"], other["Total fee, $"], other["VOC, tons"]) == (
        "=1+1/../Farm",
        4144.38,
        8.57,
    )
    assert (amended["Version"], amended["Paid, $"]) == (2, 100.05)
    cows = [r for r in book["Emissions"] if (r["Activity code"], r["Pollutant"]) == ("58a", "VOC")]
    assert [(row["Throughput"], row["Pounds"]) for row in cows] == [(900, 10197), (1000, 11330)]
    assert [row["Amount, $"] for row in book["Payments"]] == [100.05]


def test_a_fee_that_waits_for_its_rate_is_not_zero_and_long_sheets_run_on(staff, monkeypatch):
    signed_by_another("Farm", 2, data_with(process()))
    monkeypatch.setattr(workbook, "SHEET_ROWS", 2)
    book = sheets(staff, "2025")
    (row,) = book["Reports"]
    assert (row["VOC fee, $"], row["PM fee, $"], row["Every rate set"]) == ("not set", 0, "No")
    assert [len(book[name]) for name in ("Emissions", "Emissions 2")] == [2, 1]


def test_queries_do_not_grow_with_the_year(staff, submitted_report, django_assert_num_queries):
    with CaptureQueriesContext(connection) as with_one:
        staff.get(f"{EXPORTS}2006-07.xlsx")
    queries = len(with_one)
    for number in range(2, 7):
        signed_by_another("Farm", number, example_data("2007-dairy"))
    with django_assert_num_queries(queries):
        staff.get(f"{EXPORTS}2006-07.xlsx")


def test_cers_holds_the_accepted_version_and_says_what_is_left_out(staff, season):
    page = staff.get(f"{EXPORTS}2006-07/cers/").text
    assert "1 signed report that has not been accepted" in page
    assert "PM was left out" not in page

    query = {"download": "", "user_identifier": "<me>\0", "program_system_code": "EX"}
    root = etree.fromstring(staff.get(f"{EXPORTS}2006-07/cers/", query).getvalue())
    assert root.findtext("{*}UserIdentifier") == "<me>"
    assert [name.text for name in root.iter("{*}FacilitySiteName")] == ["Example Dairy"]
    assert root.findtext(".//{*}CalculationParameterValue") == "900"


def test_a_year_of_cers_is_valid(staff, submitted_report, reviewer, reference_dir):
    for report in (submitted_report, signed_by_another("Farm", 2, example_data("2007-dairy"))):
        accept(report, reviewer)
    root = etree.fromstring(staff.get(f"{EXPORTS}2006-07/cers/?download").getvalue())
    etree.XMLSchema(file=str(reference_dir / "cers/schema/index.xsd")).assertValid(root)
    assert len(root.findall("{*}FacilitySite")) == 2


def test_a_large_years_workbook_is_made_in_the_background(staff, stored_pdfs, monkeypatch):
    monkeypatch.setattr(views, "MOST_REPORTS_AT_ONCE", 1)
    monkeypatch.setattr(workbook, "BATCH", 1)
    monkeypatch.setattr(archives, "PART_BYTES", 2000)
    assert "Make the workbook" in staff.get(f"{EXPORTS}?year=2006-07").text
    for _ in range(2):
        page = staff.post(f"{EXPORTS}2006-07/workbook/", follow=True).text
    assert "Making the workbook: 0 of 2 reports" in page
    assert "Make the zip" in page
    made = PdfArchive.objects.get()
    assert staff.get(f"{EXPORTS}workbooks/{made.pk}.xlsx").status_code == 404

    archives.make_archive.call(made.pk)

    made.refresh_from_db()
    assert made.done > 0
    assert sheets(staff, f"workbooks/{made.pk}") == sheets(staff, "2006-07")
    polled = staff.get(f"{EXPORTS}?year=2006-07&kind=workbook", headers={"HX-Request": "true"})
    assert "Download reports-2006-07.xlsx" in polled.text
    assert staff.get(f"{EXPORTS}pdfs/{made.pk}.zip").status_code == 404


def pay(report, user):
    record_payment(report, user, Decimal(5))


def renumber(report, user):
    Facility.objects.filter(pk=report.facility_id).update(district_id="999077")


CHANGES = {
    "an amendment": lambda report, user: amend(report, report.facility.signers()[0], 1100),
    "a decision": accept,
    "a payment": pay,
    "a new facility ID": renumber,
    "another farm's report": lambda *_: signed_by_another("Late", 9, example_data("2007-dairy")),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_workbook_is_withdrawn_once_anything_in_it_changes(staff, season, administrator, change):
    def make():
        staff.post(f"{EXPORTS}2006-07/workbook/")
        archives.make_archive.call(pk := PdfArchive.objects.first().pk)
        return f"workbooks/{pk}"

    stale = make()
    before = sheets(staff, stale)
    CHANGES[change](season, administrator)

    page = staff.get(f"{EXPORTS}{stale}.xlsx", follow=True).text
    assert "is out of date" in page
    assert f"{stale}.xlsx" not in page
    assert f"{EXPORTS}2006-07.xlsx" in page
    assert sheets(staff, make()) == sheets(staff, "2006-07") != before


def test_a_workbook_outlives_a_change_that_it_does_not_show(staff, season, reviewer):
    made = archives.request_archive(season.year, reviewer, PdfArchive.Kind.WORKBOOK)
    archives.make_archive.call(made.pk)
    signed_by_another("Another Year's Farm", 9, data_with(process()))
    assert sheets(staff, f"workbooks/{made.pk}") == sheets(staff, "2006-07")


def test_a_workbook_is_withdrawn_if_a_report_changed_while_it_was_made(
    staff, season, administrator, monkeypatch
):
    def interrupted(*arguments):
        for sheet in workbook.year_sheets(*arguments):
            yield sheet
            if sheet.name == "Reports":
                pay(season, administrator)

    monkeypatch.setattr(archives, "year_sheets", interrupted)
    made = archives.request_archive(season.year, administrator, PdfArchive.Kind.WORKBOOK)
    archives.make_archive.call(made.pk)
    assert "is out of date" in staff.get(f"{EXPORTS}workbooks/{made.pk}.xlsx", follow=True).text


def ask_for_zip(staff):
    return staff.post(f"{EXPORTS}2006-07/pdfs/", follow=True)


def test_a_zip_is_made_once_in_the_background_and_served_in_parts(staff, stored_pdfs, monkeypatch):
    monkeypatch.setattr(archives, "PART_BYTES", 50)
    ask_for_zip(staff)
    assert "0 of 2 reports" in ask_for_zip(staff).text
    archive = PdfArchive.objects.get()
    assert staff.get(f"{EXPORTS}pdfs/{archive.pk}.zip").status_code == 404

    archives.make_archive.call(archive.pk)

    response = staff.get(f"{EXPORTS}pdfs/{archive.pk}.zip")
    content = response.getvalue()
    assert int(response["Content-Length"]) == len(content)
    assert archive.parts.count() == 3
    file = zipfile.ZipFile(io.BytesIO(content))
    names = ["_1_1_.._Farm (2) v1.pdf", "Example Dairy (999001) v2.pdf", "index.csv"]
    assert sorted(file.namelist()) == sorted(names)
    assert file.read(names[1]) == Submission.objects.get(version=2).sha256.encode()
    assert "'=1+1" in file.read("index.csv").decode()


def test_a_zip_whose_worker_dies_is_absent_and_then_whole(staff, stored_pdfs, monkeypatch):
    ask_for_zip(staff)
    archive = PdfArchive.objects.get()
    contents = iter([b"one PDF"])
    with monkeypatch.context() as patch:
        patch.setattr(archives, "PART_BYTES", 1)
        patch.setattr(archives, "signed_pdf", lambda submission: next(contents))
        with pytest.raises(StopIteration):
            archives.make_archive.call(archive.pk)
    assert archive.parts.exists()
    assert staff.get(f"{EXPORTS}pdfs/{archive.pk}.zip").status_code == 404

    archives.make_archive.call(archive.pk)

    content = staff.get(f"{EXPORTS}pdfs/{archive.pk}.zip").getvalue()
    file = zipfile.ZipFile(io.BytesIO(content))
    assert (file.testzip(), len(file.namelist()), file.infolist()[0].header_offset) == (None, 3, 0)


def test_a_run_that_was_taken_over_adds_nothing(staff, stored_pdfs, monkeypatch):
    ask_for_zip(staff)
    monkeypatch.setattr(archives, "signed_pdf", lambda _: bytes(PdfArchive.objects.update(run=9)))
    archives.make_archive.call(PdfArchive.objects.get().pk)
    assert PdfArchive.objects.get().finished_at is None
    assert not PdfArchivePart.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_a_failed_zip_can_be_asked_for_again_and_old_ones_are_cleared(
    staff, stored_pdfs, monkeypatch
):
    ask_for_zip(staff)
    with monkeypatch.context() as patch:
        patch.setattr(archives, "signed_pdf", lambda submission: 1 / 0)
        run_waiting_jobs()
    assert "could not be finished" in staff.get(f"{EXPORTS}?year=2006-07").text
    ask_for_zip(staff)
    run_waiting_jobs()
    assert "Download signed-reports-2006-07.zip" in staff.get(f"{EXPORTS}?year=2006-07").text

    now = timezone.now()
    for later, left in ((timedelta(0), 2), (timedelta(hours=2), 1), (timedelta(days=8), 0)):
        monkeypatch.setattr(timezone, "now", lambda later=later: now + later)
        archives.clear_old_archives.call()
        assert PdfArchive.objects.count() == left
    assert not PdfArchivePart.objects.exists()
