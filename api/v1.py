"""Version 1 of the API. Keys and operations may be added to it, and never renamed or dropped."""

from decimal import Decimal
from functools import cache
from typing import Any

from django.urls import reverse
from ninja import NinjaAPI
from ninja.operation import Operation
from ninja.renderers import JSONRenderer
from ninja.responses import NinjaJSONEncoder

from api import limits, problems
from api.authentication import READ
from api.description import schemas_of
from api.operations import facilities, payments, reports, years
from emissions.core.report import ReportData


class Encoder(NinjaJSONEncoder):
    def default(self, o: Any) -> Any:
        return f"{o:f}" if isinstance(o, Decimal) else super().default(o)  # Never 1E-7.


class Renderer(JSONRenderer):
    encoder_class = Encoder


class Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Operation) -> str:
        return operation.view_func.__name__

    def set_default_exception_handlers(self) -> None:
        """Any other error takes Django's road, and the middleware words the answer."""
        for kind in problems.EXPECTED:
            self.add_exception_handler(kind, problems.respond_to)


api = Api(
    title="AER API",
    version="1",
    urls_namespace="api-v1",
    auth=READ,
    renderer=Renderer(),
    openapi_url=None,
)
for module in (years, facilities, reports, payments):
    api.add_router("", module.router)


@cache
def openapi_document() -> dict[str, Any]:
    document = dict(api.get_openapi_schema(path_prefix=reverse("api-v1:api-root")))
    document["info"]["description"] = _overview()
    schemas = document["components"]["schemas"]
    document["components"]["schemas"] = {
        # A list's query is spelled out as parameters, and nothing refers to it.
        **{name: schema for name, schema in schemas.items() if not name.endswith("Query")},
        **schemas_of(problems.ProblemDetails),
        **schemas_of(ReportData, "Input"),
        **schemas_of(payments.NewPayment, "Input"),
    }
    return document


def _overview() -> str:
    rate = limits.requests_per_minute()
    return (
        "Send `Authorization: Bearer TOKEN`, with a token from your account page. It can do no "
        "more than you can, and never signs. Numbers are read exactly, from strings or JSON "
        "numbers, and go out as strings. Errors are `application/problem+json`. "
        f"A body may have {limits.BODY_MEGABYTES} MB and {limits.MOST_PROCESSES:,} processes, and "
        f"a page {limits.LARGEST_PAGE} rows."
        + (f" A token may make {rate:,} requests a minute." if rate else "")
    )
