from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from django.urls import NoReverseMatch, reverse

from aer.core.errors import Refused
from district.integrity import all_faults
from district.register.merges import merge_facilities
from district.register.sales import record_sale
from district.register.undoing import undo_change
from district.review.season import Season
from emissions.editing import start_report
from emissions.models import Origin, Report, ReportingYear
from facilities.forms import FacilityForm
from facilities.models import Facility, RegisterChange, Role, StaffRole
from forms_reports.farms.listing import farms_of
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.corrections import correct_rates, reverse_correction
from forms_reports.filing.ledger import balance, record_payment
from forms_reports.filing.obligations import not_filed
from forms_reports.filing.positions import accepted_statements
from forms_reports.filing.relief import grant_extension
from forms_reports.filing.reversals import reverse_adjustment
from forms_reports.filing.tallies import year_totals
from forms_reports.models import PaymentKind, Submission
from herds.staging import directory_of, receive_file
from herds.tasks import import_herds, start_import
from tests.district.review.farms import (
    address,
    board_count,
    draft,
    farm,
    filed,
    names_listed,
    parsed,
    signer_of,
    words,
)
from tests.herds.sheets import as_text
from tests.support.filing import (
    accept,
    amend,
    filing_of,
    fresh,
    owed,
    pacific,
    set_ammonia_rate,
    sign,
    store_ammonia_report,
)
from tests.support.people import client_for, make_user
from tests.whole_site.routes import site_route_names


@pytest.fixture
def kept():
    return farm("Kept", place_id="900001")


@pytest.fixture
def twin():
    return farm("Twin", place_id="900002", latitude=34, longitude=-117)


def test_two_signed_reports_become_one_bill_and_come_apart_again(kept, twin, year, staff, reviewer):
    ours, theirs = filed(kept, 900), filed(twin, 1000)
    accept(ours, reviewer)
    accept(theirs, reviewer)
    record_payment(ours, reviewer, balance(ours).owed + 100)
    record_payment(ours, reviewer, Decimal(40), kind=PaymentKind.REFUND)
    record_payment(theirs, reviewer, Decimal(7))
    before, debts = year_totals("2025"), (owed(ours), owed(theirs))

    page = reverse("register:merge", args=[kept.pk, twin.pk])
    preview = staff.get(page)
    assert "Both have a 2025 report. Which one counts?" in words(preview)
    entries = {"reason": "Twice", "keep-2025": theirs.pk, "seen": preview.context["seen"]}
    assert "have changed" in words(staff.post(page, entries | {"seen": "stale"}))
    assert staff.post(page, entries).status_code == 302
    assert "already been merged" in words(staff.post(page, entries))

    after = year_totals("2025")
    assert (after["filed"], after["paid"]) == (1, before["paid"])
    assert owed(theirs) == filing_of(theirs).fee - before["paid"] == after["balance"]
    assert [(f, s.report.facility.id) for f, s in accepted_statements("2025")] == [
        (kept, kept.district_id)
    ]
    assert Submission.objects.visible_to(signer_of(kept)).count() == 2
    assert Season(year).not_filed == 0
    assert Facility.objects.get(pk=kept.pk).latitude == 34
    assert names_listed(staff.get(reverse("facilities:list"))) == ["Kept"]
    assert names_listed(staff.get(address("queue", status="all", q=kept.district_id))) == ["Twin"]
    assert list(all_faults()) == []
    with pytest.raises(Refused, match="set aside"):
        record_payment(ours, reviewer, Decimal(1))

    undo_change(RegisterChange.objects.get(), "Two farms after all", by=reviewer)
    assert year_totals("2025") == before
    assert (owed(ours), owed(theirs)) == debts
    assert Submission.objects.visible_to(signer_of(kept)).count() == 1
    assert Facility.objects.get(pk=kept.pk).latitude is None


def test_an_undone_merge_brings_a_filing_back_to_the_microsecond(kept, twin, year, reviewer):
    filed(kept)
    sign(draft(twin), signer_of(twin), at=pacific(2026, 3, 2, 9, 0, 0, 447296))
    undo_change(merge_facilities(kept, twin, "Twice", by=reviewer), "Two farms", by=reviewer)
    assert list(all_faults()) == []


