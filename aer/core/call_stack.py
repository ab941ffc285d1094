"""Room for deep calls, which templates and PDF layouts make by the thousand.

CPython keeps its frames in 16 KB blocks, and hands a block back to the system the moment it is
empty. A loop that calls across the end of one therefore maps and unmaps memory at every turn.
"""

from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


def call_with_room(function: Callable[..., T], *arguments: Any) -> T:
    return function(*arguments)


# A frame of just over 512 KB gets a block of 1 MB, and the calls beneath it use the other half.
call_with_room.__code__ = call_with_room.__code__.replace(co_stacksize=2**16)
