import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from aer.core.errors import BadInput
from aer.sheets import Sheet, workbook_bytes
from billing.core.bank_file import read_bank_file
from billing.core.choosing_bills import oldest_first, paid_exactly

TODAY = date(2026, 7, 1)
TOP = "Date,Check No.,Payer,Amount\n"


def read(text):
    return read_bank_file(text.encode(), TODAY)


@pytest.mark.parametrize(
    ("cell", "amount"),
    [
        ('"$1,298.05"', "1298.05"),
        ("1298.0500", "1298.05"),
        ('"1.298,05"', "1298.05"),
        ("0000298.05", "298.05"),
        ("298.05 CR", "298.05"),
        ("($298.05)", "-298.05"),
        ("-$298.05", "-298.05"),
        ("298.05-", "-298.05"),
        ("298.05 DR", "-298.05"),
    ],
)
def test_amounts_as_banks_write_them(cell, amount):
    assert read(f"{TOP}6/2/2026,1,A,{cell}").total == Decimal(amount)


@pytest.mark.parametrize(
    ("text", "amounts"),
    [
        ("Description,Debit,Credit\nCheck 7,,5\nReturned,3,", [5, -3]),
        ("Check,Type,Amount\n7,Deposit,5\n8,Returned item,3", [5, -3]),
        ("Check,Check amount,Invoice amount\n7,8,5\n7,8,3", [5, 3]),
        ("Bank\nTotal: $8.00\n\nCheck,Amount\n7,5\nSubtotal,5\n8,3\nSubtotal,3\n,8\nEnd", [5, 3]),
        (f"{TOP}6/2/2026,1,Total,5\n{TOP}6/2/2026,2,Total Dairy,3\n6/2/2026,3,Void,0", [5, 3]),
        ("Check,Type,Status,Amount\n7,Check,Posted,5\n8,Check,Returned,3", [5, -3]),
        ("Memo,Amount\na,5\nBatch 1 Total,5\nb,3\nBatch 2 Total,3\nGrand Total,8", [5, 3]),
        (
            "Total credits,5\nDate,Text,Amount\n6/1/26,Opening balance,\n6/2/26,a,5\n6/2/26,b,-3",
            [5, -3],
        ),
        ("Check,Invoice amount,Amount paid\n7,500,200\n8,,30\n9,40,0", [200, 30]),
        ("Check,Invoice amount,Amount paid\n7,500,200\n7,300,100", [200, 100]),
        ("Check,Payer,Memo,Amount\n7,A,a,5\n7,A,b,5", [5, 5]),
        ("Check,Payer,Memo,Check amount\n7,A,a,5\n7,B,b,5\n8,,a,3\n8,,b,3", [5, 5, 3, 3]),
    ],
)
def test_layouts(text, amounts):
    assert [check.amount for check in read(text).checks] == amounts


@pytest.mark.parametrize(
    ("rows", "checks"),
    [
        ("6/2/26,7,A,8,a,5\n,,,,b,3", [("a", 5), ("b", 3)]),
        ("6/2/26,7,A,9,a,5\n,,,,b,3", [("a b", 9)]),
        ("6/2/26,7,A,9,a,5\n6/2/26,7,A,9,b,3", [("a b", 9)]),
        ("6/2/26,7,A,8,a,\n6/2/26,7,A,8,b,\nTotal,,,8,,", [("a b", 8)]),
    ],
)
def test_a_check_on_several_rows_counts_once(rows, checks):
    found = read(f"DEP_DT,CHK_NBR,Remitter,CHK_AMT,Invoice,Invoice amount\n{rows}").checks
    assert [(check.reference, check.amount) for check in found] == checks
    assert {(c.received_on.day, c.check_number, c.payer) for c in found} == {(2, "7", "A")}


def test_the_payers_bank_account_is_no_facility_id():
    assert read("ABA/RT,Account,Check,Amount\n1,800001,7,5").checks[0].district_id == ""
    assert read("Account,Check,Amount\n800001,7,5").checks[0].district_id == "800001"


def test_a_total_that_was_never_calculated_states_nothing():
    book = openpyxl.Workbook()
    for row in (["Check", "Amount"], [7, 5], ["Total", "=SUM(B2:B2)"]):
        book.active.append(row)
    book.save(saved := io.BytesIO())
    file = read_bank_file(saved.getvalue(), TODAY)
    assert (file.total, file.states_total) == (5, False)


def test_a_workbook_reads_as_its_csv_does():
    row = [date(2026, 6, 2), 4417, "A", Decimal("298.05")]
    workbook = workbook_bytes([Sheet("Checks", TOP.strip().split(","), [row])])
    assert read_bank_file(workbook, TODAY) == read(f"{TOP}06/02/2026,4417,A,298.05")


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (f"{TOP}6/2/2026,1,A,5\nTotal,,,6", r"Row 3: the total is \$6.00, but .* \$5.00"),
        (f"{TOP}6/2/2026,1,A,five", "Row 2: the amount “five” is not a number"),
        (f"{TOP}6/2/2026,1,A,", "Row 2: the amount is missing"),
        (f"{TOP}6/2/2026,,A,", "Row 2: the amount is missing"),
        (f"{TOP}6/2/2026,1,A,1,298.05", "Row 2: it has more cells"),
        (f"{TOP}6/2/2026,1,A,0.005", "Row 2: .* fraction of a cent"),
        (f"{TOP}6/2/2062,1,A,5", "Row 2: the date “6/2/2062” is in the future"),
        (f"{TOP},1,A,5", "Row 2: the date is missing"),
        ("Check,Type,Status,Amount\n7,Check,Rejected,5", "Row 2: it is marked “Rejected”"),
        ("Check,Amount,Net Amount\n1,2,3", "“Amount” and “Net Amount” could each be the amount"),
        ("Check,Amount\n7,0000012500", r"Row 2: .* could be \$125.00 or \$12,500.00"),
        ("Check,Amount\n7,+0012500", "could be"),
        ("Check,Debit,Credit\n7,0012500-,0000000", "could be"),
        ("Check,Amount (cents)\n7,12500", "could be"),
        ("Check,Payment Status,Amount\n7,Pending,5", "it is marked “Pending”"),
        ("Name,Cows\nA,5", "No row of headings"),
        (TOP, "no checks"),
    ],
)
def test_a_fault_names_its_row_and_cause(text, problem):
    with pytest.raises(BadInput, match=problem):
        read(text)


def test_an_amount_names_bills_only_if_it_fits_one_way():
    assert paid_exactly(30, {1: 10, 2: 20, 3: 45}) == {1: 10, 2: 20}
    assert paid_exactly(30, {1: 10, 2: 20, 3: 30}) == {}
    assert oldest_first(25, {1: 10, 2: 0, 3: 20}) == {1: 10, 3: 15}
