from datetime import date, timedelta
from decimal import Decimal
from unittest.mock import Mock

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from aer.core.errors import Refused
from billing.deposits import importing
from billing.deposits.importing import start_recording
from billing.deposits.integrity import deposit_faults
from billing.deposits.placing import place
from billing.deposits.undoing import undo_deposit, undo_placement
from billing.models import Deposit, Item, Placement
from facilities.jobs import run_waiting_jobs
from forms_reports.filing import ledger
from forms_reports.filing.corrections import correct_rates
from forms_reports.filing.ledger import move_payment, record_payment, reverse_payment
from forms_reports.filing.references import reference_of as ref
from forms_reports.models import Payment
from tests.billing.bank import (
    DAY,
    HEADINGS,
    as_csv,
    bank,
    check,
    deposit_of,
    held,
    owing,
    preview_of,
)
from tests.support.filing import owed, pacific, publish_ammonia_rate, set_ammonia_rate
from tests.support.people import client_for

LATER = DAY + timedelta(5)


@pytest.fixture
def farms(signer):
    """They owe $1,000, $2,000 and $3,000."""
    set_ammonia_rate(1)
    return [owing(signer, number, 1000 * number) for number in (1, 2, 3)]


def balances(farms):
    return [owed(report) for report in farms]


def test_checks_match_by_reference_id_and_amount_and_the_rest_are_held(farms, cashier):
    one, two, three = farms
    deposit = bank(
        cashier,
        check(1, 400, f"fees {ref(one).lower()} thanks"),
        check(2, 500, district_id="800002"),
        check(3, 2100, f"{ref(one)}, {ref(two)}"),
        check(4, 3001, ref(three)),
        check(5, 11, ref(three), district_id="800001"),
        check(6, 12, ref(three)[:-1] + "S"),
        check(7, 3000),
        check(8, 3000, payer="FARM 3"),
        check(9, 13, ref(three)),
    )
    assert balances(farms) == [0, 0, 0]
    assert held() == [3001, 11, 12, 3000, 13]
    assert deposit.total == 6000 + sum(held())


def test_a_file_again_resaved_or_overlapping_adds_only_what_is_new(farms, cashier):
    one, two, _ = farms
    rows = [check("0041", "100.00", ref(one)), check("", 7, ref(one)), check(9, 5)]
    bank(cashier, *rows)
    resaved = [["Amount", "Memo", "Chk", "Posted"], [5, "", 9, "6/20/26"], [100, ref(one), 41, DAY]]
    for again in ([HEADINGS, *rows], resaved, [row[:3] for row in resaved]):
        with pytest.raises(Refused, match="imported before"):
            deposit_of(cashier, again)
    bank(cashier, *rows, rows[1], check(41, 100, ref(two)), check(41, 100, ref(one), day=LATER))
    assert balances(farms) == [886, 1900, 3000]
    assert held() == [5, 100]


def test_what_a_clerk_keyed_in_is_not_paid_again(farms, cashier):
    one, two, three = farms
    for report, amount, number in (
        (one, 100, "#0041"),
        (one, 50, "7"),
        (two, 60, "7"),
        (three, 9, "8"),
        (three, 70, ""),
    ):
        record_payment(report, cashier, Decimal(amount), check_number=number, received_on=DAY)
    before = balances(farms)
    rows = [check(41, 100, ref(one), day=LATER), check(7, 110), check(8, 90, ref(three))]
    deposit = bank(cashier, *rows, check(5, 70, ref(three)))
    assert (balances(farms), held()) == (before, [90])
    undo_deposit(deposit, cashier, "Wrong file")
    assert (balances(farms), held()) == (before, [])


def test_what_happens_after_the_preview_is_taken_into_account(farms, cashier):
    one, two, _ = farms
    rows = [HEADINGS, check(1, 100, ref(one)), check(2, 2000, ref(two)), check(3, 5, ref(one))]
    first, second = preview_of(cashier, rows), preview_of(cashier, rows)
    record_payment(one, cashier, Decimal(100), check_number="1", received_on=DAY)
    record_payment(two, cashier, Decimal(1), check_number="77")
    for deposit in (first, first, second):
        start_recording(deposit, cashier)
    assert (balances(farms), held()) == ([895, 1999, 3000], [2000])


