"""The parts of the OpenAPI description that django-ninja cannot see in a signature."""

from http import HTTPStatus
from typing import Any

from ninja.schema import NinjaGenerateJsonSchema
from pydantic import BaseModel

from api.problems import MEDIA_TYPE, ProblemDetails

SCHEMAS = "#/components/schemas/"
MEANINGS = {
    400: "The body is not JSON.",
    401: "The token is missing, unknown, expired or revoked, or its account is closed.",
    403: "The token is read-only, or its owner may not do this.",
    404: "There is none, or it is not the token owner's to see.",
    409: "The present state does not allow it.",
    411: "The body was sent in chunks.",
    412: "The report is not the one that `If-Match` names.",
    413: "The body is too large.",
    422: "A value is wrong, or a key is unknown.",
    428: "There is a report already, and no `If-Match`.",
    429: "Too many requests. `Retry-After` gives the seconds to wait.",
    503: "The site is busy. Try again shortly.",
}
ALWAYS = (401, 403, 429, 503)
WITH_A_BODY = (400, 411, 413, 422)
EXAMPLES = {
    "ReportData": {
        "format": 1,
        "year": "2025",
        "facility": {"name": "Example Dairy"},
        "sources": [{"name": "Herd", "processes": [{"activity": "58a", "throughput": "900"}]}],
    },
    "NewPayment": {"report": "1", "amount": "298.05", "check_number": "4417"},
}


def described(
    *errors: int, takes: type[BaseModel] | None = None, gives: dict[str, Any] | None = None
) -> dict[str, Any]:
    """An operation's `openapi_extra`. `gives` has the schema of a file, by its media type."""
    problem = {MEDIA_TYPE: {"schema": {"$ref": SCHEMAS + ProblemDetails.__name__}}}
    statuses = sorted({*errors, *ALWAYS, *(WITH_A_BODY if takes else ())})
    responses = {
        status: {"description": MEANINGS[status], "content": problem} for status in statuses
    }
    extra: dict[str, Any] = {"responses": responses}
    if gives:
        content = {kind: {"schema": schema} for kind, schema in gives.items()}
        responses[HTTPStatus.OK] = {"description": "OK", "content": content}
    if takes:
        schema = {"$ref": f"{SCHEMAS}{takes.__name__}Input"}
        body = {"schema": schema, "example": EXAMPLES[takes.__name__]}
        extra["requestBody"] = {"required": True, "content": {"application/json": body}}
    return extra


def schemas_of(model: type[BaseModel], suffix: str = "") -> dict[str, Any]:
    """The model's schema as it is read, and those of its parts, each by name."""
    schema = model.model_json_schema(
        ref_template=SCHEMAS + "{model}" + suffix, schema_generator=NinjaGenerateJsonSchema
    )
    named = schema.pop("$defs", {}) | {model.__name__: schema}
    return {name + suffix: part for name, part in named.items()}
