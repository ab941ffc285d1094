from django import template

from emissions import links, steps

register = template.Library()
register.simple_tag(steps.menu, name="report_menu")
register.simple_tag(links.finding_url)