def test_a_returned_check_comes_off_and_may_be_deposited_again(farms, cashier):
    one, two, _ = farms
    both = f"{ref(one)} {ref(two)}"
    first = bank(cashier, check(1, 3000, both), check(2, 40))
    returns = bank(cashier, check(1, -3000, day=LATER), check(2, -40), check(3, -6))
    assert (balances(farms), held()) == ([1000, 2000, 3000], [-6])
    with pytest.raises(Refused, match="since returned"):
        undo_deposit(first, cashier, "Wrong file")
    again = bank(cashier, check(1, 3000, both, day=LATER + timedelta(1)))
    assert balances(farms) == [0, 0, 3000]
    undo_deposit(again, cashier, "Wrong file")
    undo_deposit(returns, cashier, "Wrong file")
    assert (balances(farms), held()) == ([0, 0, 3000], [40])
    undo_deposit(first, cashier, "Wrong file")
    assert (balances(farms), held()) == ([1000, 2000, 3000], [])


def test_a_check_and_its_return_in_one_file_cancel(farms, cashier):
    deposit = bank(cashier, check(1, -50, day=LATER), check(1, 50, ref(farms[0])))
    assert (owed(farms[0]), held()) == (1000, [])
    undo_deposit(deposit, cashier, "Wrong file")
    assert (owed(farms[0]), held()) == (1000, [])


def test_a_deposit_follows_what_staff_do_on_the_account(farms, cashier):
    one, two, three = farms
    deposit = bank(cashier, check(1, 100, ref(one)), check(2, 200, ref(one)))
    moved, bounced = Payment.objects.all()
    move_payment(move_payment(moved, two, cashier, "Wrong"), three, cashier, "Still wrong")
    reverse_payment(bounced, cashier, "Bounced")
    assert held() == [200]
    returns = bank(cashier, check(2, -200, day=LATER))
    assert (balances(farms), held()) == ([1000, 2000, 2900], [])
    for each in (returns, deposit):
        undo_deposit(each, cashier, "Wrong file")
    assert (balances(farms), held()) == ([1000, 2000, 3000], [])


def test_a_later_file_holds_what_it_passed_over_once_the_first_is_undone(farms, cashier):
    row = check(1, 100, ref(farms[0]))
    first = bank(cashier, row)
    for number in (2, 3):
        bank(cashier, row, check(number, 1, ref(farms[1])))
    undo_deposit(first, cashier, "Wrong file")
    assert (balances(farms), held()) == ([1000, 1998, 3000], [100])


def test_a_check_that_came_in_time_lifts_a_surcharge_and_undoing_it_brings_that_back(
    signer, cashier
):
    set_ammonia_rate(1)
    late = [owing(signer, number, 1000, pacific(2026, 5, 10)) for number in (1, 2)]
    rows = [check(1, 1000, ref(late[0]), day=date(2026, 4, 30)), check(2, 1000, ref(late[1]))]
    deposit = bank(cashier, *rows)
    assert (balances(late), held()) == ([0, 50], [])
    undo_deposit(deposit, cashier, "Wrong file")
    assert (balances(late), held()) == ([1050, 1050], [])


def test_corrected_bills_are_paid_together_unless_a_surcharge_could_move(
    farms, signer, administrator, monkeypatch
):
    late = [owing(signer, number, 1000, pacific(2026, 5, 10)) for number in (4, 5)]
    publish_ammonia_rate(2, administrator)
    correct_rates(farms[0].year, administrator, "A typing slip")
    monkeypatch.setattr(ledger, "record_payment", one_by_one := Mock(wraps=record_payment))

    rows = [check(report.pk, 500, ref(report)) for report in (*farms, late[0])]
    deposit = bank(administrator, *rows, check(99, 2000, ref(late[1]), day=date(2026, 4, 30)))

    assert [call.args[0] for call in one_by_one.call_args_list] == [late[1]]
    assert (balances(farms + late), held()) == ([1500, 3500, 5500, 1600, 0], [])
    undo_deposit(deposit, administrator, "Wrong file")
    assert (balances(farms + late), held()) == ([2000, 4000, 6000, 2100, 2100], [])


def test_a_long_file_is_recorded_in_the_background_whole_or_not_at_all(farms, cashier, monkeypatch):
    monkeypatch.setattr(importing, "MOST_AT_ONCE", 1)
    deposit = bank(cashier, *(check(report.pk, 10, ref(report)) for report in farms))
    client = client_for(cashier)
    assert "checked 0 of 3 rows" in client.get(deposit.get_absolute_url()).text
    with monkeypatch.context() as broken:
        broken.setattr(importing, "counted", None)  # The last step before the commit.
        run_waiting_jobs()
    assert not Payment.objects.exists()
    assert "nothing was recorded" in client.get(deposit.get_absolute_url()).text
    client.post(reverse("billing:record", args=[deposit.pk]))
    run_waiting_jobs()
    importing.record_deposit.call(deposit.pk)
    assert (balances(farms), held()) == ([990, 1990, 2990], [])


