from django import template
from django.forms import BaseForm, BoundField
from django.http import HttpRequest
from django.urls import reverse

from emissions import links, steps
from emissions.core.units import pounds_per

register = template.Library()
register.simple_tag(steps.menu, name="report_menu")
register.simple_tag(steps.short_path)
register.simple_tag(links.finding_url)
register.filter(pounds_per)


@register.simple_tag(takes_context=True)
def carrying(context: template.RequestContext, page: str, *args: int | str) -> str:
    """Like `url`, but keeps the way back of a Change link."""
    return links.carrying(context.request, reverse(page, args=args))


@register.filter
def returning_to(url: str, request: HttpRequest) -> str:
    """A Change link: saving comes back to this page."""
    return links.returning_to(request.get_full_path(), url)


@register.filter
def field_named(form: BaseForm, name: str) -> BoundField:
    return form[name]
