"""The ways to a person's other farms, for pages about one of them."""

from typing import Any

from django import template

from emissions.models import Report
from forms_reports.farms.listing import farms_after, farms_of

register = template.Library()


@register.inclusion_tag("farms/links.html")
def farms_links(count: int) -> dict[str, Any]:
    """Nothing for someone with one farm."""
    return {"count": count}


@register.inclusion_tag("farms/next_farm.html", takes_context=True)
def next_farm(context: template.RequestContext, report: Report) -> dict[str, Any]:
    """The next farm, by name, whose report for the same year waits for this person."""
    user = context["user"]
    if not user.memberships.exclude(facility=report.facility.survivor_id).exists():
        return {}
    others = farms_after(farms_of(user, report.year), report.facility.survivor_id)
    waiting = [farm for farm in others if farm.awaits_work]
    return {"year": report.year_id, "others": others, "waiting": waiting}
