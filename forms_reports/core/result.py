"""A statement's totals, as `aer calculate --json` prints them."""

from decimal import Decimal
from typing import Any

from forms_reports.core.statement import Statement


def result_document(statement: Statement) -> dict[str, Any]:
    bill = statement.bill
    amounts = ("criteria", "toxics", "total", "balance", "surcharge", "amount_due")
    return {
        "pounds": _strings(statement.pounds),
        "tons": {
            "permitted": _strings(statement.permitted_tons),
            "non_permitted": _strings(statement.non_permitted_tons),
        },
        "fees": {
            "complete": bill.complete,
            **_strings({name: getattr(bill, name) for name in amounts}),
            **({"missing": list(bill.missing)} if bill.missing else {}),
        },
    }


def _strings(figures: dict[str, Decimal]) -> dict[str, str]:
    return {key: f"{value:f}" for key, value in figures.items()}
