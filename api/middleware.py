from http import HTTPStatus
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import translation
from django.utils.deprecation import MiddlewareMixin

from aer.language import ENGLISH
from api.limits import BODY_MEGABYTES
from api.problems import BODY, MEDIA_TYPE, Problem

ROOT = "/api/"


class ApiAnswers(MiddlewareMixin):
    """The API answers in English, and never with a page, even where no operation was reached."""

    def process_view(self, request: HttpRequest, *view: Any) -> None:
        if request.path.startswith(ROOT):
            translation.activate(ENGLISH)

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if not request.path.startswith(ROOT):
            return response
        response["Content-Language"] = ENGLISH
        is_error = response.status_code >= HTTPStatus.BAD_REQUEST
        if is_error and response["Content-Type"] != MEDIA_TYPE:
            response.content = _in_place_of(response, request).response(request).content
            response["Content-Type"], response["Content-Length"] = MEDIA_TYPE, len(response.content)
        return response


def _in_place_of(page: HttpResponse, request: HttpRequest) -> Problem:
    match status := HTTPStatus(page.status_code):
        case HTTPStatus.NOT_FOUND:
            hint = "Addresses have no trailing slash. " if request.path.endswith("/") else ""
            cause = f"There is nothing at this address. {hint}See {reverse('api:reference')}."
        case HTTPStatus.METHOD_NOT_ALLOWED:
            cause = f"This address takes {page['Allow']}, not {request.method}."
        case HTTPStatus.REQUEST_ENTITY_TOO_LARGE:
            return Problem(status, f"It is larger than {BODY_MEGABYTES} MB.", place=BODY)
        case HTTPStatus.TOO_MANY_REQUESTS:
            cause = "Too many requests have come from your network. Wait a minute."
        case HTTPStatus.SERVICE_UNAVAILABLE:
            cause = "The site is busy or cannot reach its data. Try again shortly."
        case HTTPStatus.INTERNAL_SERVER_ERROR:
            cause = "The site failed. Give the district this answer's X-Request-ID header."
        case _:
            cause = f"{status.description}."
    return Problem(status, cause)
