"""A report's figures, for the pages of other apps."""

from typing import Any

from django import template

from emissions.workspace import Workspace
from forms_reports.core.forms import package
from forms_reports.core.masthead import masthead_of
from forms_reports.core.printout import Printout
from forms_reports.core.summary import pollutant_totals
from forms_reports.core.wording import fee_text
from forms_reports.links import Links
from forms_reports.statements import draft_statement

register = template.Library()


@register.inclusion_tag("forms_reports/running_totals.html")
def running_totals(workspace: Workspace) -> dict[str, Any]:
    """Pounds and tons by pollutant, and the fee."""
    statement = draft_statement(workspace)
    return {
        "report_pk": workspace.report.pk,
        "statement": statement,
        "totals": pollutant_totals(statement),
        "fee": fee_text(statement.bill.total, statement.bill.complete),
        "amount_due": fee_text(statement.bill.amount_due, statement.bill.complete),
    }


@register.inclusion_tag("forms_reports/all_forms.html")
def all_forms(printout: Printout, report_pk: int | None = None) -> dict[str, Any]:
    """Every form of the package. Given the report, each figure links to its working."""
    version = printout.signature.version if printout.signature else None
    return {
        "forms": package(printout),
        "masthead": masthead_of(printout),
        "explain": Links(report_pk, version).explain if report_pk else "",
    }
