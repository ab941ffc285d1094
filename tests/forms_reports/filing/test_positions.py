"""Only what is signed counts as fact, and an undo leaves no trace."""

from datetime import date, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from aer.core.errors import Refused
from district.exports.cers import year_cers
from district.review.season import Season
from emissions.editing import editing, start_report
from emissions.models import Report, ReportingYear
from emissions.workspace import Workspace
from facilities.models import Facility, Role
from facilities.register import change_facility
from forms_reports.exports import Sender
from forms_reports.filing.amending import discard_amendment, start_amendment
from forms_reports.filing.drafts import delete_draft
from forms_reports.filing.ledger import record_payment, reverse_payment
from forms_reports.filing.relief import grant_extension
from forms_reports.filing.reminders import yet_to_remind
from forms_reports.models import Tally
from tests.support.files import pdf_text
from tests.support.filing import (
    accept,
    amend,
    filing_of,
    fresh,
    pacific,
    publish_ammonia_rate,
    set_throughput,
    sign,
    store_ammonia_report,
)
from tests.support.forms import submit
from tests.support.people import client_for, make_facility, make_user
from tests.support.reports import data_with, process, store_report


def year(key):
    return ReportingYear.objects.get(key=key)


def owes(facility, key):
    """The list, its count and the reminders all say the same."""
    season = Season(year(key))
    listed = facility in season.facilities_not_filed()
    assert listed == bool(season.not_filed) == (facility in yet_to_remind(year(key), "Now"))
    return listed


def set_status(report, signer, state, since):
    with editing(Workspace(fresh(report), signer), "Changed the status"):
        Report.objects.filter(pk=report.pk).update(facility_state=state, state_since=since)


@pytest.fixture
def signed_2024(facility, signer):
    sign(report := store_report(facility, data_with(process(), year="2024")), signer)
    return report


def test_a_closing_counts_once_it_is_signed_and_until_that_is_amended(signed_2024, signer):
    facility = signed_2024.facility
    start_amendment(signed_2024, signer, "We closed")
    set_status(signed_2024, signer, "shut_down", date(2024, 6, 1))
    assert owes(facility, "2025")

    sign(signed_2024, signer)
    start_amendment(signed_2024, signer, "We did not")
    set_status(signed_2024, signer, "operating", None)

    assert not owes(facility, "2025")


def test_a_farm_owes_the_report_of_the_year_in_which_it_closed(facility, signer):
    status = {"state": "shut_down", "since": "2025-04-15"}
    sign(store_report(facility, data_with(process(), year="2024", status=status)), signer)

    assert (owes(facility, "2025"), owes(facility, "2026")) == (True, False)


def test_a_farm_with_an_extension_is_not_chased_until_it_runs_out(facility, signer, reviewer):
    grant_extension(facility, year("2025"), reviewer, timezone.localdate() + timedelta(9), "Flood")

    assert not yet_to_remind(year("2025"), "Now").exists()
    assert (Season(year("2025")).not_filed, Season(year("2025")).overdue) == (1, 0)


def test_next_year_starts_from_what_was_signed_and_is_compared_with_it(signed_2024, signer):
    facility = signed_2024.facility
    start_amendment(signed_2024, signer, "Recounting")
    set_throughput(signed_2024, signer, 5)
    start_report(facility, year("2025"), signer)

    report = start_report(facility, year("2026"), signer, from_previous=True)

    workspace = Workspace.open(signer, report.pk)
    assert workspace.result(1, 1).process.throughput == 900
    assert (workspace.previous.data.year, workspace.previous.results[0].process.throughput) == (
        "2024",
        900,
    )


def test_a_draft_is_no_baseline_for_warnings(facility, signer):
    store_report(facility, data_with(process(throughput=100), year="2024"))

    sign(report := store_report(facility, data_with(process())), signer)

    assert (filing_of(report).largest_change, filing_of(report).is_clean) == (None, True)


def rename(report, signer):
    page = reverse("emissions:details", args=[report.pk])
    sent = submit(client_for(signer), page, name="New Name", contact_email="new@example.com")
    assert sent.status_code == 302


def profile():
    return Facility.objects.get().profile()


def test_an_amendment_changes_the_facility_only_when_it_is_signed(signed_2024, signer):
    before = profile()
    start_amendment(signed_2024, signer, "Renamed")
    rename(signed_2024, signer)
    discard_amendment(signed_2024, signer)
    assert profile() == before

    start_amendment(signed_2024, signer, "Renamed")
    rename(signed_2024, signer)
    sign(signed_2024, signer)

    assert profile() == before | {"name": "New Name", "contact_email": "new@example.com"}


def test_a_deleted_draft_gives_back_what_nobody_has_changed_since(dollar_report, signer, reviewer):
    before, farm = profile(), client_for(signer)
    rename(dollar_report, signer)
    change_facility(dollar_report.facility_id, {"contact_email": "staff@example.com"}, by=reviewer)
    page = reverse("filing:delete_draft", args=[dollar_report.pk])

    assert submit(farm, page).status_code == 302

    assert not Report.objects.exists()
    assert profile() == before | {"contact_email": "staff@example.com"}


def test_a_report_with_a_signature_or_money_is_never_deleted(
    signed_2024, dollar_report, signer, reviewer
):
    start_amendment(signed_2024, signer, "Recounting")
    record_payment(dollar_report, reviewer, 1)

    for report, words in [(signed_2024, "cannot be deleted now"), (dollar_report, "money")]:
        with pytest.raises(Refused, match=words):
            delete_draft(report, signer)
    reverse_payment(dollar_report.payments.get(), reviewer, "Wrong farm")
    with pytest.raises(Refused, match="reversed or moved"):
        delete_draft(dollar_report, signer)


def test_the_slip_and_cers_use_the_present_id_and_the_record_its_own(signed_2024, signer, reviewer):
    accept(signed_2024, reviewer)
    change_facility(signed_2024.facility_id, {"district_id": "999077"}, by=reviewer)
    make_facility("Other Farm", "999001")
    farm = client_for(signer)

    sent = [
        pdf_text(farm.get(reverse("filing:slip", args=[signed_2024.pk])).content),
        farm.get(reverse("forms_reports:cers", args=[signed_2024.pk])).text,
        b"".join(year_cers(year("2024"), Sender())).decode(),
    ]

    assert [("999077" in text, "999001" in text) for text in sent] == [(True, False)] * 3
    assert filing_of(signed_2024).submission.statement.report.facility.id == "999001"


def test_a_county_is_one_however_it_is_spelled(db):
    for number, county in enumerate(["riverside", "Riverside County "]):
        facility = make_facility(f"Farm {number}", f"{number}", county=county)
        sign(store_ammonia_report(facility), make_user(f"s{number}", facility, Role.SIGNER))

    assert list(Tally.objects.values_list("county", "filed")) == [("Riverside", 2)]


def test_farm_and_reviewer_both_see_that_an_unchanged_amendment_changed_nothing(
    facility, signer, administrator
):
    sign(report := store_ammonia_report(facility), signer)
    publish_ammonia_rate(1, administrator)
    record_payment(report, administrator, 5, kind="toxics", received_on=date(2026, 4, 1))

    amend(report, signer, at=pacific(2026, 6, 1))

    farms = client_for(signer).get(reverse("filing:changes", args=[report.pk, 2])).context
    assert (list(farms["entries"].rows), list(farms["results"].rows)) == ([], [])
    review = client_for(administrator).get(reverse("review:report", args=[report.pk]))
    assert "Nothing changed" in review.text
