"""Drawing the commonest form controls directly.

Django's templates for them take several steps for every attribute, which was a third of the time
of a page with a long form.
"""

from typing import Any

from django.forms.renderers import DjangoTemplates
from django.forms.utils import flatatt
from django.http import HttpRequest
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

Widget = dict[str, Any]

INPUTS = {
    f"django/forms/widgets/{kind}.html"
    for kind in ("text", "email", "password", "hidden", "checkbox", "date", "file")
}
SELECT = "django/forms/widgets/select.html"
CHOICE_LISTS = {"django/forms/widgets/radio.html", "django/forms/widgets/checkbox_select.html"}


class DirectRenderer(DjangoTemplates):
    def render(
        self, template_name: str, context: dict[str, Any], request: HttpRequest | None = None
    ) -> str:
        if template_name in INPUTS:
            return _input(context["widget"])
        if template_name == SELECT:
            return _select(context["widget"])
        if template_name in CHOICE_LISTS and not _has_groups(context["widget"]):
            return _choice_list(context["widget"])
        return super().render(template_name, context, request)


def _input(widget: Widget) -> SafeString:
    value = {} if widget["value"] is None else {"value": str(widget["value"])}
    own = {"type": widget["type"], "name": widget["name"], **value}
    return format_html("<input{}>", flatatt(own | widget["attrs"]))


def _select(widget: Widget) -> SafeString:
    groups = format_html_join("", "{}", ((_options(*group[:2]),) for group in widget["optgroups"]))
    attributes = flatatt({"name": widget["name"]} | widget["attrs"])
    return format_html("<select{}>{}</select>", attributes, groups)


def _options(group: str | None, options: list[Widget]) -> SafeString:
    parts = ((option["value"], flatatt(option["attrs"]), option["label"]) for option in options)
    drawn = format_html_join("", '<option value="{}"{}>{}</option>', parts)
    return format_html('<optgroup label="{}">{}</optgroup>', group, drawn) if group else drawn


def _has_groups(widget: Widget) -> bool:
    return any(name for name, _, _ in widget["optgroups"])


def _choice_list(widget: Widget) -> SafeString:
    choices = (
        (flatatt({"for": option["attrs"].get("id")}), _input(option), option["label"])
        for _, options, _ in widget["optgroups"]
        for option in options
    )
    own = {name: widget["attrs"].get(name) for name in ("id", "class")}
    drawn = format_html_join("", "<div><label{}>{} {}</label></div>", choices)
    return format_html("<div{}>{}</div>", flatatt(own), drawn)
