"""What banks and lockboxes call their columns."""

import re
from collections.abc import Mapping, Sequence
from enum import StrEnum

from herds.core.grids import Cell


class Column(StrEnum):
    AMOUNT = "amount"
    PAID = "amount paid"
    WHOLE = "check amount"
    DEBIT = "debit"
    DATE = "date"
    CHECK = "check number"
    REFERENCE = "reference"
    FACILITY = "facility ID"
    PAYER = "payer"
    KIND = "type"
    ROUTING = "routing number"


_NUMBER = "(number|num|nbr|no|id)"
_PAID = "(paid|payment|check|cheque|chk|item|transaction|tran|received|net)?amount(paid|received)?"
_WHOLE = "(check|cheque|chk)(amount|total)"
_ACCOUNT = f"(account|acct){_NUMBER}?"
_ENTRY = "(transaction|trans?|txn|item|record|entry)"
_SIDE = "(debit|dbt|dr|db|credit|cdt|cr)"
# Where a file has several headings for one column, the earlier pattern wins. So a lockbox that
# repeats a check's amount beside each invoice that it pays is read by the invoices' amounts.
_HEADINGS = {
    Column.AMOUNT: (
        "(applied|remit|remitted|remittance|invoice|stub)amount(paid)?|amountapplied",
        _PAID,
        "(credit|deposit)s?(amount)?|amount(credit|deposit)(ed)?|moneyin",
        "paid|payment|(check|payment)total",
        "total|totalamount|value",
    ),
    Column.PAID: (_WHOLE, _PAID),
    Column.WHOLE: (_WHOLE,),
    Column.DEBIT: ("(debit|withdrawal)s?(amount)?|amountdebit(ed)?|moneyout",),
    Column.DATE: (
        "(date)?received(on|date)?|receiptdate",
        "(deposit|dep|batch|lockbox|credit)(ed)?(date|on)|date(of)?deposit(ed)?|deposited",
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
        "|remittance(info|information)?|text|particulars",
    ),
    Column.FACILITY: (
        f"(facility|fac|district|farm){_NUMBER}",
        f"(customer|cust|client|payer|payor){_NUMBER}|id",
        f"(customer)?{_ACCOUNT}",
    ),
    Column.PAYER: (
        "(payer|payor|remitter|maker|drawer)(name)?|(received)?from|paidby",
        "(customer|facility|farm|account|company)?name|customer|facility|farm",
    ),
    Column.KIND: (
        f"{_ENTRY}?type|({_ENTRY}|payment|check|deposit|posting)?status"
        f"|({_SIDE}(or)?{_SIDE}|dc|cd)(indicator|ind|flag|code|type)?",
    ),
    Column.ROUTING: (f"(aba|rt|routing|transit)+{_NUMBER}?",),
}
_IN_ANY_PLACE = (Column.REFERENCE, Column.KIND)


def columns_in(row: Sequence[Cell]) -> dict[Column, list[int]]:
    """Each column's best places in a row of headings. Some are read from all of their places."""
    headings = [_bare(cell) for cell in row]
    if any(re.fullmatch(_HEADINGS[Column.ROUTING][0], heading) for heading in headings):
        # Beside a routing number, an account is the payer's own at its bank.
        headings = ["" if re.fullmatch(_ACCOUNT, heading) else heading for heading in headings]
    found: dict[Column, list[int]] = {}
    for column, patterns in _HEADINGS.items():
        for pattern in patterns:
            places = [n for n, heading in enumerate(headings) if re.fullmatch(pattern, heading)]
            if places and (column not in found or column in _IN_ANY_PLACE):
                found.setdefault(column, []).extend(places)
    return found


def places_read(columns: Mapping[Column, list[int]]) -> set[int]:
    return {
        place
        for column, places in columns.items()
        if column is not Column.ROUTING
        for place in (places if column in _IN_ANY_PLACE else places[:1])
    }


def names_day_of_deposit(label: Cell) -> bool:
    """Above the headings, a bare "Date" may be the day that the file was printed."""
    return any(re.fullmatch(pattern, _bare(label)) for pattern in _HEADINGS[Column.DATE][:-1])


def _bare(cell: Cell) -> str:
    text = re.sub(r"\(.*?\)|\[.*?\]|\b(in )?(usd|dollars)\b", "", str(cell).casefold())
    text = re.sub("(?<![a-z])dt(?![a-z])", "date", text.replace("#", "number"))
    return re.sub("[^a-z0-9]", "", text).replace("amt", "amount")
