"""Limits on how often something may be done. They hold across processes.

Count outside any transaction that might roll back, or the count rolls back with it.
"""

import hashlib
from datetime import timedelta
from ipaddress import ip_network

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest

MINUTE = timedelta(minutes=1)


class TooManyRequests(Exception):
    """Left uncaught, this becomes the 429 page."""


def count_attempt(action: str, who: object, *, limit: int, per: timedelta) -> str:
    """Use one of `limit` turns, or raise TooManyRequests. Each comes free again after `per`."""
    name = hashlib.sha256(f"{action} {who}".encode()).hexdigest()[:32]
    turns = [f"turn:{name}:{number}" for number in range(limit)]
    taken = cache.get_many(turns)
    for turn in turns:
        # Adding a key is atomic in the database cache, where adding to a count is not.
        if turn not in taken and cache.add(turn, True, per.total_seconds()):
            return turn
    raise TooManyRequests


def forget_attempt(turn: str) -> None:
    """Where only failures count, take a turn first all the same: tries may come all at once."""
    cache.delete(turn)


def limit_address(request: HttpRequest, action: str, *, limit: int, per: timedelta) -> str:
    """Take a turn for the visitor's network address. AER_RATE_FACTOR scales `limit`."""
    if not settings.RATE_FACTOR:
        return ""
    return count_attempt(
        action, client_network(request), limit=limit * settings.RATE_FACTOR, per=per
    )


def client_network(request: HttpRequest) -> str:
    """One IPv6 customer holds a whole /64."""
    address = request.META.get("REMOTE_ADDR", "")
    if ":" in address and "." not in address:
        return str(ip_network(f"{address}/64", strict=False))
    return address
