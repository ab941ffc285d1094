from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from aer.core.decimals import dollars
from aer.core.errors import Refused
from district.register.merges import merge_facilities
from district.register.sales import correct_sale, record_sale, said_to_be_sold
from district.register.undoing import undo_change
from emissions.editing import start_report
from emissions.models import Report, ReportingYear
from emissions.reading import report_data
from facilities.invitations import invite
from facilities.models import Facility, Invitation, LogEntry, RegisterChange, Role
from forms_reports.filing.ledger import record_payment
from forms_reports.filing.obligations import listed, not_filed
from forms_reports.filing.tallies import year_totals
from forms_reports.models import Submission
from herds.staging import receive_file
from herds.tasks import import_herds, start_import
from tests.district.review.farms import (
    board_count,
    draft,
    farm,
    filed,
    names_listed,
    signer_of,
    words,
)
from tests.herds.sheets import as_text
from tests.support.filing import amend, fresh, owed
from tests.support.people import PROFILE, client_for
from tests.support.reports import set_illustrative_rates

JUNE, BUYER = date(2025, 6, 1), {"owner": "Buyer Holdings"}
READY_TO_FILE = PROFILE | BUYER


@pytest.fixture
def seller():
    return farm("Sold Dairy", place_id="900001")


def test_seller_and_buyer_each_see_only_their_own(seller, year, staff):
    earlier, lost = filed(seller, 777, year="2024", own_factor=True), draft(seller)
    board_count(seller, 900)
    page = reverse("register:sell", args=[seller.pk])
    entries = {
        "sold_on": JUNE,
        "name": "New Name",
        "seller_files": "no",
        "reason": "Bankrupt",
        **BUYER,
    }
    preview = staff.post(page, entries)
    assert "Loses the unsigned 2025 draft" in words(preview)
    assert not RegisterChange.objects.exists()
    entries["seen"] = preview.context["seen"]
    assert staff.post(page, entries).status_code == 302
    assert "already been sold" in words(staff.post(page, entries))

    buyer = seller.buyers.get()
    assert (buyer.district_id, buyer.contact_email) == (seller.district_id, "")
    for shown, listed_name in (("", "New Name"), ("sold", "Sold Dairy")):
        assert names_listed(staff.get("/facilities/", {"entries": shown})) == [listed_name]
    assert list(listed(earlier.year)) == [seller]
    assert list(not_filed(year)) == [buyer] == [count.facility for count in year.board_counts.all()]

    old, new = signer_of(seller), signer_of(buyer)
    assert list(Report.objects.visible_to(old)) == [earlier]
    assert client_for(old).get(lost.get_absolute_url()).status_code == 404
    assert client_for(old).get(buyer.get_absolute_url()).status_code == 404
    assert "Sold on June 1, 2025" in words(client_for(old).get(seller.get_absolute_url()))
    amend(fresh(earlier), old, 778)
    for owner, other_year, user in ((seller, year, old), (buyer, earlier.year, new)):
        with pytest.raises(Refused, match="Another owner"):
            start_report(owner, other_year, user)

    assert "from the herd and equipment" in words(client_for(new).get(buyer.get_absolute_url()))
    data = report_data(fresh(start_report(buyer, year, new, from_previous=True)))
    assert data.sources[0].processes[0].throughput == 778
    seen = data.model_dump_json() + str(list(LogEntry.objects.visible_to(new)))
    for sellers in ("Example Holdings", "Example Contact", "PO Box", "May test", "Bankrupt"):
        assert sellers not in seen
    assert not Submission.objects.visible_to(new)


def test_a_year_that_the_seller_signed_or_is_to_file_stays_theirs(seller, year, reviewer):
    sale = record_sale(seller, JUNE, BUYER, "Deed", seller_files=True, by=reviewer)
    assert list(not_filed(year)) == [seller]
    undo_change(sale, "Wrong farm", by=reviewer)
    filed(seller, status={"state": "sold", "since": JUNE, "other_name": "Buyer Holdings"})
    assert list(said_to_be_sold()) == [seller]
    buyer = record_sale(seller, JUNE, BUYER, "Deed", by=reviewer).other
    assert not said_to_be_sold()
    assert not not_filed(year)
    assert list(not_filed(ReportingYear.objects.get(key="2026"))) == [buyer]


def test_undoing_gives_the_seller_all_back_and_keeps_what_the_buyer_signed(seller, year, reviewer):
    own = draft(seller)
    board_count(seller, 900)
    sale = record_sale(seller, JUNE, READY_TO_FILE, "Deed", by=reviewer)
    invite("buyer@example.com", sale.other, Role.SIGNER, by=reviewer)
    filed(sale.other)
    undo_change(sale, "Wrong farm", by=reviewer)
    assert list(Facility.objects.current()) == list(not_filed(year)) == [seller]
    assert list(Report.objects.counted()) == [own]
    assert seller.board_counts.exists()
    assert not Invitation.objects.exists()
    assert year_totals("2025")["filed"] == 0
    assert Submission.objects.visible_to(signer_of(sale.other)).count() == 1


def test_a_mistyped_day_is_corrected_without_losing_the_buyers_work(seller, year, reviewer):
    own = draft(seller, year="2024")
    buyer = record_sale(seller, date(2024, 6, 1), READY_TO_FILE, "Deed", by=reviewer).other
    signed = filed(buyer)
    correction = correct_sale(buyer, JUNE, "Mistyped", by=reviewer)
    assert set(Report.objects.counted()) == {own, signed}
    with pytest.raises(Refused, match="has been signed"):
        correct_sale(buyer, date(2026, 1, 5), "Again", by=reviewer)
    undo_change(correction, "It was right", by=reviewer)
    assert list(Report.objects.counted()) == [signed]


def test_what_cannot_be_is_refused(seller, reviewer):
    with pytest.raises(Refused, match="future"):
        record_sale(seller, date(2205, 6, 1), BUYER, "Deed", by=reviewer)
    record_payment(draft(seller), reviewer, Decimal(5))
    with pytest.raises(Refused, match="Money has been paid"):
        record_sale(seller, JUNE, BUYER, "Deed", by=reviewer)
    buyer = record_sale(seller, JUNE, BUYER, "Deed", seller_files=True, by=reviewer).other
    with pytest.raises(Refused, match="later day"):
        record_sale(buyer, JUNE, BUYER, "Deed", by=reviewer)
    filed(twin := farm("Twin"), year="2024")
    with pytest.raises(Refused, match="buyer must not see"):
        merge_facilities(buyer, twin, "Twice", by=reviewer)


def test_a_herd_file_goes_to_the_owner_of_its_year(seller, reviewer):
    buyer = record_sale(seller, JUNE, BUYER, "Deed", by=reviewer).other
    content = as_text([["Place ID", "Name", "Milking cows"], [900001, "Sold Dairy", 650]])
    for key, owner in (("2024", seller), ("2025", buyer)):
        upload = receive_file(reviewer, "herds.csv", content, ReportingYear.objects.get(key=key))
        start_import(upload, reviewer)
        import_herds.call(upload.pk)
        report = fresh(Report.objects.get(year=key))
        assert (report.facility, report.details.owner) == (owner, owner.owner)


def test_the_sellers_home_page_shows_what_is_still_owed(seller, reviewer):
    set_illustrative_rates("2024")
    report = filed(seller, year="2024")
    record_sale(seller, JUNE, BUYER, "Deed", by=reviewer)
    client = client_for(signer_of(seller))
    assert f"2024: {dollars(owed(report))} to pay" in words(client.get("/"))
    record_payment(report, reviewer, owed(report))
    assert "2024:" not in words(client.get("/"))
