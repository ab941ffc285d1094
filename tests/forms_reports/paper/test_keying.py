"""What a paper costs, who may touch it, and how each slip in keying it is put right."""

import json
from datetime import date, time, timedelta
from decimal import Decimal
from hashlib import sha256

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from aer.core.errors import Refused
from district.integrity import all_faults
from emissions.editing import start_report
from emissions.models import Report, ReportingYear, Status
from emissions.reading import report_data
from emissions.tasks import clear_out_files
from facilities.models import User
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.drafts import delete_draft
from forms_reports.filing.ledger import move_payment, record_payment
from forms_reports.filing.obligations import not_filed
from forms_reports.filing.relief import waive_surcharge
from forms_reports.filing.review import accept_clean_reports, return_report
from forms_reports.filing.signing import mark_ready
from forms_reports.filing.tallies import year_totals
from forms_reports.models import PublicRecord, Submission
from forms_reports.paper.entering import enter_paper, void_paper
from forms_reports.paper.keying import FarmHasDraft, cancel_keying
from tests.support.filing import (
    accept,
    amend,
    attach,
    filing_of,
    fresh,
    owed,
    pacific,
    set_ammonia_rate,
    set_throughput,
    sign,
    store_ammonia_report,
)
from tests.support.paper import DUE, key_in, scan, start, type_in
from tests.support.people import make_facility

JUNE = date(2026, 6, 15)


@pytest.fixture(autouse=True)
def sound_afterward(db):
    set_ammonia_rate(1)
    yield
    assert list(all_faults()) == []


@pytest.mark.parametrize(("days", "amount"), [(0, 1000), (1, 1050), (29, 1050), (30, 1150)])
def test_it_is_late_by_its_postmark_whatever_the_closing_hour(facility, reviewer, days, amount):
    ReportingYear.objects.update(closing_hour=time(17))
    report = key_in(facility, reviewer, postmark=DUE + timedelta(days))
    assert owed(report) == amount
    assert timezone.localdate(filing_of(report).first_filed_at) == DUE + timedelta(days)


def test_the_record_holds_the_scans_hash_and_who_keyed_it(facility, reviewer):
    submission = key_in(facility, reviewer, scan=scan()).submissions.get()
    signing = json.loads(submission.record.content)["signing"]
    assert signing["paper"]["scan"]["sha256"] == sha256(scan()[1]).hexdigest()
    assert (signing["signer_name"], signing["signer_email"]) == ("Pat Example", "")
    assert submission.paper_note == f"Entered from paper by {reviewer}, postmarked May 1, 2026"


def test_a_second_reviewer_accepts_it_where_there_is_one(facility, reviewer, administrator):
    report = key_in(facility, reviewer)
    assert accept_clean_reports({report.pk: 1}, administrator) == []
    with pytest.raises(Refused, match="another reviewer"):
        accept(report, reviewer)
    accept(report, administrator)
    assert report.status == Status.ACCEPTED


def test_the_only_reviewer_accepts_their_own(facility, reviewer, administrator, cashier, auditor):
    User.objects.filter(pk=administrator.pk).update(is_active=False)
    accept(report := key_in(facility, reviewer), reviewer)
    assert report.status == Status.ACCEPTED


def test_only_reviewers_key_and_nobody_signs_meanwhile(facility, reviewer, cashier, signer):
    with pytest.raises(PermissionDenied):
        start(facility, cashier)
    type_in(report := start(facility, reviewer), reviewer, 1000)
    for user in (cashier, signer):
        with pytest.raises(PermissionDenied):
            set_throughput(report, user, 5)
    for user in (reviewer, signer):
        for move in (sign, mark_ready, delete_draft):
            with pytest.raises((PermissionDenied, Refused)):
                move(report, user)
    enter_paper(report, reviewer, make_pdf=False)
    with pytest.raises(Refused, match="no longer being keyed"):
        enter_paper(report, reviewer)
    with pytest.raises(PermissionDenied):
        set_throughput(fresh(report), reviewer, 5)


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        ({"postmark": date(2062, 5, 1)}, "in the future"),
        ({"postmark": date(2024, 5, 1)}, "before 2025 began"),
        ({"scan": None}, "Attach the scan"),
        ({"scan": ("notes.pdf", b"Not a scan")}, "not a PDF"),
        ({"signer_name": " "}, "Give the name"),
    ],
)
def test_a_bad_envelope_starts_nothing(facility, reviewer, slip, message):
    with pytest.raises(Refused, match=message):
        start(facility, reviewer, **slip)
    assert not facility.reports.exists()


def test_canceling_leaves_no_report(facility, reviewer):
    cancel_keying(start(facility, reviewer), reviewer)
    assert not Report.objects.exists()


@pytest.mark.parametrize("is_entered", [False, True])
def test_a_farms_draft_gives_way_when_asked_and_comes_back_whole(
    facility, reviewer, signer, is_entered
):
    attach(draft := store_ammonia_report(facility))
    set_throughput(draft, signer, 777)
    mark_ready(draft, signer)
    before = fresh(draft)
    data = report_data(before)
    with pytest.raises(FarmHasDraft):
        start(facility, reviewer)
    report = start(facility, reviewer, put_aside=True)
    assert report_data(report).sources == ()
    clear_out_files.call()
    if is_entered:
        type_in(report, reviewer, 1000)
        enter_paper(report, reviewer, make_pdf=False)
        void_paper(report, reviewer, 1, "Wrong farm")
    else:
        cancel_keying(report, reviewer)
    after = fresh(facility.reports.get())
    assert report_data(after) == data
    assert (after.edited_at, after.ready_by) == (before.edited_at, signer)
    assert sign(after, signer).version == 1


