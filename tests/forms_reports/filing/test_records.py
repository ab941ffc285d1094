"""The copy of record, its files, and the page that checks them."""

import hashlib
import json
from datetime import UTC, date, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from aer import guards
from emissions.models import Attachment, FacilityDetails, ReportingYear, StoredFile
from emissions.workspace import Workspace
from facilities.jobs import run_waiting_jobs
from facilities.models import Agency, Facility, User
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.records import record_faults, signed_pdf
from forms_reports.filing.review import return_report
from forms_reports.filing.signing import mark_ready, submit_report
from forms_reports.models import CopyOfRecord, SignedPdf, Submission
from forms_reports.models.fields import packed
from tests.support.files import pdf_text
from tests.support.filing import amend, attach, set_throughput, sign
from tests.support.people import client_for
from tests.support.reports import set_illustrative_rates

VERIFY = "/verify/"


def fetch(client, name, report, *args):
    return client.get(reverse(f"filing:{name}", args=[report.pk, *args]))


def test_nothing_edited_later_changes_the_record_or_its_pdf(
    dairy_report, signer, preparer, monkeypatch
):
    mark_ready(dairy_report, preparer)
    last_minute = datetime(2007, 8, 31, 6, 59, tzinfo=UTC)
    signed = sign(dairy_report, signer, last_minute, make_pdf=True, check_number="7001")
    farm = client_for(signer)
    pdf, record = (fetch(farm, name, dairy_report, 1).content for name in ("signed_pdf", "record"))

    set_illustrative_rates("2006-07")
    ReportingYear.objects.filter(key="2006-07").update(edition="2022", due=date(2007, 7, 1))
    for renamed in (Facility, FacilityDetails, User):
        renamed.objects.update(name="Renamed")
    Agency.objects.create(pk=1, name="Renamed")
    start_amendment(dairy_report, signer, "Recounted")
    set_throughput(dairy_report, signer, 1)
    monkeypatch.setattr("forms_reports.filing.records.package_pdf", lambda _: b"a new template")

    assert fetch(farm, "signed_pdf", dairy_report, 1).content == pdf
    assert fetch(farm, "record", dairy_report, 1).content == record
    assert hashlib.sha256(record).hexdigest() == signed.sha256
    assert json.loads(record)["statement"]["bill"]["amount_due"] == "4144.38"
    form_s = farm.get(reverse("forms_reports:form", args=[dairy_report.pk, "S"]), {"version": 1})
    assert "$4,144.38" in form_s.text
    text = pdf_text(pdf)
    for printed in (
        signed.sha256,
        "4,144.38",
        "Example Preparer",
        "August 30, 2007, 23:59",
        "7001",
    ):
        assert printed in text
    assert "August 30, 2007, 11:59 p.m. PDT" in fetch(farm, "receipt", dairy_report, 1).text


def test_a_pdf_left_for_later_is_made_once(submitted_report, quick_pdf, monkeypatch):
    signed = Submission.objects.get()
    assert not SignedPdf.objects.exists()

    first = signed_pdf(signed)
    monkeypatch.setattr("forms_reports.filing.records.package_pdf", lambda _: b"another")

    assert signed_pdf(signed) == first


def test_the_signed_pdf_takes_one_query_of_its_own(
    dairy_report, signer, quick_pdf, django_assert_max_num_queries
):
    sign(dairy_report, signer, make_pdf=True)
    farm = client_for(signer)

    with django_assert_max_num_queries(3):  # The other two are the session and the user.
        assert fetch(farm, "signed_pdf", dairy_report, 1).content.startswith(b"%PDF")


def test_an_attachment_outlives_its_removal_from_the_report(dollar_report, signer):
    file = attach(dollar_report, "lab <b>.txt").file
    sign(dollar_report, signer)
    start_amendment(dollar_report, signer, "Wrong file")
    Attachment.objects.all().delete()
    sign(dollar_report, signer)
    farm = client_for(signer)

    assert fetch(farm, "attachment", dollar_report, 1, file.sha256).content == b"Measured in May."
    assert fetch(farm, "attachment", dollar_report, 2, file.sha256).status_code == 404
    assert "lab &lt;b&gt;.txt" in fetch(farm, "history", dollar_report).text


@pytest.mark.parametrize(
    ("model", "change", "part"),
    [
        (CopyOfRecord, {"packed": packed(b"{}")}, "The record"),
        (CopyOfRecord, {"packed": b"not compressed"}, "The record"),
        (SignedPdf, {"content": b"%PDF"}, "The PDF"),
        (StoredFile, {"content": b"Measured in June."}, "The attachment"),
    ],
)
def test_an_altered_part_is_found(dollar_report, signer, client, quick_pdf, model, change, part):
    attach(dollar_report)
    signed = sign(dollar_report, signer, make_pdf=True)
    assert record_faults(Submission.objects.get()) == []

    with guards.lifted():
        model.objects.update(**change)

    [fault] = record_faults(Submission.objects.get())
    assert fault.startswith(part)
    assert "no longer matches" in client.get(VERIFY, {"sha256": signed.sha256}).text


def test_anyone_can_check_a_hash_and_learns_no_figure(submitted_report, signer, client):
    digest = Submission.objects.get().sha256

    page = client.get(VERIFY, {"sha256": f" {digest[:32].upper()} {digest[32:]}"}).text

    assert "belongs to a signed report" in page
    assert "It is the latest version" in page
    assert not any(private in page for private in ("4,144", "17,137", "Example Signer"))
    amend(submitted_report, signer)
    assert "has replaced it" in client.post(VERIFY, {"sha256": digest}).text


def test_a_file_matches_only_if_not_one_byte_differs(submitted_report, client, quick_pdf):
    signed = Submission.objects.get()

    def answer(content):
        return client.post(VERIFY, {"file": SimpleUploadedFile("any name", content)}).text

    assert "exactly as it was signed" in answer(signed_pdf(signed))
    assert "exactly as it was signed" in answer(signed.record.content)
    assert "No signed report matches" in answer(signed_pdf(signed) + b"\n")
    assert "is empty" in answer(b"")


@pytest.mark.parametrize(
    ("typed", "message"),
    [("", "Type a SHA-256"), ("xyz", "has 64 characters"), ("\0", "Null"), ("0" * 64, "No signed")],
)
def test_a_bad_hash_gets_a_reason(client, db, typed, message):
    assert message in client.post(VERIFY, {"sha256": typed}).text


def test_the_entry_pages_of_a_signed_report_keep_its_factors(submitted_report, signer, reviewer):
    def ammonia_factor():
        return Workspace.open(signer, submitted_report.pk).result(1, 1).emission("NH3").factor

    ReportingYear.objects.filter(key="2006-07").update(edition="2022")
    assert ammonia_factor() == 51
    return_report(submitted_report, reviewer, 1, "Use the corrected factors")
    assert ammonia_factor() == 74


def test_signing_leaves_its_pdf_to_the_worker(dairy_report, signer):
    submission = submit_report(dairy_report, signer)
    assert not SignedPdf.objects.exists()
    run_waiting_jobs()
    assert submission.sha256 in pdf_text(bytes(SignedPdf.objects.get().content))
