"""What staff do to one bill, through its pages. The fee is $1,000, due on May 1, 2026."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone

from aer.core.errors import Refused
from district.exports.cers import year_cers
from emissions.models import FactorEdition, ReportingYear
from emissions.reading import report_data
from facilities.models import LogEntry, OutgoingMail
from forms_reports.exports import Sender
from forms_reports.filing.account import account_lines
from forms_reports.filing.amending import start_amendment
from forms_reports.filing.audits import issue_assessment
from forms_reports.filing.corrections import correct_rates
from forms_reports.filing.ledger import balance, record_payment, reverse_payment
from forms_reports.filing.relief import grant_extension, waive_surcharge, write_off_balance
from forms_reports.filing.reopening import reopen_report
from forms_reports.filing.reversals import reverse_adjustment
from forms_reports.filing.review import return_report
from forms_reports.filing.tallies import year_totals
from forms_reports.models import Adjustment
from tests.support.filing import (
    accept,
    amend,
    change_2025,
    filing_of,
    fresh,
    owed,
    pacific,
    publish_ammonia_rate,
    set_ammonia_rate,
    set_throughput,
    sign,
    store_ammonia_report,
)
from tests.support.forms import errors_of, submit
from tests.support.people import client_for
from tests.support.reports import data_with, process, store_report

JUNE, JULY = pacific(2026, 6, 1), pacific(2026, 7, 1)


def url(name, report):
    args = [report.facility_id, report.year_id] if name == "extension" else [report.pk]
    return reverse(f"filing:{name}", args=args)


@pytest.fixture
def late(dollar_report, signer, reviewer):
    """Accepted, and owing $1,150."""
    sign(dollar_report, signer, JUNE)
    accept(dollar_report, reviewer)
    return fresh(dollar_report)


@pytest.fixture
def admin(administrator):
    return client_for(administrator)


def with_count(report, count):
    data = filing_of(report).submission.statement.report
    (source,) = data.sources
    counted = source.processes[0].but(throughput=Decimal(count))
    return data.but(sources=(source.but(processes=(counted,)),))


@pytest.mark.parametrize(
    ("page", "typed", "then"),
    [
        ("extension", {"due": "2026-06-01"}, 1000),
        ("extension", {"due": "2026-05-20"}, 1050),
        ("waive", {"part": "all"}, 1000),
        ("waive", {"part": "some", "amount": "$100"}, 1050),
        ("write_off", {}, 0),
        ("write_off", {"amount": "150.50"}, Decimal("999.50")),
        ("reopen", {}, 1150),
        ("audit", {"ES1-P1-amount": "1,500"}, 1650),
        ("audit", {"ES1-P1-NH3-factor": "0.5"}, 575),
    ],
)
def test_each_has_a_reason_a_line_a_mail_a_log_entry_and_a_way_back(
    late, admin, signer, page, typed, then
):
    record = filing_of(late).submission.record.content
    assert "reason" in errors_of(submit(admin, url(page, late), **typed))
    shown, typed = admin.get(url(page, late)), typed | {"reason": "Board order <7>"}
    if page == "audit":
        shown = submit(admin, url(page, late), **typed)
        assert (owed(late), shown.context["balance"].amount) == (1150, then)
        typed = {"issue": shown.context["shown"]}

    for _ in range(2):
        assert submit(admin, url(page, late), shown, **typed).status_code == 302

    assert owed(late) == year_totals("2025")["balance"] == then
    assert "Board order &lt;7&gt;" in client_for(signer).get(url("account", late)).text
    assert OutgoingMail.objects.filter(body__contains="Board order <7>").count() == 1
    assert LogEntry.objects.filter(text__contains="Board order", internal=False).count() == 1

    undo = reverse("filing:reverse_adjustment", args=[Adjustment.objects.get().pk])
    assert undo in admin.get(url("account", late)).text
    for _ in range(2):
        assert admin.post(undo, {"reason": "Wrong farm"}).status_code == 302

    filing = filing_of(late)
    assert (owed(late), filing.late, filing.status) == (1150, True, "accepted")
    assert filing.submission.record.content == record
    assert any("Wrong farm" in line.text for line in account_lines(late))
    assert OutgoingMail.objects.filter(body__contains="Wrong farm").count() == 1


@pytest.mark.parametrize(
    ("page", "typed", "words"),
    [
        ("extension", {"due": "2026-05-01"}, "already due on May 1, 2026"),
        ("extension", {"due": "2062-06-01"}, "check the box"),
        ("waive", {"part": "some", "amount": "150.01"}, "at most the $150.00"),
        ("waive", {"part": "some"}, "Enter the amount"),
        ("waive", {"part": "all", "amount": "15"}, "You chose all"),
        ("write_off", {"amount": "11,500"}, "at most the $1,150.00"),
        ("write_off", {"amount": "0"}, "more than zero"),
        ("audit", {}, "already in force"),
        ("audit", {"new0-amount": "5"}, "Choose what"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(late, admin, page, typed, words):
    errors = errors_of(submit(admin, url(page, late), reason="Because", **typed))

    assert words in " ".join(errors.values())
    assert not Adjustment.objects.exists()


def test_waivers_and_write_offs_need_an_administrator(late, reviewer, administrator):
    for relieve in (waive_surcharge, write_off_balance):
        with pytest.raises(PermissionDenied):
            relieve(late, reviewer, 1, "Kindness")
        with pytest.raises(PermissionDenied):
            reverse_adjustment(relieve(late, administrator, 1, "Kindness"), reviewer, "No")


def test_an_extension_given_before_the_report_holds_until_it_is_reversed(
    facility, signer, reviewer
):
    year = set_ammonia_rate(1).year
    extension = grant_extension(facility, year, reviewer, date(2026, 6, 1), "Flood")
    signed = sign(report := store_ammonia_report(facility), signer, JUNE)
    assert (owed(report), signed.statement.year.due) == (1000, date(2026, 6, 1))

    reverse_adjustment(extension, reviewer, "Meant for another farm")

    assert owed(report) == 1150


def test_a_waiver_of_all_follows_the_rates_and_covers_no_later_amendment(
    facility, signer, administrator
):
    sign(report := store_ammonia_report(facility), signer, JUNE)
    waive_surcharge(report, administrator, None, "The site was down")
    with pytest.raises(Refused, match="no surcharge"):
        waive_surcharge(report, administrator, None, "Again")
    publish_ammonia_rate(1, administrator)
    assert owed(report) == 1000

    amend(report, signer, 2000, JULY)

    assert owed(report) == 2150


def test_relief_never_turns_into_a_credit(late, signer, administrator):
    waive_surcharge(late, administrator, 150, "Hardship")
    write_off_balance(late, administrator, 1000, "Bankrupt")
    change_2025(administrator, due=date(2026, 6, 1))
    check = record_payment(late, administrator, 300)
    assert (owed(late), balance(late).written_off, str(balance(late))) == (0, 700, "Written off")

    reverse_payment(check, administrator, "It bounced")

    assert (owed(late), balance(late).written_off) == (0, 1000)


@pytest.mark.parametrize(("paid_on", "then"), [(date(2026, 6, 15), 1150), (date(2026, 8, 1), 0)])
def test_a_write_off_pays_for_no_later_amendment(late, signer, administrator, paid_on, then):
    write_off_balance(late, administrator, 1150, "Cannot be collected")
    amend(late, signer, 2000, JULY)
    assert owed(late) == 1150

    record_payment(late, administrator, 1150, received_on=paid_on)

    assert owed(late) == then


@pytest.mark.parametrize("by_audit", [True, False])
def test_a_write_off_that_was_paid_after_all_covers_no_new_charge(
    late, signer, administrator, by_audit
):
    write_off_balance(late, administrator, 1150, "Cannot be collected")
    record_payment(late, administrator, 1000)

    if by_audit:
        issue_assessment(late, administrator, with_count(late, 3000), "Counted on site")
    else:
        reopen_report(late, administrator, "Recheck")
        set_throughput(fresh(late), signer, 3000)
        sign(late, signer, timezone.now())

    added = 2000 if by_audit else 2300
    assert (owed(late), balance(late).written_off) == (added, 150)
    record_payment(late, administrator, added)
    assert (owed(late), balance(late).written_off) == (0, 150)


def test_a_write_off_made_at_a_wrong_rate_covers_no_later_audit(late, administrator):
    def correct_to(rate):
        publish_ammonia_rate(rate, administrator)
        correct_rates(late.year, administrator, "A slip")

    correct_to(10)
    write_off_balance(late, administrator, 11500, "Cannot be collected")
    correct_to(1)

    audit = issue_assessment(late, administrator, with_count(late, 3000), "Counted on site")

    assert owed(late) == 2000
    reverse_adjustment(audit, administrator, "Wrong farm")
    assert (owed(late), balance(late).written_off) == (0, 1150)


def test_an_audit_that_was_written_off_stays_so_when_the_farm_agrees(late, signer, administrator):
    issue_assessment(late, administrator, with_count(late, 3000), "Counted on site")
    write_off_balance(late, administrator, 3150, "Cannot be collected")

    amend(late, signer, 3000, timezone.now())
    accept(late, administrator)

    assert balance(late).written_off == 3150
    assert owed(late) == filing_of(late).surcharge - 150


def test_the_account_shows_a_write_off_shrink_when_it_does(late, administrator):
    write_off = write_off_balance(late, administrator, 1150, "Cannot be collected")
    reverse_payment(record_payment(late, administrator, 300), administrator, "It bounced")
    record_payment(late, administrator, 100)
    reverse_adjustment(write_off, administrator, "Wrong farm")

    assert [(line.text, line.balance) for line in account_lines(late)][3:] == [
        ("Payment (reversed)", -300),
        ("Part of the write-off is no longer needed", 0),
        ("Reversal of payment: It bounced", 300),
        ("Part of the write-off is needed again", 0),
        ("Payment", -100),
        ("Part of the write-off is no longer needed", 0),
        ("Reversal of the write-off of $1,150.00: Wrong farm", 1050),
    ]


@pytest.fixture
def doubled(db):
    """An edition in which milking cows give off twice the ammonia."""
    edition = FactorEdition.objects.get(key="2022").data
    cows, *others = edition.activities
    factors = cows.factors | {"NH3": cows.factors["NH3"].but(value=Decimal(148))}
    later = edition.but(key="later", name="Later", activities=(cows.but(factors=factors), *others))
    return FactorEdition.objects.create(key="later", document=later.model_dump_json())


@pytest.fixture
def amended_dairy(facility, signer, reviewer):
    """100 cows paid on time, then 105, which adds no surcharge. It owes $370."""
    set_ammonia_rate(1)
    sign(report := store_report(facility, data_with(process(throughput=100))), signer)
    record_payment(report, reviewer, 7400, received_on=date(2026, 5, 1))
    amend(report, signer, 105, JUNE)
    return report


@pytest.mark.parametrize(("present_factors", "fee"), [(False, 7770), (True, 15540)])
def test_a_reopened_report_takes_the_present_factors_only_if_staff_choose(
    amended_dairy, signer, reviewer, administrator, doubled, present_factors, fee
):
    accept(amended_dairy, reviewer)
    change_2025(administrator, edition=doubled)
    publish_ammonia_rate(5, administrator)
    reopening = reopen_report(amended_dairy, reviewer, "Recheck", present_factors=present_factors)
    assert "reopened this report" in client_for(signer).get(amended_dairy.get_absolute_url()).text
    assert (owed(amended_dairy), filing_of(amended_dairy).superseded_factors) == (370, True)

    signed = sign(amended_dairy, signer, JULY)

    assert (signed.kind, signed.fee) == ("correction", fee)
    # What the factors add to the first 100 cows is no amendment's doing.
    assert signed.surcharge == (111 if present_factors else 0)
    assert filing_of(amended_dairy).superseded_factors is not present_factors
    with pytest.raises(Refused, match="signed again"):
        reverse_adjustment(reopening, reviewer, "Too late")


def test_a_returned_amendment_keeps_its_factors_and_rates(
    amended_dairy, signer, reviewer, administrator, doubled
):
    change_2025(administrator, edition=doubled)
    publish_ammonia_rate(5, administrator)
    return_report(amended_dairy, reviewer, 2, "Check the count")

    signed = sign(amended_dairy, signer, JULY)

    assert (signed.statement.edition.key, signed.fee) == ("2022", 7770)


def test_reversing_a_reopening_leaves_no_trace(late, signer, reviewer, administrator, doubled):
    before = report_data(late)
    change_2025(administrator, edition=doubled)
    reopening = reopen_report(late, reviewer, "Recheck", present_factors=True)
    set_throughput(late, signer, 5)

    reverse_adjustment(reopening, reviewer, "Wrong farm")

    assert (report_data(fresh(late)), fresh(late).edition.key) == (before, "2022")


def test_the_farm_sees_both_sets_of_figures_and_exports_take_the_districts(late, signer, reviewer):
    issue_assessment(late, reviewer, with_count(late, 3000), "Counted on site")

    page = client_for(signer).get(url("assessment", late)).text

    assert all(figure in page for figure in ("$1,000.00", "$3,000.00", "+$2,000.00"))
    assert year_totals("2025")["nh3_tons"] == Decimal("1.50")
    assert b">3000<" in b"".join(year_cers(ReportingYear.objects.get(key="2025"), Sender()))
    assert not filing_of(late).is_clean


def test_an_audit_can_add_what_was_left_out(late, admin):
    typed = {"new0-activity": "58e:dry_cows", "new0-amount": "10", "reason": "A dry lot"}

    assert submit(admin, url("audit", late), **typed).context["fee_change"] == 740


def test_an_assessment_stands_until_other_figures_are_accepted(late, signer, reviewer):
    issue_assessment(late, reviewer, with_count(late, 3000), "Counted on site")
    amend(late, signer, at=JULY)
    accept(late, reviewer)
    assert owed(late) == 3150

    start_amendment(late, signer, "We recounted")
    set_throughput(late, signer, 900)
    assert "$3,150.00 to pay" in client_for(signer).get(url("submit", late)).text
    assert sign(late, signer, JULY).fee == 900
    assert owed(late) == 3150
    assert "Accepting ends" in client_for(reviewer).get(f"/review/reports/{late.pk}/").text
    accept(late, reviewer)

    assert (owed(late), filing_of(late).audit) == (1035, None)
    page = client_for(signer).get(url("account", late)).text
    assert "Counted on site (ended)" in page
    assert not any(words in page for words in ("reversed", "Reversal"))


def test_reversing_a_second_assessment_brings_the_first_back(late, reviewer):
    issue_assessment(late, reviewer, with_count(late, 3000), "Counted on site")
    second = issue_assessment(late, reviewer, with_count(late, 30000), "A slip")

    reverse_adjustment(second, reviewer, "One zero too many")

    assert owed(late) == 3150
