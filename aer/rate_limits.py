"""Limits on how often something may be done. They hold across processes.

Count outside any transaction that might roll back, or the count rolls back with it.
"""

import hashlib
from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from ipaddress import ip_network
from typing import Any, TypeVar, cast

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest

MINUTE = timedelta(minutes=1)

View = TypeVar("View", bound=Callable[..., Any])


class TooManyRequests(Exception):
    """Left uncaught, this becomes the 429 page."""


def take_turn(action: str, who: object, *, limit: int, per: timedelta) -> str:
    """Use one of `limit` turns, or raise TooManyRequests. Each comes free again after `per`."""
    name = hashlib.sha256(f"{action} {who}".encode()).hexdigest()[:32]
    turns = [f"turn:{name}:{number}" for number in range(limit)]
    taken = cache.get_many(turns)
    for turn in turns:
        # Adding a key is atomic in the database cache, where adding to a count is not.
        if turn not in taken and cache.add(turn, True, per.total_seconds()):
            return turn
    raise TooManyRequests


def give_back(turn: str) -> None:
    """For limits that count only failures, such as wrong passwords."""
    cache.delete(turn)


def limit_address(request: HttpRequest, action: str, *, limit: int, per: timedelta) -> None:
    """Take a turn for the visitor's network address. AER_RATE_FACTOR scales `limit`."""
    if settings.RATE_FACTOR:
        take_turn(action, client_network(request), limit=limit * settings.RATE_FACTOR, per=per)


def rate_limited(action: str, *, limit: int, per: timedelta = MINUTE) -> Callable[[View], View]:
    """Limit every request to a view, by the visitor's network address."""

    def decorate(view: View) -> View:
        @wraps(view)
        def limited(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            limit_address(request, action, limit=limit, per=per)
            return view(request, *args, **kwargs)

        return cast(View, limited)

    return decorate


def client_network(request: HttpRequest) -> str:
    """One IPv6 customer holds a whole /64."""
    address = request.META.get("REMOTE_ADDR", "")
    if ":" in address and "." not in address:
        return str(ip_network(f"{address}/64", strict=False))
    return address
