"""Every error as application/problem+json (RFC 9457), naming its place and its cause."""

from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, JsonResponse
from ninja.errors import ValidationError
from pydantic import BaseModel, Field

from aer.core.errors import BadInput, Refused
from api.limits import MOST_ERRORS

MEDIA_TYPE = "application/problem+json"
BODY = "body"


class Fault(BaseModel):
    place: str = Field(description="A key of the body, a parameter, a header or the address.")
    cause: str


class ProblemDetails(BaseModel):
    type: str
    title: str
    status: int
    detail: str
    instance: str
    errors: list[Fault] = Field(description=f"The first {MOST_ERRORS}.")
    answer: str | None = Field(None, description="Send it with a payment that was questioned.")


class Problem(Exception):
    """Without a `place` or `faults`, it is about whatever the address names."""

    def __init__(
        self,
        status: HTTPStatus,
        cause: str,
        *,
        place: str = "",
        faults: Sequence[Fault] = (),
        headers: Mapping[str, str] | None = None,
        answer: str | None = None,
    ) -> None:
        super().__init__(f"{place}: {cause}" if place else cause)
        self.status, self.cause, self.place = status, cause, place
        self.faults, self.headers, self.answer = faults, headers, answer

    @classmethod
    def listing(cls, status: HTTPStatus, faults: Sequence[Fault]) -> "Problem":
        more = f" (and {len(faults) - 1} more)" if len(faults) > 1 else ""
        return cls(status, faults[0].cause + more, place=faults[0].place, faults=faults)

    def response(self, request: HttpRequest) -> HttpResponse:
        own = Fault(place=self.place or request.path, cause=self.cause)
        details = ProblemDetails(
            type="about:blank",
            title=self.status.phrase,
            status=self.status,
            detail=str(self),
            instance=request.get_full_path().partition("?")[0],
            errors=list(self.faults[:MOST_ERRORS]) or [own],
            answer=self.answer,
        )
        return JsonResponse(
            details.model_dump(exclude_none=True),
            status=self.status,
            content_type=MEDIA_TYPE,
            headers=self.headers,
        )


def faults_of(error: BadInput) -> list[Fault]:
    """Each of its problems reads `place: cause`, unless it is about the whole file."""
    # JSON can spell half of a character, in a key that is then quoted back.
    parts = (
        problem.encode(errors="replace").decode().partition(": ") for problem in error.problems
    )
    return [
        Fault(place=first, cause=rest) if rest else Fault(place=BODY, cause=first)
        for first, _, rest in parts
    ]


EXPECTED = (Problem, BadInput, ValidationError, Refused, PermissionDenied)


def respond_to(request: HttpRequest, error: Any) -> HttpResponse:
    """Takes any of the `EXPECTED` errors."""
    match error:
        case BadInput():
            error = Problem.listing(HTTPStatus.UNPROCESSABLE_ENTITY, faults_of(error))
        case ValidationError():
            faults = [
                Fault(place=str(each["loc"][-1]), cause=each["msg"].removeprefix("Value error, "))
                for each in error.errors
            ]
            error = Problem.listing(HTTPStatus.UNPROCESSABLE_ENTITY, faults)
        case Refused():
            error = Problem(HTTPStatus.CONFLICT, str(error))
        case PermissionDenied():
            error = Problem(HTTPStatus.FORBIDDEN, str(error))
    return error.response(request)
