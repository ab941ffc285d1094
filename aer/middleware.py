"""What every request passes through. None of it queries the database for an ordinary page."""

import logging
import secrets
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from ipaddress import ip_address
from time import monotonic, perf_counter
from typing import Any
from wsgiref.util import FileWrapper

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.deprecation import MiddlewareMixin

from aer import error_pages, health
from aer.core.call_stack import call_with_room
from aer.core.errors import Busy, Refused
from aer.rate_limits import TooManyRequests, client_network

Handler = Callable[[HttpRequest], HttpResponseBase]

LARGEST_KEY = 2**63 - 1
HTTP_1_0 = ("HTTP/1", "HTTP/1.0")

logger = logging.getLogger("aer.request")


def health_checks(get_response: Handler) -> Handler:
    """Comes first, because a load balancer knows neither the site's name nor HTTPS."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        check = health.CHECKS.get(request.path.rstrip("/"))
        return health.answer(check) if check else get_response(request)

    return middleware


def room_for_calls(get_response: Handler) -> Handler:
    return partial(call_with_room, get_response)


def trusted_proxies(get_response: Handler) -> Handler:
    """Believe the X-Forwarded headers only as far back as our own proxies wrote them."""

    def is_trusted(address: str) -> bool:
        return any(ip_address(address) in network for network in settings.TRUSTED_PROXIES)

    def middleware(request: HttpRequest) -> HttpResponseBase:
        meta = request.META
        if not is_trusted(meta["REMOTE_ADDR"]):
            meta.pop("HTTP_X_FORWARDED_PROTO", None)
            return get_response(request)
        for hop in reversed(meta.get("HTTP_X_FORWARDED_FOR", "").split(",")):
            try:
                meta["REMOTE_ADDR"] = str(ip_address(hop.strip()))
            except ValueError:
                break
            if not is_trusted(meta["REMOTE_ADDR"]):
                break
        return get_response(request)

    return middleware


def request_log(get_response: Handler) -> Handler:
    """Logs the route's pattern and never the path or query, which may hold a token or a name."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        started = perf_counter()
        request.id = request_id = secrets.token_hex(6)  # type: ignore[attr-defined]
        response = get_response(request)
        response["X-Request-ID"] = request_id
        response.setdefault("Cache-Control", "private, no-cache")
        details = {
            "request": request_id,
            "method": request.method,
            "route": request.resolver_match.route if request.resolver_match else None,
            "status": response.status_code,
            "ms": round((perf_counter() - started) * 1000),
        }
        logger.info("request", extra={"details": details})
        return response

    return middleware


def whole_downloads(get_response: Handler) -> Handler:
    """A download that fails halfway must not pass for a whole one."""

    def logging_failure(chunks: Iterator[bytes], request: HttpRequest) -> Iterator[bytes]:
        try:
            yield from chunks
        except Exception:
            logger.exception("download failed", extra={"request": request})
            raise  # The server then breaks the connection off.

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if not isinstance(response, StreamingHttpResponse):
            return response
        chunks = iter(response)
        if request.META["SERVER_PROTOCOL"] in HTTP_1_0 and "Content-Length" not in response:
            # There a broken connection looks like the end, so the file is finished first.
            file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
            file.writelines(chunks)
            response["Content-Length"] = file.tell()
            file.seek(0)
            response.streaming_content = FileWrapper(file)
        else:
            response.streaming_content = logging_failure(chunks, request)
        return response

    return middleware


class RequestLimits:
    """Turns away a request that is too large, or one of a flood, before any work is done on it."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response
        self.minute = 0
        self.requests: Counter[str] = Counter()

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        length = request.META.get("CONTENT_LENGTH", "")
        if length.isdecimal() and int(length) > settings.MAX_REQUEST_BYTES:
            return error_pages.too_large()
        if self.is_flood(client_network(request)):
            return error_pages.too_many_requests()
        return self.get_response(request)

    def is_flood(self, client: str) -> bool:
        # Loopback is this machine, or else a proxy behind which everyone looks the same.
        if not settings.REQUESTS_PER_MINUTE or client in ("127.0.0.1", "::/64"):
            return False
        minute = int(monotonic() // 60)
        if minute != self.minute:
            self.minute, self.requests = minute, Counter()
        self.requests[client] += 1
        return self.requests[client] > settings.REQUESTS_PER_MINUTE


class Refusals(MiddlewareMixin):
    def process_view(
        self, request: HttpRequest, view: Any, args: Any, kwargs: dict[str, Any]
    ) -> None:
        # No row has such a key, and SQLite fails on being asked for one.
        if any(isinstance(part, int) and part > LARGEST_KEY for part in kwargs.values()):
            raise Http404

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Refused):
            return error_pages.refused(request, error)
        if isinstance(error, TooManyRequests):
            return error_pages.too_many_requests()
        if isinstance(error, Busy):
            return error_pages.busy()
        return None
