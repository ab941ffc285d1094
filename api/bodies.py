"""Request bodies, read by the same code as files: exact numbers, and no unknown or repeated key."""

from http import HTTPStatus
from typing import Any

from django.http import HttpRequest

from aer.core.documents import parse_json
from aer.core.errors import BadInput
from api.limits import MOST_PROCESSES
from api.problems import BODY, Problem, faults_of
from emissions.core.report import ReportData
from emissions.core.report_file import read_report


def json_body(request: HttpRequest) -> Any:
    if "Transfer-Encoding" in request.headers and not request.headers.get("Content-Length"):
        cause = "Give the body's length. It cannot be sent in chunks."
        raise Problem(HTTPStatus.LENGTH_REQUIRED, cause, place="Content-Length")
    try:
        return parse_json(request.body)
    except BadInput as error:
        raise Problem.listing(HTTPStatus.BAD_REQUEST, faults_of(error)) from None


def report_body(request: HttpRequest) -> ReportData:
    json_body(request)
    data = read_report(request.body)
    if (count := sum(1 for _ in data.processes())) > MOST_PROCESSES:
        cause = f"It has {count} processes, and one request may have {MOST_PROCESSES}."
        raise Problem(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, cause, place=BODY)
    return data
