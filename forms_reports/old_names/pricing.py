from forms_reports.core.statement import Statement
from forms_reports.filing.bills import Basis
from forms_reports.filing.pricing import with_awaited_rates
from forms_reports.models import FeeSchedule, Filing


def reworked_statement(filing: Filing) -> Statement:
    """The version in force, given today's ledger, today's due date and rates that it waited for."""
    present = FeeSchedule.objects.in_force(filing.year_id)
    return with_awaited_rates(filing, Basis.of(filing), present).statement
