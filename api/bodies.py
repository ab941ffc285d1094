"""Request bodies, read by the same code as files: exact numbers, and no unknown or repeated key."""

from http import HTTPStatus
from typing import Any

from django.http import HttpRequest

from aer.core.documents import parse_json
from aer.core.errors import BadInput
from api.limits import MOST_PROCESSES
from api.problems import BODY, Fault, Problem, faults_of
from emissions.core.report import ReportData
from emissions.core.report_file import read_report
from emissions.models import ReportingYear

FORM_TYPES = ("application/x-www-form-urlencoded", "multipart/form-data")


def json_body(request: HttpRequest) -> Any:
    if "Transfer-Encoding" in request.headers and not request.headers.get("Content-Length"):
        cause = "Give the body's length. It cannot be sent in chunks."
        raise Problem(HTTPStatus.LENGTH_REQUIRED, cause, place="Content-Length")
    try:
        return parse_json(request.body)
    except BadInput as error:
        faults = faults_of(error)
        if request.content_type in FORM_TYPES and request.body.lstrip()[:1] not in (b"", b"{"):
            cause = "Send the JSON itself, not a form or a file's name. With curl: --json @FILE."
            faults.insert(0, Fault(place=BODY, cause=cause))
        raise Problem.listing(HTTPStatus.BAD_REQUEST, faults) from None


def report_body(request: HttpRequest) -> ReportData:
    if isinstance(sent := json_body(request), dict) and "file" in sent and "format" not in sent:
        raise BadInput("file: send only what is under this key, not the whole answer of a GET")
    data = read_report(request.body, ReportingYear.objects.edition_of)
    if (count := sum(1 for _ in data.processes())) > MOST_PROCESSES:
        cause = f"It has {count} processes, and one request may have {MOST_PROCESSES}."
        raise Problem(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, cause, place=BODY)
    return data