@pytest.mark.parametrize("is_amending", [False, True])
def test_no_page_of_a_report_breaks_once_it_is_set_aside(
    kept, twin, staff, reviewer, quick_pdf, is_amending
):
    filed(kept)
    report = filed(twin)
    if is_amending:
        start_amendment(report, signer_of(twin), "Recounted")
    merge_facilities(kept, twin, "Twice", by=reviewer)
    farmer = client_for(signer_of(kept))
    assert reverse("filing:history", args=[report.pk]) in farmer.get(kept.get_absolute_url()).text
    assert farmer.get(reverse("filing:record", args=[report.pk, 1])).status_code == 200
    broken = []
    for name in site_route_names():
        for args in ([report.pk], [report.pk, 1]):
            with suppress(NoReverseMatch):
                if "reports/" in (url := reverse(name, args=args)) and "pdf" not in url:
                    for client in (farmer, staff):
                        client.raise_request_exception = False
                        if client.get(url).status_code >= 500:
                            broken.append(url)
    assert broken == []


def test_the_duplicates_reports_go_on_as_the_survivors(kept, twin, year, reviewer):
    earlier, signer = filed(twin, 777, year="2024"), signer_of(twin)
    kept.memberships.create(user=signer, role=Role.SIGNER)
    board_count(twin, 900)
    merge_facilities(kept, twin, "Twice", by=reviewer)
    assert list(Facility.objects.visible_to(signer)) == list(not_filed(year)) == [kept]
    assert kept.board_counts.exists()
    assert client_for(signer).get(twin.get_absolute_url()).url == kept.get_absolute_url()
    assert farms_of(signer, earlier.year)[0].report == earlier
    amend(fresh(earlier), signer, 778)
    report = start_report(kept, year, signer, from_previous=True)
    assert report.origin == Origin.LAST_YEAR
    assert report.sources.get().processes.get().throughput.amount == 778
    with pytest.raises(Refused, match="merged"):
        start_report(twin, ReportingYear.objects.get(key="2023"), signer)


def test_a_signed_report_outranks_a_draft_and_takes_the_others_extension(
    kept, twin, year, reviewer
):
    unsigned, late = draft(kept), filed(twin, at=pacific(2026, 5, 20))
    extension = grant_extension(kept, year, reviewer, date(2026, 6, 1), "Flood")
    merge = merge_facilities(kept, twin, "Twice", keep=[unsigned.pk], by=reviewer)
    assert list(Report.objects.of(kept)) == [late]
    assert (filing_of(late).late, Season(year).in_draft) == (False, 0)
    undo_change(merge, "Oops", by=reviewer)
    assert (filing_of(late).late, Season(year).in_draft) == (True, 1)
    merge_facilities(kept, twin, "Twice", by=reviewer)
    reverse_adjustment(extension, reviewer, "No flood")
    assert filing_of(late).late


def test_merges_come_off_in_the_opposite_order(kept, twin, reviewer):
    third = farm("Third")
    reports = [filed(each) for each in (kept, twin, third)]
    record_payment(reports[2], reviewer, Decimal(5))
    first = merge_facilities(twin, third, "Twice", by=reviewer)
    second = merge_facilities(kept, twin, "Thrice", by=reviewer)
    assert [balance(report).paid for report in reports] == [5, 0, 0]
    with pytest.raises(Refused, match="Undo it first"):
        undo_change(first, "Oops", by=reviewer)
    for change in (second, first):
        undo_change(change, "Oops", by=reviewer)
    assert [balance(report).paid for report in reports] == [0, 0, 5]
    assert Facility.objects.current().count() == 3


def test_an_undoing_that_would_share_an_id_changes_nothing(kept, twin, reviewer):
    merge = merge_facilities(kept, twin, "Twice", by=reviewer)
    farm("Newcomer", place_id=twin.place_id)
    with pytest.raises(Refused, match="now has an ID"):
        undo_change(merge, "Oops", by=reviewer)
    assert kept.duplicates.get() == twin


