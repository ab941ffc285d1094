"""The API's description, as JSON and as a page.

Swagger UI and Redoc both need inline styles, which the content security policy forbids.
"""

from dataclasses import dataclass
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe
from markdown_it import MarkdownIt

from api.description import MEANINGS, SCHEMAS
from api.v1 import openapi_document

Schema = dict[str, Any]

_markdown = MarkdownIt("commonmark", {"html": False})


@dataclass(frozen=True)
class Line:
    """A parameter or a key, as a row of a table."""

    name: str
    kind: SafeString
    meaning: SafeString
    required: bool = False


@csrf_exempt  # So that a wrong method gets 405.
@login_not_required
@require_safe
def openapi(request: HttpRequest) -> HttpResponse:
    return JsonResponse(openapi_document())


@csrf_exempt
@login_not_required
@require_safe
def reference(request: HttpRequest) -> HttpResponse:
    document = openapi_document()
    schemas = sorted(document["components"]["schemas"].items())
    context = {
        "title": "API reference",
        "overview": _prose(document["info"]),
        "operations": [
            _operation(method, path, details)
            for path, methods in document["paths"].items()
            for method, details in methods.items()
        ],
        "errors": [(status, _prose({"description": text})) for status, text in MEANINGS.items()],
        "schemas": [
            {"name": name, "kind": _kind(schema), "lines": _keys(schema)}
            for name, schema in schemas
        ],
    }
    return render(request, "api/reference.html", context)


def _operation(method: str, path: str, details: Schema) -> dict[str, Any]:
    takes = [
        Line(
            f"{each['name']} ({each['in']})", _kind(each["schema"]), _prose(each), each["required"]
        )
        for each in details["parameters"]
    ]
    if body := details.get("requestBody"):
        takes.append(Line("body", _content(body), _prose(body), required=True))
    answers = sorted(details["responses"].items())
    return {
        "id": details["operationId"],
        "request": f"{method.upper()} {path}",
        "summary": details["summary"],
        "description": _prose(details),
        "takes": takes,
        "gives": [(status, _content(each)) for status, each in answers if status not in MEANINGS],
        "errors": [status for status, _ in answers if status in MEANINGS],
    }


def _keys(schema: Schema) -> list[Line]:
    return [
        Line(name, _kind(part), _prose(part), name in schema.get("required", ()))
        for name, part in schema.get("properties", {}).items()
    ]


def _content(message: Schema) -> SafeString:
    [(media_type, content)] = message["content"].items()
    schema = content["schema"]
    return _kind(schema) if "$ref" in schema else format_html("{}", media_type)


def _kind(schema: Schema) -> SafeString:
    """Such as `list of Finding`, with a link to each type that has a name."""
    if name := schema.get("$ref", "").removeprefix(SCHEMAS):
        return format_html('<a href="#{0}">{0}</a>', name)
    if choices := schema.get("anyOf") or schema.get("allOf"):
        return format_html_join(" or ", "{}", ((_kind(choice),) for choice in choices))
    if values := [schema["const"]] if "const" in schema else schema.get("enum"):
        return format_html_join(", ", "<code>{}</code>", ((value,) for value in values))
    if "items" in schema:
        return format_html("list of {}", _kind(schema["items"]))
    if isinstance(value := schema.get("additionalProperties"), dict):
        return format_html("map to {}", _kind(value))
    return format_html("{}", schema.get("format") or schema.get("type", "any"))


def _prose(described: Schema) -> SafeString:
    return mark_safe(_markdown.renderInline(" ".join(described.get("description", "").split())))