def test_a_farms_unsigned_amendment_comes_back_too(dollar_report, facility, reviewer, signer):
    sign(dollar_report, signer)
    start_amendment(dollar_report, signer, "My own")
    set_throughput(dollar_report, signer, 1234)
    cancel_keying(start(facility, reviewer, JUNE, put_aside=True), reviewer)
    assert filing_of(dollar_report).amendment_reason == "My own"
    assert sign(fresh(dollar_report), signer).fee == 1234


def test_staff_never_rekey_or_void_what_a_farm_signed(facility, reviewer, signer):
    amend(report := key_in(facility, reviewer), signer, 2000, pacific(2026, 6, 15))
    assert (owed(report), filing_of(report).keyed_by, filing_of(report).late) == (2150, "", False)
    with pytest.raises(Refused, match="only the farm"):
        start(facility, reviewer, rekeying=True)
    with pytest.raises(Refused, match="cannot be voided"):
        void_paper(report, reviewer, 2, "Wrong farm")
    with pytest.raises(Refused, match="before version 2"):
        start(facility, reviewer, date(2026, 6, 1))


@pytest.mark.parametrize("decision", ["none", "accepted", "returned"])
def test_a_miskeyed_count_and_postmark_cost_nothing(facility, reviewer, administrator, decision):
    report = key_in(facility, reviewer, 100, JUNE)
    assert owed(report) == 115
    if decision == "accepted":
        accept(report, administrator)
    if decision == "returned":
        return_report(report, administrator, 1, "Not what the scan says")
    report = key_in(facility, reviewer, 1000, DUE, rekeying=True, scan=None)
    assert (owed(report), filing_of(report).late, report.status) == (1000, False, Status.SUBMITTED)
    assert [each.kind for each in report.submissions.all()] == ["original", "correction"]


def test_a_posted_correction_keeps_the_filing_date_even_when_rekeyed(facility, reviewer):
    return_report(key_in(facility, reviewer), reviewer, 1, "Recount")
    assert owed(key_in(facility, reviewer, 2000, JUNE)) == 2000
    assert owed(key_in(facility, reviewer, 3000, JUNE, rekeying=True)) == 3000


def test_a_posted_amendment_counts_from_its_postmark(facility, reviewer):
    key_in(facility, reviewer, postmark=date(2026, 3, 1))
    assert owed(key_in(facility, reviewer, 2000, JUNE)) == 2150
    assert owed(key_in(facility, reviewer, 3000, JUNE, rekeying=True)) == 3300
    assert owed(key_in(facility, reviewer, 3000, DUE, rekeying=True)) == 3000


def test_a_check_in_an_amendments_envelope_is_in_time(facility, reviewer):
    key_in(facility, reviewer)
    report = key_in(facility, reviewer, 2000, JUNE)
    record_payment(report, reviewer, Decimal(2000), received_on=JUNE)
    assert owed(report) == 0


def test_voiding_frees_the_wrong_facility(facility, reviewer, administrator, signer):
    report = key_in(facility, reviewer, postmark=JUNE)
    accept(report, administrator)
    waive_surcharge(report, administrator, None, "A first offense")
    payment = record_payment(report, reviewer, Decimal(5))
    with pytest.raises(Refused, match="There is money"):
        void_paper(report, reviewer, 1, "Wrong farm")
    type_in(right := start(make_facility("Right", "999002"), reviewer, JUNE), reviewer, 1000)
    with pytest.raises(Refused, match="entered already, on the 2025 report of Example Dairy"):
        enter_paper(right, reviewer)
    move_payment(payment, right, reviewer, "Wrong farm")
    void_paper(report, reviewer, 1, "Wrong farm")
    assert year_totals("2025")["fee"] == 0
    assert facility in not_filed(report.year)
    assert not Submission.objects.visible_to(signer).exists()
    assert Submission.objects.visible_to(reviewer).count() == 1
    enter_paper(right, reviewer, make_pdf=False)
    assert owed(fresh(right)) == 1145
    delete_draft(start_report(facility, report.year, signer), signer)
    sign(own := store_ammonia_report(facility), signer, pacific(2026, 6, 15))
    assert (owed(own), filing_of(own).version) == (1150, 1)


def test_voiding_an_amendment_puts_the_farms_version_back(
    dollar_report, facility, reviewer, administrator, signer
):
    first = sign(dollar_report, signer)
    accept(dollar_report, administrator)
    accept(report := key_in(facility, reviewer, 9000, JUNE), administrator)
    void_paper(report, reviewer, 2, "Another farm's")
    assert owed(report) == 1000
    assert filing_of(report).statement.report == first.statement.report
    assert PublicRecord.objects.get().nh3_tons == Decimal("0.5")
    amend(fresh(report), signer, 2000, pacific(2026, 7, 1))
    assert owed(report) == 2150


def test_next_year_starts_from_it(facility, reviewer, signer):
    key_in(facility, reviewer, 1234)
    draft = start_report(
        facility, ReportingYear.objects.get(key="2026"), signer, from_previous=True
    )
    assert report_data(fresh(draft)).sources[0].processes[0].throughput == 1234