def test_a_cashier_uploads_records_splits_and_undoes(farms, cashier):
    one, two, _ = farms
    client, content = client_for(cashier), as_csv([HEADINGS, check(4417, 3000), check(2, 9)])

    def upload(batch_total):
        sent = {"file": SimpleUploadedFile("bank.csv", content), "batch_total": batch_total}
        return client.post("/billing/deposits/", sent, follow=True)

    assert "$9.00 more than the batch total" in upload("3,000").text
    assert not Deposit.objects.exists()
    deposit = upload("$3,009").context["deposit"]
    client.post(reverse("billing:record", args=[deposit.pk]))
    item, other = Item.objects.all()
    page = f"{item.get_absolute_url()}?q=Farm 1, 800002"
    form = client.get(page).context["forms"]["place"]
    entries = {**form.initial, f"report_{two.pk}": "2,001"}
    assert "only $3,000.00 is held" in client.post(page, entries).text
    for _ in range(2):
        client.post(page, {**form.initial, f"report_{two.pk}": "500"})
    assert (balances(farms), held()) == ([0, 1500, 3000], [1500, 9])

    client.post(other.get_absolute_url(), {"action": "set_aside", "held": 9, "reason": "Interest"})
    undo = reverse("billing:undo_placement", args=[item.pk, item.placements.first().pk])
    for _ in range(2):
        client.post(undo, {"reason": "Another farm's"})
    assert (balances(farms), held()) == ([1000, 1500, 3000], [2500])

    for text in ("#004417", ref(two)):
        found = client.get("/billing/search/", {"q": text}).context
        assert "Farm 2" in [row.get_cell_value("facility") for row in found["payments"].rows]
        assert len(found["checks"].rows) == 1
    assert ref(one) not in client.get("/billing/search/", {"q": "441"}).text
    export = client.get("/billing/deposits/days/", {"export": "csv"}).getvalue().decode()
    assert export.splitlines()[1] == "2026-06-20,2,3009.00,0.00,3009.00,500.00,2500.00,9.00,0.00"


def test_staff_say_which_entry_a_check_is_and_which_check_came_back(farms, cashier):
    keyed = record_payment(farms[0], cashier, Decimal(70), check_number="14", received_on=DAY)
    item, returned = bank(cashier, check(41, 70), check("", -70, day=LATER)).items.all()
    client = client_for(cashier)
    for row, choice in ((item, keyed.pk), (returned, f"item-{item.pk}")):
        client.post(
            row.get_absolute_url(), {"action": "choose", "held": row.amount, "choice": choice}
        )
    assert (owed(farms[0]), held()) == (1000, [])
    undo_placement(returned, returned.placements.get().pk, cashier, "Not that one")
    assert (owed(farms[0]), held()) == (930, [-70])


def test_verify_names_a_deposit_that_the_ledger_does_not_bear_out(farms, cashier):
    deposit = bank(cashier, check(1, 100))
    place(deposit.items.get(), cashier, {farms[0].pk: Decimal(60)}, Decimal(100))
    assert held() == [40]
    Placement.objects.update(amount=100)
    (fault,) = deposit_faults()
    assert fault.startswith(f"Deposit {deposit.pk} is $100.00")
    assert "come to $60.00" in fault


def test_a_row_that_may_have_been_counted_before_is_held(farms, cashier):
    one, two, three = farms
    record_payment(one, cashier, Decimal(110), check_number="7", received_on=DAY)
    bank(cashier, check(7, 50, ref(one)), check(7, 60, ref(two)))
    for district_id in ("899999", "800003"):
        bank(cashier, check(8, 30, district_id=district_id, payer="A Dairy"))
    assert (balances(farms), held()) == ([890, 2000, 3000], [50, 60, 30, 30])

    bank(cashier, check(9, 5, ref(three), day=DAY - timedelta(9)))
    bank(cashier, check(9, -5, day=DAY - timedelta(5)))
    deposit_of(cashier, [["Check", "Reference", "Amount"], [9, ref(three), 5]])
    assert (owed(three), held()[4:]) == (3000, [5])


def test_a_check_can_come_back_a_second_time(farms, cashier):
    for days, amount in enumerate((5, -5, 5, -5, -5)):
        bank(cashier, check(9, amount, ref(farms[0]), day=DAY + timedelta(days)))
    assert (owed(farms[0]), held()) == (1000, [-5])
