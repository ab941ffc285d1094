"""A statement's totals, as `aer calculate --json` prints them."""

from decimal import Decimal
from typing import Any

from emissions.core.checks import CheckedReport, Finding, validate
from forms_reports.core.schedules import NO_RATES, Schedule
from forms_reports.core.statement import Statement

# These matter for filing, and a file that is only to be worked out need not satisfy them.
CHECKS_FOR_FILING = ("detail_missing", "fuel_not_declared")


def file_findings(statement: Statement) -> list[Finding]:
    findings = validate(CheckedReport(statement.report, statement.edition))
    return [finding for finding in findings if not finding.check.startswith(CHECKS_FOR_FILING)]


def calculation_document(statement: Statement, findings: list[Finding]) -> dict[str, Any]:
    return {
        **result_document(statement),
        "schedule": schedule_document(statement.schedule),
        "findings": list(map(finding_document, findings)),
    }


def schedule_document(schedule: Schedule) -> dict[str, str] | None:
    return None if schedule == NO_RATES else {"name": schedule.name, "standing": schedule.standing}


def finding_document(finding: Finding) -> dict[str, str]:
    return {
        "check": finding.check,
        "level": "error" if finding.is_error else "warning",
        "place": finding.place.reference,
        "message": finding.message,
    }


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
