"""What banks and lockboxes call their columns."""

import re
from collections.abc import Sequence
from enum import StrEnum

from herds.core.grids import Cell


class Column(StrEnum):
    AMOUNT = "amount"
    DEBIT = "debit"
    DATE = "date"
    CHECK = "check number"
    REFERENCE = "reference"
    FACILITY = "facility ID"
    PAYER = "payer"
    KIND = "type"


_NUMBER = "(number|num|nbr|no|id)"
# Where a file has several headings for one column, the earlier pattern wins. So a lockbox that
# repeats a check's amount beside each invoice that it pays is read by the invoices' amounts.
_HEADINGS = {
    Column.AMOUNT: (
        "(applied|remit|remitted|remittance|invoice|stub)amount(paid)?|amountapplied",
        "(paid|payment|check|cheque|chk|item|transaction|tran|received|net)?amount(paid|received)?",
        "(credit|deposit)s?(amount)?|amount(credit|deposit)(ed)?|moneyin",
        "paid|payment|(check|payment)total",
        "total|totalamount|value",
    ),
    Column.DEBIT: ("(debit|withdrawal)s?(amount)?|amountdebit(ed)?|moneyout",),
    Column.DATE: (
        "(date)?received(on|date)?|receiptdate",
        "(deposit|batch|lockbox|credit)(ed)?(date|on)|date(of)?deposit(ed)?|deposited",
        "(post|posted|posting|process|processed|processing|transaction|effective|value|asof)date"
        "|(date)?posted",
        "(payment|paid)?date|datepaid|paidon|day",
    ),
    Column.CHECK: (
        f"(check|cheque|chk|ck)(orslip|serial)?{_NUMBER}?|serial{_NUMBER}?",
        "number|num|no",
    ),
    Column.REFERENCE: (
        f"(aer|customer|payment|remittance|slip|your)?ref(erence)?s?{_NUMBER}?"
        f"|(invoice|inv|stub|bill)s?{_NUMBER}?",
        "(check)?memo(line)?|notes?|comments?|description|details?|remarks?|narrative|addenda"
        "|remittance(info|information)?",
    ),
    Column.FACILITY: (
        f"(facility|fac|district|farm){_NUMBER}",
        f"(customer|cust|client|payer|payor){_NUMBER}|id",
        f"(customer)?(account|acct){_NUMBER}?",
    ),
    Column.PAYER: (
        "(payer|payor|remitter|maker|drawer)(name)?|(received)?from|paidby",
        "(customer|facility|farm|account|company)?name|customer|facility|farm",
    ),
    Column.KIND: ("(transaction|tran|item|record)?type|status|drcr|crdr|debitcredit|creditdebit",),
}


def columns_in(row: Sequence[Cell]) -> dict[Column, list[int]]:
    """Each column's best places in a row of headings. A reference may be in any of its places."""
    headings = [_bare(cell) for cell in row]
    found: dict[Column, list[int]] = {}
    for column, patterns in _HEADINGS.items():
        for pattern in patterns:
            places = [n for n, heading in enumerate(headings) if re.fullmatch(pattern, heading)]
            if places and (column not in found or column is Column.REFERENCE):
                found.setdefault(column, []).extend(places)
    return found


def _bare(cell: Cell) -> str:
    text = re.sub(r"\(.*?\)|\[.*?\]|\b(in )?(usd|dollars)\b", "", str(cell).casefold())
    return re.sub("[^a-z0-9]", "", text.replace("#", "number")).replace("amt", "amount")
