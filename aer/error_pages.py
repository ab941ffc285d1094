"""Error pages. Those rendered without the request need no session and no database."""

import sys
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.http import url_has_allowed_host_and_scheme

from aer.core.errors import Refused
from aer.core.messages import in_words


def _bare_page(template: str, status: int, **context: Any) -> HttpResponse:
    return HttpResponse(render_to_string(template, context), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, RequestDataTooBig | TooManyFieldsSent | TooManyFilesSent):
        return too_large()
    return _bare_page("400.html", 400)


def too_large() -> HttpResponse:
    return _bare_page("413.html", 413, limit=settings.MAX_REQUEST_BYTES)


def too_many_requests(request: HttpRequest | None = None) -> HttpResponse:
    response = _bare_page("429.html", 429)
    response["Retry-After"] = "60"
    return response


def busy() -> HttpResponse:
    response = _bare_page("503.html", 503)
    response["Retry-After"] = "10"
    return response


def server_error(request: HttpRequest) -> HttpResponse:
    outage = isinstance(sys.exception(), OperationalError | InterfaceError | OSError)
    reference = getattr(request, "id", "")
    return _bare_page("500.html", 503 if outage else 500, outage=outage, reference=reference)


def refused(request: HttpRequest, refusal: Refused) -> HttpResponse:
    if "HX-Request" in request.headers:
        # The page is out of date: show it as it now is, with the reason on top.
        messages.error(request, str(refusal))
        return HttpResponse(
            in_words(str(refusal)), "text/plain", 409, headers={"HX-Refresh": "true"}
        )
    context = {"reason": str(refusal), "back": previous_page(request)}
    return render(request, "409.html", context, status=409)


def previous_page(request: HttpRequest) -> str:
    referer = request.headers.get("Referer", "")
    return referer if url_has_allowed_host_and_scheme(referer, {request.get_host()}) else "/"
