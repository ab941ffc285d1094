"""What the receipt and its mail both lead with."""

from django import template
from django.utils import timezone
from django.utils.dateformat import format as format_date

from forms_reports.filing.references import reference_of
from forms_reports.models import Filing

register = template.Library()
register.filter("reference", reference_of)


@register.filter
def pay_by(filing: Filing) -> str:
    """The fee falls due with the report."""
    due = max(filing.statement.year.due, filing.report.year.due)
    day = format_date(due, "F j, Y")
    return day if timezone.localdate() <= due else f"Now: it was due on {day}"