def test_a_herd_file_finds_the_survivor_by_the_duplicates_id(kept, twin, year, staff, reviewer):
    report = draft(twin)
    merge_facilities(kept, twin, "Twice", by=reviewer)
    rows = [["Place ID", "Name", "Milking cows"], [900002, "Twin", 650], [900003, "Kept Dairy", 5]]
    upload = receive_file(reviewer, "herds.csv", as_text(rows), year)
    assert [row.facility for row in upload.rows.all()] == [kept, None]
    assert f"Possible duplicate of {kept}" in words(staff.get(upload.get_absolute_url()))
    start_import(upload, reviewer)
    import_herds.call(upload.pk)
    assert Report.objects.get() == report
    assert report.sources.get().processes.get().throughput.amount == 650
    assert "Imported draft" in words(staff.get(address("not_filed", group="draft")))


def test_the_preview_warns_of_two_that_look_like_different_farms(kept, twin, staff):
    def preview(other):
        return words(staff.get(reverse("register:merge", args=[kept.pk, other.pk])))

    Facility.objects.filter(pk=kept.pk).update(address="1 Elm Road", owner="Elm, LLC")
    Facility.objects.filter(pk=twin.pk).update(address="2 Elm Road", owner="")
    assert "They have different Place IDs and different addresses." in preview(twin)
    assert "may not be the same" not in preview(farm("Again", address="1 ELM RD.", owner="Elm"))


def test_a_duplicates_ids_go_on_leading_to_the_farm(kept, twin, staff, reviewer):
    merge_facilities(kept, twin, "Twice", by=reviewer)
    listed = staff.get(reverse("facilities:list"), {"q": twin.district_id})
    assert names_listed(listed) == ["Kept"]
    for name in ("district_id", "place_id"):
        entries = {"name": "Other", name: getattr(twin, name)}
        assert f"This ID leads to {kept}" in words(
            staff.post(reverse("facilities:create"), entries)
        )
        assert FacilityForm(entries, instance=Facility.objects.get(pk=kept.pk)).is_valid()

    buyer = record_sale(kept, date(2025, 6, 1), {"owner": "Buyer"}, "Deed", by=reviewer).other
    directory = directory_of(Facility.objects.current())
    assert directory.holder("place_id", twin.place_id).pk == buyer.pk


def test_a_report_that_is_set_aside_can_still_be_read(kept, twin, staff, reviewer):
    filed(kept)
    report, signer = filed(twin, 777), signer_of(twin)
    merge_facilities(kept, twin, "Twice", by=reviewer)
    for client in (client_for(signer), staff):
        page = client.get(report.get_absolute_url())
        for link in {
            report.get_absolute_url(),
            *parsed(page).xpath('//*[@id="report-menu"]//li/a/@href'),
        }:
            shown = words(client.get(link, follow=True))
            assert "has been set aside" in shown
            assert "Not signed yet" not in shown
    account = words(staff.get(reverse("filing:account", args=[report.pk])))
    assert "Record a payment" not in account
    assert "until the report is signed" not in account


@pytest.mark.parametrize(("is_reversed", "fee"), [(False, 1000), (True, 7000)])
def test_a_bill_that_comes_back_takes_the_correction_it_missed(kept, twin, is_reversed, fee):
    administrator = make_user("administrator", staff_role=StaffRole.ADMINISTRATOR)
    set_ammonia_rate(7)
    reports = [store_ammonia_report(each) for each in (kept, twin)]
    for report in reports:
        sign(report, signer_of(report.facility))
    merge = merge_facilities(kept, twin, "Twice", by=administrator)
    set_ammonia_rate(1)
    correction = correct_rates(reports[0].year, administrator, "Mistyped")
    if is_reversed:
        reverse_correction(correction, administrator, "It was right")

    undo_change(merge, "Two farms after all", by=administrator)

    assert [filing_of(report).fee for report in reports] == [fee, fee]
    notices = words(client_for(administrator).get(reverse("billing:notices")))
    assert ("2 unpaid 2025 bills are on superseded rates" in notices) is is_reversed
