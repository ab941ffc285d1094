"""A report's filing status and balance, for the pages of lower apps."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.utils.translation import gettext as _

from aer.core.messages import Message
from emissions.core.editions import Year
from emissions.models import Report, ReportingYear
from emissions.workspace import Workspace
from facilities.models import Facility
from forms_reports.core.statement import Statement
from forms_reports.filing import positions
from forms_reports.filing.balances import Balance
from forms_reports.filing.feedback import feedback_on
from forms_reports.filing.ledger import total_paid
from forms_reports.filing.obligations import Excuse, excuses_of
from forms_reports.filing.transitions import filing_of, may_amend
from forms_reports.models import Filing, PaperCopy

register = template.Library()


@register.inclusion_tag("filing/status.html")
def filing_status(workspace: Workspace) -> dict[str, Any]:
    """Where the report stands, what the district said, the balance, and what to do next."""
    report = workspace.report
    filing = filing_of(report)
    return {
        "workspace": workspace,
        "report": report,
        "filing": filing,
        "balance": Balance.of(filing) if filing else Balance(total_paid(report)),
        "feedback": feedback_on(workspace, filing),
        "may_amend": may_amend(workspace),
        "paper": PaperCopy.objects.on(report),
    }


@register.simple_tag
def put_aside_drafts(report: Report) -> list[PaperCopy]:
    """The papers for which the farm's own unsigned work gave way."""
    return list(report.paper_copies.filter(state_before__had_work=True))


@register.inclusion_tag("filing/amount_due_now.html")
def amount_due_now(report: Report, signed: Statement) -> dict[str, Any]:
    """For a page of signed forms. Nothing while the bill still stands as they show it."""
    filing = filing_of(report)
    now = filing and Balance.of(filing)
    return {"report": report, "balance": now if now != Balance.of_statement(signed) else None}


@register.simple_tag
def due_dates(facilities: Facility | Iterable[Facility]) -> dict[tuple[int, str], Year]:
    """One query for a whole list: `{% due_dates facilities as dues %}`, then `due_date`."""
    keys = [each.pk for each in ([facilities] if isinstance(facilities, Facility) else facilities)]
    return positions.due_dates(keys, ReportingYear.objects.all())


@register.simple_tag
def due_date(
    facility: Facility, year: ReportingYear, dues: dict[tuple[int, str], Year] | None = None
) -> str:
    """With the closing hour, and any extension that this facility has."""
    due = dues[facility.survivor_id, year.key] if dues else positions.due_date(facility, year)
    if due.due == year.due:
        return due.due_text
    return Message("{due}, by extension", due=due.due_text)


@register.simple_tag
def excuses(
    facilities: Facility | Iterable[Facility], year: ReportingYear | None = None
) -> dict[tuple[int, str], Excuse]:
    """One query for a whole list: `{% excuses facilities as excused %}`, then `excuse`."""
    keys = [each.pk for each in ([facilities] if isinstance(facilities, Facility) else facilities)]
    return excuses_of(keys, [year] if year else list(ReportingYear.objects.begun()))


@register.simple_tag
def excuse(
    facility: Facility, year: ReportingYear | None, excused: dict[tuple[int, str], Excuse]
) -> str:
    """Why this facility is not asked for the year's report. Blank if it is."""
    if year and not facility.files_for(year.ends):
        return _("Another owner files for this year")
    found = year and excused.get((facility.pk, year.key))
    return _("%(excuse)s: no report due") % {"excuse": found.label} if found else ""


@register.simple_tag
def balances(reports: Iterable[Report | None]) -> dict[int, Balance]:
    """One query for a whole list: `{% balances reports as owed %}`, then `report_balance`."""
    filings = Filing.objects.filter(report__in=[report.pk for report in reports if report])
    return {filing.pk: Balance.of(filing) for filing in filings}


@register.simple_tag
def left_unpaid(seller: Facility, but: Report | None) -> list[tuple[Report, Balance]]:
    """A former owner may have no report in the season, and still owe for earlier years."""
    filings = Filing.objects.filter(facility__in=seller.entries(), balance__gt=0)
    unpaid = filings.exclude(report=but).select_related("report").order_by("year__starts")
    return [(filing.report, Balance.of(filing)) for filing in unpaid]


@register.simple_tag
def keyers(reports: Iterable[Report | None]) -> dict[int, str]:
    """One query for a whole list: `{% keyers reports as keyed %}`, then `paper_tag`."""
    filings = Filing.objects.filter(report__in=[report.pk for report in reports if report])
    return dict(filings.values_list("pk", "keyed_by"))


@register.inclusion_tag("paper/tag.html")
def paper_tag(report: Report, keyed: dict[int, str] | None = None) -> dict[str, Any]:
    return {"report": report, "keyed_by": (keyed or {}).get(report.pk)}


@register.inclusion_tag("filing/balance_link.html")
def report_balance(report: Report, owed: dict[int, Balance]) -> dict[str, Any]:
    """A link to the account, such as "$4,144.38 to pay". Nothing for a draft."""
    return {"report": report, "balance": owed.get(report.pk)}
