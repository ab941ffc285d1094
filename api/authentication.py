"""Who a request is from. Only its token says: a browser's session counts for nothing here."""

from http import HTTPStatus

from django.core.exceptions import PermissionDenied
from django.db.models import Case, F, Q, When
from django.http import HttpRequest
from django.utils import timezone
from ninja.security import HttpBearer

from api.limits import requests_per_minute
from api.models import Token
from api.problems import Problem
from api.tokens import hash_of
from facilities.middleware import lacks_second_factor
from facilities.models import User


class BearerToken(HttpBearer):
    """Sets `request.user` to the token's owner, with the roles that they have now."""

    openapi_description = "A token from your account page."

    def __init__(self, *, to_write: bool = False) -> None:
        self._to_write = to_write
        super().__init__()

    def __call__(self, request: HttpRequest) -> Token:
        if token := super().__call__(request):
            return token
        raise _unauthorized("Send `Bearer`, a space, and a token from your account page.")

    def authenticate(self, request: HttpRequest, token: str) -> Token:
        found = _working_token(token.strip())
        _count_request(found)
        if lacks_second_factor(found.user):
            raise PermissionDenied("District staff must set up an authenticator app to go on.")
        if self._to_write and found.read_only:
            raise PermissionDenied("This token is read-only.")
        request.user = found.user
        return found


READ, WRITE = BearerToken(), BearerToken(to_write=True)


class ApiRequest(HttpRequest):
    user: User


def _working_token(secret: str) -> Token:
    token = Token.objects.select_related("user").filter(sha256=hash_of(secret)).first()
    if token is None:
        raise _unauthorized("This is not a token of this site.")
    if token.revoked_at:
        raise _unauthorized("This token has been revoked.")
    if token.has_expired:
        raise _unauthorized(f"This token expired on {timezone.localdate(token.expires_at)}.")
    if not token.user.is_active:
        raise _unauthorized("This token's account is closed.")
    return token


def _count_request(token: Token) -> None:
    """In one statement, so that the limit holds across threads and processes."""
    now, limit = timezone.now(), requests_per_minute()
    this_minute = Q(last_used_at__gte=now.replace(second=0, microsecond=0))
    row = Token.objects.filter(pk=token.pk)
    if limit:
        row = row.filter(~this_minute | Q(requests__lt=limit))
    count = Case(When(this_minute, then=F("requests") + 1), default=1)
    if not row.update(requests=count, last_used_at=now):
        raise Problem(
            HTTPStatus.TOO_MANY_REQUESTS,
            f"A token may make {limit} requests a minute.",
            place="Authorization",
            headers={"Retry-After": str(60 - now.second)},
        )


def _unauthorized(cause: str) -> Problem:
    challenge = {"WWW-Authenticate": "Bearer"}
    return Problem(HTTPStatus.UNAUTHORIZED, cause, place="Authorization", headers=challenge)
