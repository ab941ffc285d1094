"""What the receipt and its mail both lead with."""

from django import template
from django.utils import timezone

from aer.core.messages import Message
from forms_reports.filing.bills import due_for
from forms_reports.filing.references import reference_of
from forms_reports.models import Filing

register = template.Library()
register.filter("reference", reference_of)


@register.filter
def pay_by(filing: Filing) -> str:
    """The fee falls due with the report."""
    due = due_for(filing)
    is_late = due.days_late(timezone.localtime())
    return Message("Now: it was due on {due}", due=due.due_text) if is_late else due.due_text
