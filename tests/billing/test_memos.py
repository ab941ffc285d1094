"""What farms write on their checks in place of the reference."""

from datetime import date

import pytest

from billing.core.memos import read_memo
from forms_reports.filing.references import reference_of as ref
from forms_reports.filing.references import report_numbers_in
from tests.billing.bank import bank, check, held, owing
from tests.support.filing import owed, set_ammonia_rate, sign


@pytest.mark.parametrize(
    ("text", "ids", "years"),
    [
        ("800001 2025 AER", ["800001"], ["2025"]),
        ("AER 2006-07, facility ID #12", ["12"], ["2006-07"]),
        ("800001 & 800002 AER-00154-S", ["800001", "800002"], []),
        ("800001 6/2/2025 March 2025", ["800001"], []),
        ("TRACE 800001 $2025.00", [], []),
    ],
)
def test_ids_and_years_are_told_from_other_numbers(text, ids, years):
    memo = read_memo(text)
    assert (memo.ids[1:], memo.years) == (ids, years)


def test_a_reference_survives_an_o_for_a_zero_and_a_year_is_none():
    assert report_numbers_in("AER-OO138-A, aer 122 h, AER 2025 Bend Dairy") == [138, 122]


def test_the_id_and_year_that_form_s_asks_for_choose_the_bill(
    submitted_report, dollar_report, signer, cashier
):
    sign(dollar_report, signer)
    before, farm = owed(submitted_report), dollar_report.facility
    bank(
        cashier,
        check(1, 100, f"{farm.district_id} 2025 AER"),
        check(2, 7, farm.district_id),
        check(3, 900, f"{farm.name} 2025 AER"),
        check(4, 8, f"{farm.district_id} 2025 AER"),
    )
    assert (owed(dollar_report), owed(submitted_report), held()) == (0, before, [7, 8])


def test_a_doubtful_memo_pays_only_an_exact_amount(signer, cashier):
    set_ammonia_rate(1)
    farms = [owing(signer, number, 1000 * number) for number in (1, 2, 3, 4)]
    bank(
        cashier,
        check(1, 5, "TRACE 800001"),
        check(2, 6, f"800001 {ref(farms[1])}"),
        check(3, 7, ref(farms[1]), day=date(2016, 6, 20)),
        check(4, 3000, "air permits 800001 & 800002"),
        check(5, 3000, payer="FARM 3, L.L.C."),
        check(6, 4000, f"800004 {ref(farms[3])[:-1]}S"),
    )
    assert ([owed(report) for report in farms], held()) == ([0, 0, 0, 0], [5, 6, 7])
