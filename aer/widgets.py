"""Drawing the commonest form controls directly.

Django's templates for them take several steps for every attribute, which was a third of the time
of a page with a long form.
"""

from html import escape
from typing import Any

from django.forms.renderers import DjangoTemplates
from django.http import HttpRequest
from django.utils.safestring import SafeData

from aer.core.messages import in_words

Widget = dict[str, Any]

INPUTS = {
    f"django/forms/widgets/{kind}.html"
    for kind in ("text", "email", "password", "hidden", "checkbox", "date", "file")
}
SELECT = "django/forms/widgets/select.html"
CHOICE_LISTS = {"django/forms/widgets/radio.html", "django/forms/widgets/checkbox_select.html"}


class DirectRenderer(DjangoTemplates):
    """Every value that reaches the markup passes through `_attributes` or `_text`."""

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


def _attributes(attributes: dict[str, Any]) -> str:
    return "".join(
        f" {name}" if value is True else f' {name}="{escape(in_words(value))}"'
        for name, value in attributes.items()
        if value is not None and value is not False
    )


def _text(text: object) -> str:
    return str(text) if isinstance(text, SafeData) else escape(in_words(text))


def _input(widget: Widget) -> str:
    value = None if widget["value"] is None else str(widget["value"])
    own = {"type": widget["type"], "name": widget["name"], "value": value}
    return f"<input{_attributes(own | widget['attrs'])}>"


def _select(widget: Widget) -> str:
    groups = "".join(_options(group, options) for group, options, _ in widget["optgroups"])
    return f"<select{_attributes({'name': widget['name']} | widget['attrs'])}>{groups}</select>"


def _options(group: str | None, options: list[Widget]) -> str:
    drawn = "".join(map(_option, options))
    return f"<optgroup{_attributes({'label': group})}>{drawn}</optgroup>" if group else drawn


def _option(option: Widget) -> str:
    attributes = _attributes({"value": str(option["value"])} | option["attrs"])
    return f"<option{attributes}>{_text(option['label'])}</option>"


def _has_groups(widget: Widget) -> bool:
    return any(name for name, _, _ in widget["optgroups"])


def _choice_list(widget: Widget) -> str:
    own = {name: widget["attrs"].get(name) for name in ("id", "class")}
    choices = (option for _, options, _ in widget["optgroups"] for option in options)
    return f"<div{_attributes(own)}>{''.join(map(_choice, choices))}</div>"


def _choice(option: Widget) -> str:
    target = _attributes({"for": option["attrs"].get("id")})
    return f"<div><label{target}>{_input(option)} {_text(option['label'])}</label></div>"
